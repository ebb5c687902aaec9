// The formats that GDAL reads and writes for us, by the endings of their files. Nothing here loads GDAL.
#pragma once

#include <cstdint>
#include <filesystem>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/table_hints.hpp"
#include "io/tables/table_path.hpp"

namespace pathmill {

class TableSink;

struct GdalFormat {
  enum class Sort : std::uint8_t { workbook, map, columns };

  bool is(std::string_view other_driver) const { return other_driver == driver; }

  std::string_view usual_ending() const { return endings.substr(0, endings.find(' ')); }

  std::string_view endings;
  const char* driver;  // the only one that may open such a file
  std::string_view name;
  Sort sort;
};

// Null for any other file.
const GdalFormat* gdal_format_of(const std::filesystem::path& file);

// The files beside a shapefile that belong to it, whether they exist or not. None for any other file.
std::vector<std::filesystem::path> companions_of(const std::filesystem::path& file);

// Throws InputError, with what to install, unless GDAL and its driver for this file are there.
void require_gdal(const std::filesystem::path& file, const GdalFormat& format);

// Reads a sheet or a layer into memory. Points give the columns `lon` and `lat`, and lines the table's
// `lines`.
void read_with_gdal(const TablePath& where, const GdalFormat& format, const TableHints& hints,
                    MemoryTable& table);

// As require_gdal, and refuses to replace a file that has several sheets or layers.
void check_gdal_output(const std::filesystem::path& file, const GdalFormat& format);

// Writes to `path` what will be published as `destination`.
std::unique_ptr<TableSink> make_gdal_sink(const std::filesystem::path& path,
                                          const std::filesystem::path& destination, const GdalFormat& format);

}  // namespace pathmill
