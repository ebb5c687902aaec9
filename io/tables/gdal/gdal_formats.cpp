#include "io/tables/gdal/gdal_formats.hpp"

#include <array>

#include "io/files/errors.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/tables/table_sink.hpp"
#include "io/tables/words.hpp"

namespace pathmill {

const GdalFormat* gdal_format_of(const std::filesystem::path& file) {
  using Sort = GdalFormat::Sort;
  static constexpr std::array<GdalFormat, 7> formats{{
      {".xlsx .xlsm", "XLSX", "an Excel workbook", Sort::workbook},
      {".ods", "ODS", "an OpenDocument workbook", Sort::workbook},
      {".gpkg", "GPKG", "a GeoPackage", Sort::map},
      {".geojson .json", "GeoJSON", "GeoJSON", Sort::map},
      {".shp", "ESRI Shapefile", "a shapefile", Sort::map},
      {".fgb", "FlatGeobuf", "FlatGeobuf", Sort::map},
      {".parquet .geoparquet .pq", "Parquet", "Parquet", Sort::columns},
  }};
  const std::string ending = lower_case_ending(file);
  for (const GdalFormat& format : formats) {
    if (is_one_of(ending, format.endings)) return &format;
  }
  return nullptr;
}

std::vector<std::filesystem::path> companions_of(const std::filesystem::path& file) {
  std::vector<std::filesystem::path> files;
  if (lower_case_ending(file) != ".shp") return files;
  for (const char* const ending : {".dbf", ".shx", ".prj", ".cpg", ".qix", ".sbn", ".sbx"})
    files.push_back(std::filesystem::path(file).replace_extension(ending));
  return files;
}

#ifdef PATHMILL_WITHOUT_GDAL

void require_gdal(const std::filesystem::path& file, const GdalFormat& format) {
  throw InputError(file.string() + ": " + std::string(format.name) +
                   " needs GDAL, and this pathmill was built without it; install libgdal-dev (Debian) or "
                   "libgdal-core (conda-forge), version 3.6 or later, and build again, or use CSV");
}

void read_with_gdal(const TablePath& where, const GdalFormat& format, const TableHints& /*hints*/,
                    MemoryTable& /*table*/) {
  require_gdal(where.file, format);
}

void check_gdal_output(const std::filesystem::path& file, const GdalFormat& format) {
  require_gdal(file, format);
}

std::unique_ptr<TableSink> make_gdal_sink(const std::filesystem::path& /*path*/,
                                          const std::filesystem::path& destination,
                                          const GdalFormat& format) {
  require_gdal(destination, format);
  return nullptr;
}

#endif

}  // namespace pathmill
