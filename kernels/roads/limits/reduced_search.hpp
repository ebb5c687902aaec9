// Returns a route of least Lagrangian weight for any multipliers, and the arcs of all routes near that
// weight.
//
// It is Dijkstra's search on weights that are reduced by the potential of each resource, which is A*. A query
// runs it many times, on a local graph. The routes found before bound each search, so it queues few vertices
// that it does not settle.
#pragma once

#include <optional>
#include <vector>

#include "kernels/base/search_tree.hpp"
#include "kernels/base/subgraph.hpp"
#include "kernels/roads/limits/resource_potentials.hpp"

namespace pathmill {

class ReducedSearch {
 public:
  ReducedSearch(ResourceGraph& graph, ResourcePotentials& potentials)
      : graph_(graph),
        potentials_(potentials),
        potential_count_(graph.width() + potentials.weightings().size()),
        local_(graph.vertex_count()) {}

  // The potentials must be those of `ends`. Some arcs that no route within `limits` can use are left out.
  void reset(SearchEnds ends, const Resources& limits);

  // Ties go to less time. Nothing if no route is left, or if the allowance ran out.
  std::optional<std::vector<Subpath>> find(const Resources& multipliers, Allowance& allowance);

  // The arcs of every route whose weight is at most `limit`. Their origins are their subpaths.
  std::optional<Subgraph> arcs_within(const Resources& multipliers, double limit, Allowance& allowance);

  std::size_t bytes() const {
    return 2 * (local_.bytes() + (local_.arc_count() * graph_.width() + potential_.size()) * sizeof(double)) +
           tree_.bytes();
  }

 private:
  struct Arc {
    LocalVertex head;
    Subpath subpath;
  };

  LocalVertex local_id_of(SearchVertex vertex);
  // These know the number of resources when they are compiled, unless `fixed_width` is 0.
  template <std::size_t fixed_width>
  void explore(LocalVertex tail);
  template <std::size_t fixed_width>
  void relax_arcs(LocalVertex tail);
  double reduced_weight(ArcId arc) const {
    return weigh(multipliers_, reduced_.data() + index_of(arc) * multipliers_.size());
  }
  void mix_weightings();
  double gain_ahead(LocalVertex vertex) const {
    return std::max(0.0,
                    weigh(shares_, potential_.data() + index_of(vertex) * potential_count_ + graph_.width()));
  }
  void start(const Resources& multipliers, double limit);
  void grow_tree();
  bool settle_next(Allowance& allowance);

  ResourceGraph& graph_;
  ResourcePotentials& potentials_;
  Resources least_;  // of each resource on any route
  Resources spare_;  // what each limit leaves above that
  Resources multipliers_;
  std::size_t potential_count_;
  Resources shares_;  // of each further weighting in the bound for these multipliers; empty if none has any
  LocalGraph<SearchVertex, Arc> local_;
  std::vector<double> potential_;  // for each vertex, one value for each resource, and then what each further
                                   // weighting gains on those
  Buffer<double> reduced_;         // for each arc, one value for each resource; then spare room
  std::vector<Resources> found_;   // the totals of the routes found since reset()
  SearchTree<ArcId> tree_;         // in the weight and the time, both reduced
  double room_ = 0;                // the most reduced weight that a route may have
  IdVector<LocalVertex, double> most_useful_;  // the reduced weight above which an arrival gains nothing
  DistanceSearch ahead_;
};

}  // namespace pathmill
