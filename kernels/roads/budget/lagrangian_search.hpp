// Returns a route of least Lagrangian weight, cost + multiplier * time, for any multiplier.
//
// It is A*. The least weight is concave in the multiplier, so the line between the potentials of the two
// nearest lanes is a potential too.
#pragma once

#include <optional>

#include "kernels/base/distance_search.hpp"
#include "kernels/base/search_tree.hpp"
#include "kernels/roads/budget/query_graph.hpp"

namespace pathmill {

class LagrangianSearch {
 public:
  explicit LagrangianSearch(QueryGraph& graph) : graph_(graph) {}

  // The totals of a route of least Lagrangian weight, of which ties go to less time. Nothing if there is
  // none, or if the allowance ran out.
  std::optional<Totals> find(Multiplier multiplier, Allowance& allowance);
  // The same for the least time, of which ties go to less cost.
  std::optional<Totals> find_fastest(Allowance& allowance);
  void stack_subpaths(std::vector<Subpath>& stack) const;

  // Goes on from the last find() to every vertex on a route whose Lagrangian weight is at most `limit`, and
  // measures the least Lagrangian weight from each to the target. Returns false if the allowance ran out.
  bool expand_to(double limit, Allowance& allowance);

  // The least Lagrangian weights from the source and to the target. Infinite outside the expanded part.
  double behind(LocalVertex vertex) const {
    return index_of(vertex) < tree_.size() && tree_.is_settled(vertex) ? tree_.length(vertex).first
                                                                       : infinity;
  }
  double ahead(LocalVertex vertex) const {
    return index_of(vertex) < measured_count_ ? ahead_.distance(vertex) : infinity;
  }

 private:
  static constexpr double infinity = Cost::infinite().value;

  Length length_of(Totals totals) const {
    return is_by_time_ ? Length::of(totals, Objective::time)
                       : Length{multiplier_.weigh(totals), totals.time.value};
  }
  double estimate(LocalVertex vertex) const { return mix_.bound(graph_.potential(vertex)); }
  std::optional<Totals> search(Allowance& allowance);
  bool settle_next(Allowance& allowance);

  QueryGraph& graph_;
  Multiplier multiplier_;
  bool is_by_time_ = false;
  LaneMix mix_;
  SearchTree<ArcId> tree_;
  DistanceSearch ahead_;
  std::size_t measured_count_ = 0;
};

}  // namespace pathmill
