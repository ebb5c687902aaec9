// Warnings about a network that is read as it stands, and can hardly be what its author meant.
#pragma once

#include "io/networks/import/importer.hpp"

namespace pathmill {

// Columns that nothing reads and whose names say that they change which trips there are. Call these before
// the further columns are taken, and the first after the edges are read.
void doubt_edge_columns(Importer& importer, const Table& table, const ColumnFinder& finder);

// Ids that are words among numbers, or differ only in case, padding or leading zeros.
void doubt_ids(Importer& importer);

// Coordinates x and y that lie much farther apart, as degrees, than the edges between them are long.
void doubt_degrees(Importer& importer, const Table& vertices);

}  // namespace pathmill
