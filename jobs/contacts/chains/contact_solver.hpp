// Answers the groups that the contact adapter has planned.
#pragma once

#include <memory>

#include "jobs/contacts/chains/contact_searches.hpp"

namespace pathmill {

// Borrows the network and what is prepared. The rows of a group of `size` differ only in their one end.
std::unique_ptr<Solver> make_contact_solver(const Network& network, const PreparedContacts& prepared,
                                            const SolveOptions& options);

}  // namespace pathmill
