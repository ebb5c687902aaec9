// Opens a table in whatever format its file has.
#pragma once

#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/table_hints.hpp"

namespace pathmill {

// Opens a table of any format. In an HDF5 file it looks for one of `usual_paths`, as in "vertices nodes".
std::unique_ptr<Table> open_table(const std::string& path, std::string_view usual_paths,
                                  const TableHints& hints);

// The table at `path`, which is no HDF5 file, or every table of an archive that holds several files. Its
// READMEs and licences are named in `skipped`.
std::vector<std::unique_ptr<Table>> open_text_tables(const std::string& path, const TableHints& hints,
                                                     std::vector<std::string>& skipped);

// The paths, as in "city.zip:/link.csv", of an archive's files. None for any other file.
std::vector<std::string> archive_members(const std::string& file);

// Refuses a table without a header, naming the `option` that gives the names, if there is one.
void require_names(const Table& table, std::string_view option = {}, std::string_view example = {});

}  // namespace pathmill
