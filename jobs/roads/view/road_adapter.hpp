#pragma once

#include <functional>
#include <memory>

#include "jobs/adapter.hpp"
#include "kernels/roads/turns/split_junctions.hpp"

namespace pathmill {

using AdapterMaker = std::function<std::unique_ptr<Adapter>(const Network&, const SolveOptions&)>;

// The adapter of a family of road queries that also keeps the network's turn rules, and starts and ends trips
// at points along edges. It runs the family's own on a network with split junctions, and translates the
// answers.
std::unique_ptr<Adapter> with_turns(const AdapterMaker& make, const Network& network,
                                    const SolveOptions& options, MidEdgeEnds ends, Clock clock);

}  // namespace pathmill
