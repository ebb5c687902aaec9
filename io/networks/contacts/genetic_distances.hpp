// Reads the SNP distances between cases, from a table of pairs or from a square one.
#pragma once

#include <vector>

#include "io/networks/contacts/line_list.hpp"
#include "io/networks/import/importer.hpp"

namespace pathmill {

// Sorted by their pairs, which are distinct. An empty cell gives none. Throws InputError, also for an id that
// is no case and for a pair with two distances.
std::vector<GeneticDistance> read_genetic_distances(Importer& importer, const Table& table,
                                                    const std::vector<LineList::Case>& cases,
                                                    const VertexIds& people);

}  // namespace pathmill
