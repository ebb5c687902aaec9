// Completes a network's rules for vehicles, from its columns of limits and the closures that were read.
#pragma once

#include "io/networks/import/importer.hpp"

namespace pathmill {

// Sets Network::rules, unless there is no limit, closure or vehicle. The edges must be complete.
void finish_road_rules(Importer& importer);

// Frees the columns that were read only for those rules. One that is summed stays.
void drop_columns_of_limits(Importer& importer);

}  // namespace pathmill
