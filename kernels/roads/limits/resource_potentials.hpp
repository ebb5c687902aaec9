// Returns a potential for each resource: a consistent lower bound on what is needed from a vertex to the
// target.
//
// On a core they are the distances of the hierarchy, one resource in each lane. On the network itself each
// resource has a backward search, which stops at the source.
#pragma once

#include <memory>

#include "kernels/roads/limits/resource_graph.hpp"

namespace pathmill {

class ResourcePotentials {
 public:
  virtual ~ResourcePotentials() = default;

  // The graph has started on `ends`. Returns false if the allowance ran out, and may if there is no route.
  virtual bool start(SearchEnds ends, Allowance& allowance) = 0;
  // Writes one value for each resource.
  virtual void at(SearchVertex vertex, double* potentials) = 0;
};

// Both borrow their arguments.
std::unique_ptr<ResourcePotentials> searched_potentials(const ResourceGraph& graph, const Topology& topology);
std::unique_ptr<ResourcePotentials> lane_potentials(const ResourceGraph& graph, const Hierarchy& hierarchy,
                                                    const ResourceCore& core, InstructionSet instructions);

}  // namespace pathmill
