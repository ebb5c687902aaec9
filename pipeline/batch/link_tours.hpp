// Joins the rows of a batch into tours, and refuses a network on which no battery makes sense.
#pragma once

#include "io/networks/named_network.hpp"
#include "io/queries/named_queries.hpp"

namespace pathmill {

// Lists each tour's valid stops, and makes the stop before a row its source. A tour whose first row is
// invalid is so throughout. The rows must have their questions and their times.
void link_tours(NamedQueries& queries, const NamedNetwork& named);

// Throws InputError, which names the cycle, if a row has a battery and some cycle of edges gains energy.
void refuse_free_energy(const NamedQueries& queries, const NamedNetwork& named);

}  // namespace pathmill
