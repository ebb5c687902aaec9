// Leaves out what only makes a job faster, if the job has no memory or no time to build it.
#pragma once

#include <cstddef>

#include "pipeline/engine/machine.hpp"
#include "pipeline/engine/network_input.hpp"

namespace pathmill {

// Comes before the preparation. `other_bytes` is what the job needs besides the network. It goes by estimates
// and not by measurements, so that a rerun chooses the same kernels. Throws InputError if --memory cannot
// hold even the network.
void omit_what_does_not_fit(LoadedNetwork& network, const Machine& machine, std::size_t other_bytes,
                            bool has_mid_edge_points, Observer& observer);

}  // namespace pathmill
