#include "jobs/roads/routes/swept_pairs.hpp"

#include <algorithm>
#include <bit>
#include <utility>
#include <vector>

#include "jobs/roads/routes/route_planner.hpp"

namespace pathmill {
namespace {

constexpr std::size_t longest_stretch = std::size_t{1} << 20;  // in rows of the batch
constexpr std::size_t shortest_stretch = 1024;
// For each kind, the current one and the one that a slower worker may still be in.
constexpr std::size_t stretches_kept = 4;
constexpr std::size_t answers_in_a_part = 256;  // they stay in the cache until they are encoded

}  // namespace

bool SweptPairs::solve(std::span<const Query> queries, const Limits& limits, const RouteAnswers& writer,
                       const TakeAnswers& take) {
  const auto fits = [&](std::size_t rows) {
    const std::size_t kept = stretches_kept * rows * (sizeof(QueryId) + sizeof(RouteSummary));
    return PairSweep::bytes_for(structures_.hierarchy.value(), rows) + rows * sizeof(Ends) + kept <=
           limits.memory;
  };
  std::size_t most_rows = longest_stretch;
  while (!fits(most_rows) && most_rows > shortest_stretch) most_rows /= 2;
  if (!fits(most_rows)) return false;

  std::vector<Answer> answers;
  while (!queries.empty()) {
    const std::shared_ptr<const Stretch> stretch = stretch_for(queries, most_rows, limits);
    if (!stretch) return true;
    const auto& rows = stretch->rows;
    auto row = std::lower_bound(rows.begin(), rows.end(), queries.front().id);
    for (; !queries.empty(); queries = queries.subspan(1)) {
      const Query& query = queries.front();
      row = std::find_if(row, rows.end(), [&](QueryId other) { return other >= query.id; });
      if (row == rows.end() || *row != query.id) break;
      const RouteSummary& summary = stretch->summaries[static_cast<std::size_t>(row - rows.begin())];
      writer.add_summary(query, summary.totals, summary.hops, answers);
      if (answers.size() == answers_in_a_part) take(answers);
    }
  }
  take(answers);
  return true;
}

// One that holds at least the first query. Null if the run was stopped.
std::shared_ptr<const SweptPairs::Stretch> SweptPairs::stretch_for(std::span<const Query> queries,
                                                                   std::size_t most_rows,
                                                                   const Limits& limits) {
  const Query& first = queries.front();
  const std::lock_guard lock(mutex_);
  for (const auto& stretch : recent_) {
    if (stretch->kind == first.kind &&
        std::binary_search(stretch->rows.begin(), stretch->rows.end(), first.id))
      return stretch;
  }
  std::erase_if(recent_, [&, seen = false](const auto& stretch) mutable {
    return stretch->kind == first.kind && std::exchange(seen, true);
  });
  auto stretch = std::make_shared<Stretch>();
  stretch->kind = first.kind;
  Buffer<Ends> pairs;
  for (const Query& query : queries.first(std::min(queries.size(), most_rows))) {
    stretch->rows.push_back(query.id);
    pairs.push_back(ends_of(query.source, query.target));
  }
  if (batch_ != nullptr && pairs.size() < most_rows)
    add_later_rows(queries, most_rows - pairs.size(), stretch->rows, pairs);

  const Objective objective = objective_of(first.kind);
  std::optional<PairSweep>& sweep = sweeps_[index_of(objective)];
  if (!sweep) sweep.emplace(structures_.exact(objective), instructions_);
  std::optional<Buffer<RouteSummary>> summaries = sweep->solve(pairs, limits.stop);
  if (!summaries) return nullptr;
  stretch->summaries = std::move(*summaries);
  recent_.push_front(stretch);
  return stretch;
}

// Adds those of the next `most_rows` rows that differ from one of the queries only in their ends.
void SweptPairs::add_later_rows(std::span<const Query> queries, std::size_t most_rows, Buffer<QueryId>& rows,
                                Buffer<Ends>& pairs) const {
  constexpr std::size_t most_models = 16;
  const QueryTable& batch = *batch_;
  if (batch.question.empty()) return;
  std::vector<const IdVector<QueryId, double>*> columns;
  for (const auto& cells : batch.fields) {
    if (!cells.empty()) columns.push_back(&cells);
  }
  std::vector<QueryId> models;  // rows of one view may still differ, as in the spelling of `avoid`
  const auto has_model = [&](QueryId row) {
    return std::any_of(models.begin(), models.end(), [&](QueryId model) {
      return batch.question[row] == batch.question[model] &&
             std::all_of(columns.begin(), columns.end(), [&](const auto* cells) {
               return std::bit_cast<std::uint64_t>((*cells)[row]) ==
                      std::bit_cast<std::uint64_t>((*cells)[model]);
             });
    });
  };
  for (const Query& query : queries) {
    if (!has_model(query.id)) models.push_back(query.id);
    if (models.size() > most_models) return;
  }
  const std::size_t first = index_of(queries.back().id) + 1;
  const IdRange later(id_at<QueryId>(first), id_at<QueryId>(std::min(batch.row_count, first + most_rows)));
  rows.reserve(rows.size() + later.size());
  pairs.reserve(rows.capacity());
  for (const QueryId row : later) {
    if (!has_model(row) || batch.source[row] == no_id<VertexId> || batch.target[row] == no_id<VertexId>)
      continue;
    rows.push_back(row);
    pairs.push_back(ends_of(batch.source[row], batch.target[row]));
  }
}

}  // namespace pathmill
