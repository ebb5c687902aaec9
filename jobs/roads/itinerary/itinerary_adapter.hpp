// The kinds whose vehicle carries something from one edge or one leg to the next: `tour`, and `fastest` with
// breaks or a battery.
#pragma once

#include <memory>

#include "jobs/adapter.hpp"

namespace pathmill {

// Borrows the network and `batch`. No cycle of the network gains energy, if a row has a battery.
std::unique_ptr<Adapter> make_itinerary_adapter(const Network& network, const SolveOptions& options,
                                                const QueryTable& batch);

}  // namespace pathmill
