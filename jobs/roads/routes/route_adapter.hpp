// The kinds on base weights: `shortest`, `fastest` without a departure, `budget`, `front` and `reach`.
#pragma once

#include <memory>

#include "jobs/adapter.hpp"

namespace pathmill {

// Borrows the network, and the points of `batch`.
std::unique_ptr<Adapter> make_route_adapter(const Network& network, const SolveOptions& options,
                                            const QueryTable& batch = {});

}  // namespace pathmill
