// Plans and answers the queries for chains of contacts.
#pragma once

#include <memory>

#include "jobs/adapter.hpp"

namespace pathmill {

// The kinds `restless`, `reach`, `size` and `fastest` on a network that has contacts. Borrows the network.
std::unique_ptr<Adapter> make_contact_adapter(const Network& network, const SolveOptions& options);

}  // namespace pathmill
