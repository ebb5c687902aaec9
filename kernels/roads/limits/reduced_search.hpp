// Returns a route of least Lagrangian weight for any multipliers, and the arcs of all routes near that
// weight.
//
// It is Dijkstra's search on weights that are reduced by the potential of each resource, which is A*. A query
// runs it many times, so the arcs that it comes across are copied into a few small arrays.
//
// Source: Hart, Nilsson and Raphael, "A Formal Basis for the Heuristic Determination of Minimum Cost Paths".
#pragma once

#include <optional>
#include <vector>

#include "kernels/base/scratch_map.hpp"
#include "kernels/roads/limits/resource_potentials.hpp"
#include "kernels/roads/limits/subgraph.hpp"

namespace pathmill {

class ReducedSearch {
 public:
  ReducedSearch(const ResourceGraph& graph, ResourcePotentials& potentials)
      : graph_(graph), potentials_(potentials), local_id_(graph.vertex_count(), no_id<LocalVertex>) {}

  // The potentials must be those of `ends`. Some arcs that no route within `limits` can use are left out.
  void reset(SearchEnds ends, const Resources& limits);

  // Ties go to less time. Nothing if no route is left, or if the allowance ran out.
  std::optional<std::vector<Subpath>> find(const Resources& multipliers, Allowance& allowance);

  // Goes on from the last find(), and gives the arcs of every route whose weight is at most `limit`.
  std::optional<Subgraph> arcs_within(double limit, Allowance& allowance);

  std::size_t bytes() const {
    return 2 * (arcs_.size() * (sizeof(Arc) + graph_.width() * sizeof(double)) +
                spans_.size() * (sizeof(ArcSpan) + sizeof(Visit) + graph_.width() * sizeof(double)) +
                queue_.size() * sizeof(Queued));
  }

 private:
  struct Arc {
    LocalVertex head;
    Subpath subpath;
  };
  struct ArcSpan {
    std::uint32_t first = 1;  // beyond `last` until the vertex is explored
    std::uint32_t last = 0;
  };
  struct Visit {
    Length length = Length::infinite();  // the weight and the time, both reduced
    LocalVertex parent{};
    Subpath subpath{};
  };
  struct Queued {
    Length length;
    LocalVertex vertex;
    bool operator<(const Queued& other) const { return length < other.length; }
  };

  LocalVertex local_id_of(SearchVertex vertex);
  void explore(LocalVertex tail);
  double reduced_weight(std::size_t arc) const {
    return weigh(multipliers_, reduced_.data() + arc * multipliers_.size());
  }
  bool settle_next(Allowance& allowance);

  const ResourceGraph& graph_;
  ResourcePotentials& potentials_;
  Resources least_;  // of each resource on any route
  Resources spare_;  // what each limit leaves above that
  Resources multipliers_;
  ScratchMap<SearchVertex, LocalVertex> local_id_;
  IdVector<LocalVertex, ArcSpan> spans_;
  IdVector<LocalVertex, Visit> visits_;
  std::vector<double> potential_;  // for each vertex, one value for each resource
  std::vector<Arc> arcs_;
  std::vector<double> reduced_;  // for each arc, one value for each resource
  Heap<Queued> queue_;
};

}  // namespace pathmill
