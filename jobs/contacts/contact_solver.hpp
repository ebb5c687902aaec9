// Turns queries into questions for the contact kernels, and their results into checked answers.
#pragma once

#include <memory>

#include "jobs/adapter.hpp"
#include "kernels/restless/contact_index.hpp"

namespace pathmill {

// Borrows the network and the index.
std::unique_ptr<Solver> make_contact_solver(const Network& network, const ContactIndex& index,
                                            const SolveOptions& options);

}  // namespace pathmill
