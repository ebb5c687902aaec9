// Answers the exact kinds on contacts that repeat. It searches a network in which the repeats are written
// out, and its answers name the user's own rows.
#pragma once

#include <memory>

#include "jobs/adapter.hpp"

namespace pathmill {

// The copies are made only if a row needs them.
std::unique_ptr<Adapter> make_repeat_adapter(const Network& network, const SolveOptions& options);

}  // namespace pathmill
