// The graph that a search within several limits runs on: the network itself, or a Pareto core with the
// shortcuts up from the source and down to the target.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "kernels/base/resources.hpp"
#include "kernels/roads/budget/core_ends.hpp"
#include "kernels/roads/limits/resource_core.hpp"

namespace pathmill {

class ResourceGraph {
 public:
  // Both borrow their arguments.
  ResourceGraph(const Topology& topology, const EdgeWeights& weights, std::span<const TickColumn> columns);
  ResourceGraph(const EliminationTree& hierarchy, const ResourceCore& core, std::size_t column_count);

  std::size_t vertex_count() const { return vertex_count_; }
  std::size_t width() const { return weights_.size(); }
  double weight(Subpath subpath, std::size_t resource) const {
    return weights_[resource].values[index_of(subpath) * weights_[resource].stride];
  }

  SearchEnds start(Ends ends);

  const CoreEnds& core_ends() const { return core_ends_.value(); }  // only on a core

  std::size_t count_leaving(SearchVertex tail) const;
  // Calls take(head, subpath, weights) for each arc that leaves `tail`. A closed one costs infinity.
  template <class Take>
  void for_each_leaving(SearchVertex tail, Take take) {
    if (core_ == nullptr) {
      for (const ArcId arc : leaving_->arcs(id_at<VertexId>(index_of(tail)))) {
        const auto subpath = id_at<Subpath>(index_of(leaving_->row[arc]));
        for (std::size_t resource = 0; resource < width(); ++resource)
          gathered_[resource] = weight(subpath, resource);
        take(id_at<SearchVertex>(index_of(leaving_->head[arc])), subpath, gathered_.data());
      }
      return;
    }
    const ResourceArcs& all = core_->arcs;
    for (const ArcId arc : core_arcs_of(tail)) {
      const auto [head, subpath] = all.arcs[index_of(arc)];
      take(id_at<SearchVertex>(index_of(head)), subpath, all.weights.data() + index_of(arc) * core_->stride);
    }
    core_ends_->for_each_subpath(tail, [&](Subpath subpath, SearchVertex head) {
      take(head, subpath, core_->weights.data() + index_of(subpath) * core_->stride);
    });
  }

  Resources totals_of(std::span<const Subpath> subpaths) const;
  Route route_of(std::span<const Subpath> subpaths) const;

 private:
  struct Strided {
    const double* values;
    std::size_t stride;
  };

  IdRange<ArcId> core_arcs_of(SearchVertex tail) const {
    if (index_of(tail) >= core_->top.size()) return IdRange<ArcId>(0);
    return {ArcId{core_->arcs.first[index_of(tail)]}, ArcId{core_->arcs.first[index_of(tail) + 1]}};
  }

  std::size_t vertex_count_;
  const Adjacency* leaving_ = nullptr;  // on the network itself
  Resources gathered_;
  std::vector<Strided> weights_;
  const ResourceCore* core_ = nullptr;
  std::optional<CoreEnds> core_ends_;
};

}  // namespace pathmill
