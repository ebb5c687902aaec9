// Returns the cheapest route of a subgraph within a limit on each resource, the cost included. Ties go to
// less time.
//
// Labels are settled by cost plus potential, so a label is dominated exactly if an earlier one at its vertex
// used no more of any limited resource. It is dropped as soon as the potential of one resource, or of one
// Lagrangian weight, shows that it cannot keep the limits.
//
// Source: Pulido, Mandow and Pérez de la Cruz, "Dimensionality reduction in multiobjective shortest path
// search"; the bounds are those of Beasley and Christofides, "An algorithm for the resource constrained
// shortest path problem".
#pragma once

#include <optional>
#include <vector>

#include "kernels/base/subgraph.hpp"
#include "kernels/roads/budget/label_queue.hpp"
#include "kernels/roads/limits/resource_graph.hpp"

namespace pathmill {

class ResourceLabels {
 public:
  // Works out the potentials of each resource, of `multipliers`, and of some multipliers around those. The
  // same for `tightest`, a weighting of the limited resources alone, unless it is empty.
  ResourceLabels(const ResourceGraph& graph, const Subgraph& subgraph, const Resources& multipliers,
                 const Resources& tightest, Allowance& allowance);

  // Nothing if there is no such route, or if the allowance ran out. `other_bytes` count against it too.
  // A limited resource may be the `objective` in place of the cost, which then must have no limit.
  std::optional<std::vector<Subpath>> find(std::size_t objective, const Resources& limits,
                                           std::size_t other_bytes, Allowance& allowance);

  // No route that the last find() could still have found costs less.
  double least_cost_to_come() const { return queue_.least_key_or(Cost::infinite().value); }
  std::size_t label_count() const { return labels_.size(); }
  std::size_t arc_count() const { return arcs_.size(); }

 private:
  // A settled label, extended by an arc.
  struct Step {
    std::uint32_t parent;
    std::uint32_t arc;
  };

  void measure_arcs(const ResourceGraph& graph, const Subgraph& subgraph);
  const double* take(Step step);
  bool is_dominated(LocalVertex vertex, const double* totals) const;
  bool is_dominated_by_first(std::size_t entries, const std::vector<double>& front,
                             const double* totals) const;
  bool add_to_front(LocalVertex vertex, const double* totals);
  std::size_t extend(LocalVertex tail);
  std::vector<Subpath> route_of(Step step) const;
  std::size_t bytes() const;

  std::size_t width_;
  std::vector<Resources> weightings_;  // the given multipliers, then each resource alone, then the others
  std::vector<double> prices_;         // the same, by resource
  std::vector<Subgraph::Arc> arcs_;    // by tail, and then by their first value of `ahead_`
  IdVector<LocalVertex, std::uint32_t> first_arc_;
  std::vector<double> weights_;  // for each arc, one value for each resource
  std::vector<double> ahead_;    // for each arc and weighting, its weight and the potential of its head
  std::vector<double> most_;     // what the limits allow of each weighting
  std::vector<double> room_;     // and what one label leaves of that
  std::size_t objective_ = cost_resource;
  std::vector<std::size_t> limited_;  // without the objective
  std::vector<Step> labels_;
  std::vector<double> totals_;  // for each label, one value for each resource
  Resources taken_;
  // The limited resources of each vertex's undominated labels, sorted by the first of them.
  IdVector<LocalVertex, std::vector<double>> fronts_;
  LabelQueue queue_;
};

}  // namespace pathmill
