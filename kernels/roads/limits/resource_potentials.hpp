// Returns a potential for each resource: a consistent lower bound on what is needed from a vertex to the
// target.
//
// On a core they are the distances of the hierarchy, in the lanes of resource_lanes.hpp. On the network
// itself each resource has a backward search, which stops at the source.
#pragma once

#include <memory>
#include <span>

#include "kernels/roads/limits/resource_graph.hpp"

namespace pathmill {

class ResourcePotentials {
 public:
  virtual ~ResourcePotentials() = default;

  // The graph has started on `ends`. Returns false if the allowance ran out, and may if there is no route.
  virtual bool start(SearchEnds ends, Allowance& allowance) = 0;
  // The multipliers of the Lagrangian weights that have potentials of their own. The first is a guess at a
  // query's best ones.
  virtual std::span<const Resources> weightings() const { return {}; }
  // Writes one value for each resource, and then one for each of those.
  virtual void at(SearchVertex vertex, double* potentials) = 0;
};

// Both borrow their arguments.
std::unique_ptr<ResourcePotentials> searched_potentials(const ResourceGraph& graph, const Topology& topology);
std::unique_ptr<ResourcePotentials> lane_potentials(const ResourceGraph& graph,
                                                    const EliminationTree& hierarchy,
                                                    const ResourceCore& core, InstructionSet instructions);

}  // namespace pathmill
