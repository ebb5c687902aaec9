#include "jobs/roads/matrix/pair_job.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {
namespace {

std::size_t layer_of(Objective objective) {
  return objective == Objective::cost ? MatrixRows::cost_layer : MatrixRows::time_layer;
}

void put_in_order(std::vector<NearPair>& pairs, const PairLimits& limits) {
  if (limits.nearest != PairLimits{}.nearest) return;
  std::sort(pairs.begin(), pairs.end(),
            [](const NearPair& a, const NearPair& b) { return a.column < b.column; });
}

}  // namespace

PairJob::PairJob(const MatrixJob& matrix, PairLimits limits)
    : matrix_(matrix), limits_(limits), limits_in_ticks_(limits), arrivals_(matrix.arrivals_) {
  const MatrixRequest& request = matrix.request_;
  if (request.is_by_columns() && !goes_by_destination(request, limits)) {
    gathered_ = std::make_unique<GatheredPairs>(request.origins, request.destinations.size(), limits);
    limits_.nearest = PairLimits{}.nearest;
  }
  searches_near_ = std::isfinite(limits.within) || limits.nearest < request.destinations.size();
  if (!searches_near_) return;
  const EdgeWeights::Summary& scales = matrix.structures_.weights.summary();
  const TickScale& scale = request.objective == Objective::cost ? scales.cost : scales.time;
  limits_in_ticks_.within = scale.limit(limits.within * scale.ticks_per_unit);
  for (const std::uint32_t column : matrix.columns_at(no_id<VertexId>)) arrivals_[column] = no_id<VertexId>;
  if (matrix.downward_)
    buckets_.emplace(matrix.downward_->exact, arrivals_, request.summed, limits_in_ticks_);
}

PairJob::Search PairJob::make_search() const {
  Search search{std::make_unique<PairLimits>(limits_), nullptr, nullptr};
  const RouteStructures& structures = matrix_.structures_;
  if (!searches_near_) {
    search.whole = matrix_.make_search();
  } else if (matrix_.timed_) {
    search.near = matrix_.timed_->make_pair_search(arrivals_, *search.limits);
  } else {
    search.near = buckets_
                      ? make_bucket_search(*buckets_)
                      : make_ball_search(structures.topology, structures.weights, matrix_.request_.objective,
                                         arrivals_, matrix_.request_.summed, limits_in_ticks_);
  }
  return search;
}

std::vector<KeptPairs> PairJob::solve(Search& search, std::size_t first, std::size_t count,
                                      const std::atomic<bool>& stop) const {
  if (!gathered_) return solve_lines(search, first, count, stop);
  const auto search_column = [&](std::size_t destination, double within) {
    search.limits->within = within;
    std::vector<KeptPairs> found = solve_lines(search, destination, 1, stop);
    return found.empty() ? KeptPairs{} : std::move(found.front());
  };
  std::vector<KeptPairs> kept;
  if (!gathered_->complete(search_column, stop)) return kept;
  for (std::size_t row = 0; row < count; ++row) kept.push_back(gathered_->of_origin(first + row));
  return kept;
}

std::vector<KeptPairs> PairJob::solve_lines(Search& search, std::size_t first, std::size_t count,
                                            const std::atomic<bool>& stop) const {
  MatrixRows rows;
  if (search.whole) matrix_.solve(*search.whole, first, count, rows, stop);
  std::vector<KeptPairs> kept;
  for (std::size_t row = 0; row < count && !stop; ++row)
    kept.push_back(search.whole ? thinned_out(rows, row)
                                : near_pairs(*search.near, matrix_.request_.roots()[first + row]));
  return kept;
}

KeptPairs PairJob::near_pairs(PairSearch& search, VertexId root) const {
  NearPairs found;
  if (root != no_id<VertexId>)
    found =
        search.find(matrix_.in_topology(root, matrix_.request_.is_by_columns()), matrix_.columns_at(root));
  put_in_order(found.pairs, limits_);
  const std::size_t sum_count = matrix_.request_.summed.size();
  KeptPairs kept;
  kept.cells.reshape(MatrixRows::first_sum_layer + sum_count, 1, found.pairs.size());
  for (const NearPair& pair : found.pairs) {
    const std::size_t place = kept.columns.size();
    const Totals totals = pair.length.totals(matrix_.request_.objective);
    kept.columns.push_back(pair.column);
    kept.cells.at(MatrixRows::cost_layer, 0, place) = totals.cost.value;
    kept.cells.at(MatrixRows::time_layer, 0, place) = totals.time.value;
    for (std::size_t sum = 0; sum < sum_count; ++sum)
      kept.cells.at(MatrixRows::first_sum_layer + sum, 0, place) = found.sums[pair.first_sum + sum];
  }
  matrix_.to_units(kept.cells);
  return kept;
}

// A cell without a route holds NaN. With several times, a pair is kept if it has a route at any of them.
KeptPairs PairJob::thinned_out(MatrixRows& rows, std::size_t row) const {
  std::vector<NearPair> pairs;
  for (std::uint32_t column = 0; column < rows.column_count(); ++column) {
    double length = not_given;
    for (std::size_t first = 0; first < rows.layer_count(); first += matrix_.ticks_per_unit_.size())
      length = std::fmin(length, rows.at(first + layer_of(matrix_.request_.objective), row, column));
    if (!std::isnan(length)) pairs.push_back({{length, 0}, column, 0});
  }
  if (limits_.nearest != PairLimits{}.nearest) std::sort(pairs.begin(), pairs.end());
  KeptPairs kept;
  kept.cells.reshape(rows.layer_count(), 1, pairs.size());
  for (const NearPair& pair : pairs) {
    for (std::size_t layer = 0; layer < rows.layer_count(); ++layer)
      kept.cells.at(layer, 0, kept.columns.size()) = rows.at(layer, row, pair.column);
    kept.columns.push_back(pair.column);
  }
  return kept;
}

}  // namespace pathmill
