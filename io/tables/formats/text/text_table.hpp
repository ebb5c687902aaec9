// Opens tables that are stored as text.
#pragma once

#include <memory>
#include <string>

#include "io/tables/formats/text/raw_input.hpp"
#include "io/tables/formats/text/text_layout.hpp"
#include "io/tables/table.hpp"

namespace pathmill {

// A table in delimited text, or in the DIMACS, TNTP or KONECT layout. `member` picks one file of an archive.
std::unique_ptr<Table> open_text_table(const RawInput& input, const std::string& member,
                                       const TableHints& hints);

// Gives a table the names in `columns`, where "_" is none. Further columns stay without a name.
void rename_columns(Table& table, const std::vector<std::string>& columns);

}  // namespace pathmill
