// A batch of queries as work for the engine, whether it comes from a file or from a program.
#pragma once

#include <deque>

#include "io/answers/answer_encoder.hpp"
#include "io/queries/read_queries.hpp"
#include "pipeline/batch/answer_parts.hpp"
#include "pipeline/engine/network_input.hpp"

namespace pathmill {

// A few minutes of search. No ordinary query comes near it, and none runs for ever.
inline constexpr std::uint64_t default_effort = 10'000'000'000;

struct BatchOptions {
  QueryOptions queries = {};
  std::vector<std::string> sums = {};  // edge columns to add up along each route
  bool writes_paths = true;
  std::uint64_t effort = default_effort;
  std::map<std::string, std::string> typed_defaults = {};  // by option; recorded in the answers
  bool keeps_all_people = false;  // whom an outbreak ever infects, and not only those most at risk
  ListFiles list_files = {};
  bool is_answered = false;  // the batch is read only to check its answers
};

// The defaults alone, in the units of the network.
Fields load_defaults(const NamedNetwork& named, const QueryOptions& options);

// Reads, classifies and checks the rows.
NamedQueries load_queries(const Table& table, const NamedNetwork& named, const QueryOptions& options,
                          Observer& observer);

class BatchWork final : public Work {
 public:
  BatchWork(LoadedNetwork network, NamedQueries queries, const BatchOptions& options, const Machine& machine,
            Observer& observer);

  WorkIdentity identity() const override;
  const ResultFormat& format() const override { return parts_; }
  SearchBudget prepare(const Machine& machine, Observer& observer) override;
  std::unique_ptr<BlockQueue> blocks(Shard shard, std::vector<bool> is_done) const override;
  BlockSolver make_solver() const override;
  std::unique_ptr<Solved> open_rows(std::span<const std::uint64_t> rows) const override;

  // Whether the table is long and nearly all of one sort, so that shards take whole blocks of it.
  bool is_uniform() const;

  const NamedNetwork& named() const { return *network_.named; }
  const NamedQueries& queries() const { return queries_; }
  const Batch& batch() const { return batch_; }
  const AnswerLayout& layout() const { return encoder_.layout(); }

 private:
  std::unique_ptr<Solved> encode(std::span<const Answer> answers, const Limits& limits) const;

  LoadedNetwork network_;
  NamedQueries queries_;
  BatchOptions options_;
  std::optional<std::uint64_t> given_memory_;
  Batch batch_;
  std::deque<std::vector<double>> filled_columns_;
  AnswerEncoder encoder_;
  AnswerParts parts_;
};

}  // namespace pathmill
