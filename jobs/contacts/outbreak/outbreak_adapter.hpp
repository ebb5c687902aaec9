// Plans and answers the queries for simulated outbreaks.
#pragma once

#include <memory>

#include "jobs/adapter.hpp"

namespace pathmill {

// Answers the kind `outbreak`, and leaves the other kinds on contacts to `chains`.
std::unique_ptr<Adapter> with_outbreaks(std::unique_ptr<Adapter> chains, const Network& network,
                                        const SolveOptions& options);

}  // namespace pathmill
