// CSV and GeoJSON, which are written as the rows come, and need no library.
#pragma once

#include <filesystem>
#include <memory>

#include "io/tables/writing/table_writer.hpp"

namespace pathmill {

// Messages call the file `shown_as`.
std::unique_ptr<TableSink> make_csv_sink(const std::filesystem::path& path,
                                         const std::filesystem::path& shown_as);
std::unique_ptr<TableSink> make_geojson_sink(const std::filesystem::path& path,
                                             const std::filesystem::path& shown_as);

}  // namespace pathmill
