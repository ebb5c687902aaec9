#include "kernels/roads/limits/resource_graph.hpp"

#include <algorithm>

namespace pathmill {

ResourceGraph::ResourceGraph(const Topology& topology, const EdgeWeights& weights,
                             std::span<const TickColumn> columns)
    : vertex_count_(topology.vertex_count()),
      leaving_(&topology.out),
      gathered_(first_column_resource + columns.size()) {
  static_assert(sizeof(Totals) == 2 * sizeof(double));
  const auto* const totals = reinterpret_cast<const double*>(weights.totals.data());
  weights_ = {{totals, 2}, {totals == nullptr ? totals : totals + 1, 2}};
  for (const TickColumn& column : columns) weights_.push_back({column.ticks.data(), 1});
}

ResourceGraph::ResourceGraph(const EliminationTree& hierarchy, const ResourceCore& core,
                             std::size_t column_count)
    : vertex_count_(core.top.size() + 2 * hierarchy.height()),
      core_(&core),
      core_ends_(std::in_place, hierarchy, core) {
  const std::size_t count = first_column_resource + column_count;
  for (std::size_t resource = 0; resource < count; ++resource)
    weights_.push_back({core.weights.data() + (core.weights.empty() ? 0 : resource), core.stride});
}

SearchEnds ResourceGraph::start(Ends ends) {
  if (core_ends_) return core_ends_->join(ends);
  return {id_at<SearchVertex>(index_of(ends.source)), id_at<SearchVertex>(index_of(ends.target))};
}

std::size_t ResourceGraph::count_leaving(SearchVertex tail) const {
  if (!core_ends_) return leaving_->arcs(id_at<VertexId>(index_of(tail))).size();
  std::size_t count = core_arcs_of(tail).size();
  core_ends_->for_each_subpath(tail, [&](Subpath /*subpath*/, SearchVertex /*head*/) { ++count; });
  return count;
}

Resources ResourceGraph::totals_of(std::span<const Subpath> subpaths) const {
  Resources totals(width(), 0);
  for (const Subpath subpath : subpaths) {
    for (std::size_t resource = 0; resource < width(); ++resource)
      totals[resource] += weight(subpath, resource);
  }
  return totals;
}

Route ResourceGraph::route_of(std::span<const Subpath> subpaths) const {
  const Resources totals = totals_of(subpaths);
  Route route{{{totals[cost_resource]}, {totals[time_resource]}}, {}};
  if (core_ == nullptr) {
    for (const Subpath subpath : subpaths) route.rows.push_back(id_at<RowId>(index_of(subpath)));
  } else {
    std::vector<Subpath> stack(subpaths.rbegin(), subpaths.rend());
    SubpathUnpacker().unpack(core_->parts, stack, route.rows);
  }
  return route;
}

}  // namespace pathmill
