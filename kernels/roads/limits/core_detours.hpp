// Returns the arcs of a ResourceCore: its subpaths within the core, but for those that a detour of two others
// beats in every resource. That leaves about half.
#pragma once

#include "kernels/roads/limits/resource_core.hpp"

namespace pathmill {

// The core's cells and weights must be there.
ResourceArcs undominated_arcs(const ResourceCore& core);

}  // namespace pathmill
