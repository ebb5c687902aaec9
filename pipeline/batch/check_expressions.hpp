// Holds the `avoid` and `minimise` of a batch's rows against the network's columns.
#pragma once

#include "io/networks/named_network.hpp"
#include "io/queries/named_queries.hpp"

namespace pathmill {

// Adds to the queries' warnings. The rows must have their questions.
void check_expressions(NamedQueries& queries, const NamedNetwork& named);

}  // namespace pathmill
