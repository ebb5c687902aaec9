#include "jobs/roads/matrix/matrix_job.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/base/dijkstra.hpp"
#include "kernels/model/summed_column.hpp"
#include "kernels/roads/hierarchy/cost_model.hpp"
#include "kernels/roads/matrix/lane_sweep.hpp"
#include "kernels/roads/matrix/tree_rows.hpp"

namespace pathmill {

bool has_profiles(const EdgeTable& edges) {
  const auto is_used = [](ProfileId profile) { return profile != no_id<ProfileId>; };
  return std::any_of(edges.cost_profile.begin(), edges.cost_profile.end(), is_used) ||
         std::any_of(edges.time_profile.begin(), edges.time_profile.end(), is_used);
}

Kernel best_matrix_kernel(const MatrixRequest& request, bool has_index) {
  const auto searches =
      static_cast<double>(request.roots().size() * std::max<std::size_t>(request.when.times.size(), 1));
  const double worth = cost_model::searches_per_hierarchy;
  // A search under the profiles takes longer, and its core is made sooner.
  if (request.is_timed())
    return has_index || searches >= worth / 4 ? Kernel::hierarchy : Kernel::timed_dijkstra;
  return has_index || searches >= worth ? Kernel::hierarchy : Kernel::dijkstra;
}

MatrixJob::MatrixJob(const Network& network, MatrixRequest request, InstructionSet instructions,
                     ArrayStore& store)
    : request_(std::move(request)),
      instructions_(instructions),
      structures_(plain_structures(network, store)) {
  for (const VertexId goal : request_.goals()) {
    by_vertex_.emplace_back(goal, arrivals_.size());
    arrivals_.push_back(in_topology(goal, !request_.is_by_columns()));
  }
  std::sort(by_vertex_.begin(), by_vertex_.end());
  const EdgeWeights::Summary& scales = structures_.weights.summary();
  ticks_per_unit_ = request_.is_timed() ? std::vector{1.0, 1.0}
                                        : std::vector{scales.cost.ticks_per_unit, scales.time.ticks_per_unit};
  for (auto& column : request_.summed) {
    SummedColumn whole(column);
    column = std::move(whole.ticks);
    ticks_per_unit_.push_back(whole.ticks_per_unit);
  }

  if (request_.is_timed()) {
    const bool wants_core = request_.kernel == Kernel::hierarchy &&
                            !(request_.near_only && are_searches_short(*request_.near_only));
    timed_.emplace(network, structures_.topology, wants_core ? &store : nullptr, request_.when,
                   request_.summed);
  } else if (request_.kernel == Kernel::hierarchy) {
    const bool is_by_cost = request_.objective == Objective::cost;
    add_hierarchy(structures_, {.cheapest = is_by_cost, .fastest = !is_by_cost}, instructions, store);
    if (structures_.hierarchy)
      downward_.emplace(structures_.exact(request_.objective), arrivals_, request_.summed);
  }
}

// Judges by a sample of them, on the base times.
bool MatrixJob::are_searches_short(PairLimits limits) const {
  constexpr std::size_t most_samples = 64;
  const bool is_backward = request_.is_by_columns();
  // A backward search does not stop at its own nearest, but at the worst of any origin's.
  if (is_backward) limits.nearest = PairLimits{}.nearest;
  if (!std::isfinite(limits.within) && limits.nearest >= arrivals_.size()) return false;
  const Topology& topology = structures_.topology;
  const std::vector<VertexId>& roots = request_.roots();
  const std::size_t samples = std::min(most_samples, roots.size());
  const double radius = limits.within * structures_.weights.summary().time.ticks_per_unit;
  double vertices_left = cost_model::searches_per_hierarchy * static_cast<double>(topology.vertex_count()) *
                         static_cast<double>(samples) / static_cast<double>(roots.size());
  IdVector<VertexId, std::uint32_t> goals_at(topology.vertex_count());
  for (const VertexId goal : arrivals_) ++goals_at[goal];
  Dijkstra search(topology, structures_.weights);
  for (std::size_t sample = 0; sample < samples && vertices_left > 0; ++sample) {
    search.reset(is_backward ? topology.in : topology.out, Objective::time);
    search.add_source(in_topology(roots[sample * roots.size() / samples], is_backward));
    for (std::size_t found = 0;
         found < limits.nearest && !search.is_exhausted() && search.radius().first <= radius; --vertices_left)
      found += goals_at[search.settle_next()];
  }
  return vertices_left > 0;
}

Kernel MatrixJob::kernel() const {
  if (timed_) return timed_->has_core() ? Kernel::hierarchy : Kernel::timed_dijkstra;
  return structures_.hierarchy ? Kernel::hierarchy : Kernel::dijkstra;
}

std::unique_ptr<RowSearch> MatrixJob::make_search() const {
  if (downward_) return make_lane_sweep(*downward_, instructions_);
  if (timed_) return timed_->make_search(arrivals_);
  return make_dijkstra_rows(structures_.topology, structures_.weights, request_.objective, arrivals_,
                            request_.summed);
}

std::uint64_t MatrixJob::solve(RowSearch& search, std::size_t first, std::size_t count, MatrixRows& rows,
                               const std::atomic<bool>& stop) const {
  const std::span<const VertexId> places = std::span(request_.roots()).subspan(first, count);
  std::vector<VertexId> roots(count);
  for (std::size_t row = 0; row < count; ++row)
    roots[row] = in_topology(places[row], request_.is_by_columns());
  rows.reshape(ticks_per_unit_.size() * std::max<std::size_t>(request_.when.times.size(), 1), count,
               arrivals_.size());
  search.fill(roots, rows, stop);
  if (stop) return 0;
  for (std::size_t row = 0; row < count; ++row) mend_row(places[row], row, rows);
  return to_units(rows);
}

// A place that is off the network is searched as if it were at the first vertex, and its cells are blanked
// afterwards.
VertexId MatrixJob::in_topology(VertexId place, bool is_destination) const {
  const VertexId vertex = place == no_id<VertexId> ? VertexId{} : place;
  return is_destination ? structures_.topology.arrival(vertex) : vertex;
}

std::vector<std::uint32_t> MatrixJob::columns_at(VertexId goal) const {
  std::vector<std::uint32_t> columns;
  auto entry = std::lower_bound(by_vertex_.begin(), by_vertex_.end(), std::pair{goal, std::size_t{0}});
  for (; entry != by_vertex_.end() && entry->first == goal; ++entry)
    columns.push_back(static_cast<std::uint32_t>(entry->second));
  return columns;
}

// A search from a vertex that may not be passed finds a round trip to it, where staying there is meant.
void MatrixJob::mend_row(VertexId root, std::size_t row, MatrixRows& rows) const {
  const auto set_cells_of = [&](VertexId goal, double value) {
    for (const std::uint32_t column : columns_at(goal)) {
      for (std::size_t layer = 0; layer < rows.layer_count(); ++layer) rows.at(layer, row, column) = value;
    }
  };
  const double no_route = Duration::infinite().value;
  set_cells_of(root, 0);
  set_cells_of(no_id<VertexId>, no_route);
  for (std::size_t layer = 0; root == no_id<VertexId> && layer < rows.layer_count(); ++layer)
    std::fill_n(&rows.at(layer, row, 0), rows.column_count(), no_route);
}

std::uint64_t MatrixJob::to_units(MatrixRows& rows) const {
  for (std::size_t layer = 0; layer < rows.layer_count(); ++layer) {
    const double ticks_per_unit = ticks_per_unit_[layer % ticks_per_unit_.size()];
    if (ticks_per_unit == 1) continue;
    for (double& cell : rows.layer(layer)) cell /= ticks_per_unit;
  }
  std::uint64_t unreachable_count = 0;
  // A pair counts once, at however many of the times it has no route.
  for (std::size_t cell = 0; cell < rows.row_count() * rows.column_count(); ++cell) {
    bool lacks_a_route = false;
    for (std::size_t first = 0; first < rows.layer_count(); first += ticks_per_unit_.size()) {
      if (rows.layer(first + MatrixRows::time_layer)[cell] < Duration::infinite().value) continue;
      lacks_a_route = true;
      for (std::size_t layer = first; layer < first + ticks_per_unit_.size(); ++layer)
        rows.layer(layer)[cell] = request_.unreachable;
    }
    unreachable_count += lacks_a_route ? 1 : 0;
  }
  return unreachable_count;
}

}  // namespace pathmill
