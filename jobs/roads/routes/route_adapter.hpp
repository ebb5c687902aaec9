#pragma once

#include "jobs/adapter.hpp"

namespace pathmill {

// The kinds on base weights: shortest, fastest without a departure, budget and front.
std::unique_ptr<Adapter> make_route_adapter(const Network& network, const SolveOptions& options);

}  // namespace pathmill
