// Edges that come as lines on a map, from a GIS file or a GeoDataFrame.
#pragma once

#include "io/networks/import/importer.hpp"

namespace pathmill {

// Completes a table of lines. Without a source and a target, lines are joined where their ends meet, and lead
// both ways unless a column says otherwise. Without a length, they are measured. Any other table stays
// as it is.
void complete_table_of_lines(Importer& importer, Table& table);

// After the vertices have been read: places those that have no coordinates at the ends of their lines, and
// keeps the lines that bend. `lines` are those of the table, and the importer's `line_rows` say whose.
void apply_lines(Importer& importer, const Polylines& lines);

// The lines that a stored network has in a table of `row`, `lon` and `lat`.
void apply_stored_lines(Importer& importer, const Table& table);

}  // namespace pathmill
