// A batch of queries of any kinds on one network: checks its rows, prepares for them and groups them into
// tasks. It touches no file.
#pragma once

#include <array>
#include <cstddef>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "jobs/catalogue.hpp"

namespace pathmill {

// What one worker does in one go.
struct Task {
  std::optional<Family> family;  // nothing for invalid rows, which need no search
  Group group;
  std::vector<QueryId> done =
      {};  // those of the group that are solved along, but whose answers are not wanted

  QueryId first_query() const { return group.queries.front().id; }
};

// The rows are planned in fixed blocks, so that the plan takes little memory and is the same for
// everyone who computes it. The const members may run concurrently.
class Batch {
 public:
  static constexpr std::size_t block_rows = 32768;

  // Surveys all rows. The network and the table must outlive the batch.
  Batch(const Network& network, const QueryTable& table, const QueryDefaults& defaults,
        const SolveOptions& options);

  const Network& network() const { return network_; }
  const QueryTable& table() const { return table_; }
  const QueryDefaults& defaults() const { return defaults_; }
  std::size_t size() const { return table_.row_count; }
  bool is_along_an_edge(VertexId place) const {
    return point_at(place, network_.vertex_count, table_.points) != nullptr;
  }
  std::size_t block_count() const { return (size() + block_rows - 1) / block_rows; }
  std::size_t invalid_count() const { return invalid_count_; }
  bool has_timed_queries() const;
  // The other blocks hold only more of the same, and change nothing that is prepared.
  const std::vector<std::size_t>& surveyed_blocks() const { return surveyed_blocks_; }
  FigureSet figures() const { return figures_; }
  ListSet lists() const { return lists_; }
  // The first few causes of invalid rows, each with the first row that has it.
  const std::map<std::string, QueryId>& explanations() const { return explanations_; }
  FiledQuery operator[](QueryId row) const;

  // Must come before plan. Returns notes for the user.
  std::vector<std::string> prepare(ArrayStore& store);
  std::size_t bytes_outside_store() const;  // an estimate of what else was prepared
  // Every row of the block is in exactly one task. The tasks rise by their first query.
  std::vector<Task> plan(std::size_t block) const;

  const Adapter& adapter(Family family) const { return *adapters_[index_of(family)]; }

 private:
  // One block's rows: the valid ones by family, and last the invalid ones.
  using SortedRows = std::array<std::vector<Query>, families.size() + 1>;

  IdRange<QueryId> rows_of(std::size_t block) const;
  SortedRows sort_rows(std::size_t block) const;
  void find_kinds_for_default_kernel();
  void survey();
  void explain(QueryId invalid_row);

  const Network& network_;
  const QueryTable& table_;
  QueryDefaults defaults_;
  std::array<std::unique_ptr<Adapter>, families.size()> adapters_;
  std::array<bool, families.size()> is_asked_{};
  std::array<std::array<bool, kind_names.size()>, families.size()> takes_default_kernel_{};
  FigureSet figures_;
  ListSet lists_;
  std::map<std::string, QueryId> explanations_;
  std::size_t invalid_count_ = 0;
  std::vector<std::size_t> surveyed_blocks_;
};

// Puts into `store` all that any batch on this network could use. Returns notes for the user.
std::vector<std::string> prepare_index(const Network& network, const SolveOptions& options,
                                       ArrayStore& store);

}  // namespace pathmill
