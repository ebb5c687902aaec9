// The kinds that read the profiles of a network's edges: `window`, `latest`, and `fastest` with `depart`.
#pragma once

#include <memory>

#include "jobs/adapter.hpp"

namespace pathmill {

// Borrows the network, and the points of `batch`.
std::unique_ptr<Adapter> make_timed_adapter(const Network& network, const SolveOptions& options,
                                            const QueryTable& batch = {});

}  // namespace pathmill
