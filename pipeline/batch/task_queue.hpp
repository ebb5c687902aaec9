// Feeds a batch's groups of queries to the engine.
#pragma once

#include <cstdint>
#include <deque>
#include <optional>
#include <vector>

#include "io/queries/named_queries.hpp"
#include "pipeline/engine/work.hpp"
#include "pipeline/work/shards.hpp"

namespace pathmill {

// Hands out one shard's tasks by rising first query, planning a block at a time.
class TaskQueue final : public BlockQueue {
 public:
  // A task is left out if all its queries are done. `is_done` may be empty.
  TaskQueue(const Batch& batch, const NamedQueries& queries, ShardTeam team, std::vector<bool> is_done);

  std::optional<WorkBlock> next() override;
  std::uint64_t row_count() const override;

 private:
  void plan_block();

  const Batch& batch_;
  const NamedQueries& queries_;
  ShardTeam team_;
  std::vector<bool> is_done_;
  ShardDealer dealer_;
  std::deque<Task> tasks_;
  std::size_t planned_count_ = 0;
  std::uint64_t own_queries_ = 0;
};

}  // namespace pathmill
