// The graph that a search within several limits runs on: the network itself, or a Pareto core with the
// shortcuts up from the source and down to the target.
#pragma once

#include <span>
#include <vector>

#include "kernels/base/resources.hpp"
#include "kernels/roads/budget/search_graph.hpp"
#include "kernels/roads/limits/resource_core.hpp"

namespace pathmill {

class ResourceGraph {
 public:
  // Both borrow their arguments.
  ResourceGraph(const Topology& topology, const EdgeWeights& weights, std::span<const TickColumn> columns);
  ResourceGraph(const Hierarchy& hierarchy, const ResourceCore& core, std::size_t column_count);

  std::size_t vertex_count() const { return leaving_.first.size() - 1; }
  std::size_t width() const { return weights_.size(); }
  double weight(Subpath subpath, std::size_t resource) const {
    return weights_[resource].values[index_of(subpath) * weights_[resource].stride];
  }

  SearchEnds start(Ends ends);

  // Only on a core.
  Rank rank_of(SearchVertex vertex) const { return rank_[vertex]; }

  // Calls take(head, subpath) for each arc that leaves `tail`. A closed one costs infinity.
  template <class Take>
  void for_each_leaving(SearchVertex tail, Take take) const {
    for_each_arc(leaving_, tail, take);
    if (core_ == nullptr) return;
    for (const EndArc& arc : end_arcs_[tail]) take(arc.head, arc.subpath);
  }

  Resources totals_of(std::span<const Subpath> subpaths) const;
  Route route_of(std::span<const Subpath> subpaths) const;

 private:
  struct Strided {
    const double* values;
    std::size_t stride;
  };
  struct EndArc {
    SearchVertex head;
    Subpath subpath;
  };

  template <class Take>
  static void for_each_arc(const Adjacency& side, SearchVertex vertex, Take& take) {
    for (const ArcId arc : side.arcs(id_at<VertexId>(index_of(vertex))))
      take(id_at<SearchVertex>(index_of(side.head[arc])), id_at<Subpath>(index_of(side.row[arc])));
  }
  SearchVertex vertex_of(Rank rank) const;
  void join_to_core(Rank end, bool is_source);

  const Adjacency& leaving_;
  std::vector<Strided> weights_;
  const Hierarchy* hierarchy_ = nullptr;
  const ResourceCore* core_ = nullptr;
  IdVector<Depth, Rank> above_source_;  // no_id where the source has no low ancestor
  IdVector<SearchVertex, Rank> rank_;
  IdVector<SearchVertex, std::vector<EndArc>> end_arcs_;
  std::vector<SearchVertex> joined_;  // those that have end arcs
};

}  // namespace pathmill
