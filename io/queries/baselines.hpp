// Finds the row that each scenario names as its `baseline`, by the column `id`.
#pragma once

#include "io/queries/named_queries.hpp"

namespace pathmill {

// Fills QueryTable::baseline. A name that no row has, or that several have, leaves no_id.
void find_baselines(NamedQueries& queries);

}  // namespace pathmill
