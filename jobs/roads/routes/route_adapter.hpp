// The kinds on base weights: `shortest`, `fastest` without a departure, `budget`, `front` and `reach`.
#pragma once

#include <memory>

#include "jobs/adapter.hpp"
#include "kernels/roads/turns/split_junctions.hpp"

namespace pathmill {

// Borrows the network, and the points of `batch`. With Clock::followed it prices every U-turn, and so can
// verify a route that leaves the road and comes back.
std::unique_ptr<Adapter> make_route_adapter(const Network& network, const SolveOptions& options,
                                            const QueryTable& batch = {}, Clock turns_of = Clock::ignored);

}  // namespace pathmill
