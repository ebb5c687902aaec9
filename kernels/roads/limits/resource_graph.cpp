#include "kernels/roads/limits/resource_graph.hpp"

#include <algorithm>

namespace pathmill {

ResourceGraph::ResourceGraph(const Topology& topology, const EdgeWeights& weights,
                             std::span<const TickColumn> columns)
    : leaving_(topology.out) {
  static_assert(sizeof(Totals) == 2 * sizeof(double));
  const auto* const totals = reinterpret_cast<const double*>(weights.totals.data());
  weights_ = {{totals, 2}, {totals == nullptr ? totals : totals + 1, 2}};
  for (const TickColumn& column : columns) weights_.push_back({column.ticks.data(), 1});
}

ResourceGraph::ResourceGraph(const Hierarchy& hierarchy, const ResourceCore& core, std::size_t column_count)
    : leaving_(core.arcs),
      hierarchy_(&hierarchy),
      core_(&core),
      above_source_(hierarchy.height()),
      rank_(core.whole_rank.begin(), core.whole_rank.end()),
      end_arcs_(vertex_count()) {
  rank_.resize(vertex_count());
  const std::size_t count = first_column_resource + column_count;
  for (std::size_t resource = 0; resource < count; ++resource)
    weights_.push_back({core.weights.data() + (core.weights.empty() ? 0 : resource), core.stride});
}

// The core's ranks come first, then the source's low ancestors by depth, then the target's.
SearchVertex ResourceGraph::vertex_of(Rank rank) const {
  if (!core_->is_low(rank)) return id_at<SearchVertex>(index_of(core_->core_rank[rank]));
  const Depth depth = hierarchy_->depth[rank];
  return id_at<SearchVertex>(core_->top.size() + index_of(depth) +
                             (above_source_[depth] == rank ? 0 : hierarchy_->height()));
}

void ResourceGraph::join_to_core(Rank end, bool is_source) {
  for (Rank rank = end; core_->is_low(rank); rank = hierarchy_->parent[rank]) {
    const SearchVertex lower = vertex_of(rank);
    rank_[lower] = rank;
    for (const LinkId link : hierarchy_->links(rank)) {
      const SearchVertex upper = vertex_of(hierarchy_->upper[link]);
      const SearchVertex tail = joined_.emplace_back(is_source ? lower : upper);
      for (const Subpath subpath : core_->subpaths(is_source ? shortcut_up(link) : shortcut_down(link)))
        end_arcs_[tail].push_back({is_source ? upper : lower, subpath});
    }
  }
}

SearchEnds ResourceGraph::start(Ends ends) {
  if (core_ == nullptr)
    return {id_at<SearchVertex>(index_of(ends.source)), id_at<SearchVertex>(index_of(ends.target))};
  for (const SearchVertex vertex : joined_) end_arcs_[vertex].clear();
  joined_.clear();
  const Rank source = hierarchy_->rank[ends.source];
  const Rank target = hierarchy_->rank[ends.target];
  std::fill(above_source_.begin(), above_source_.end(), no_id<Rank>);
  for (Rank rank = source; core_->is_low(rank); rank = hierarchy_->parent[rank])
    above_source_[hierarchy_->depth[rank]] = rank;
  join_to_core(source, true);
  join_to_core(target, false);
  return {vertex_of(source), vertex_of(target)};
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
