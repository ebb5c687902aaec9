#include <fmt/format.h>

#include <set>

#include "io/files/errors.hpp"
#include "io/tables/gdal/calls/layer_reading.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// SQLite's virtual tables may stand for other files. A GeoPackage needs only those of its indexes.
void refuse_virtual_tables(GDALDatasetH dataset, const std::string& file) {
  OGRLayerH found = gdal().GDALDatasetExecuteSQL(dataset,
                                                 "SELECT name FROM sqlite_master WHERE type = 'table' AND "
                                                 "rootpage = 0 AND sql NOT LIKE '% USING rtree%' "
                                                 "AND sql NOT LIKE '% USING fts%'",
                                                 nullptr, nullptr);
  if (found == nullptr) return;
  const bool has_one = own_feature(gdal().OGR_L_GetNextFeature(found)) != nullptr;
  gdal().GDALDatasetReleaseResultSet(dataset, found);
  if (!has_one) return;
  throw InputError(file +
                   ": it has a virtual table, which may refer to another file; export the layer to a "
                   "GeoPackage of its own");
}

// Spreadsheets start with spare sheets, and QGIS keeps its styles in a layer.
std::vector<OGRLayerH> layers_with_data(GDALDatasetH dataset, const GdalFormat& format) {
  std::vector<OGRLayerH> layers;
  const int count = gdal().GDALDatasetGetLayerCount(dataset);
  for (int index = 0; index < count; ++index) {
    OGRLayerH layer = gdal().GDALDatasetGetLayer(dataset, index);
    if (format.sort == GdalFormat::Sort::workbook
            ? gdal().OGR_L_GetFeatureCount(layer, 1) != 0
            : std::string_view(gdal().OGR_L_GetName(layer)) != "layer_styles")
      layers.push_back(layer);
  }
  return layers;
}

std::string names_of_layers(const std::vector<OGRLayerH>& layers, const GdalFormat& format) {
  std::vector<std::string> names;
  names.reserve(layers.size());
  for (OGRLayerH layer : layers) names.push_back(in_quotes(gdal().OGR_L_GetName(layer)));
  return fmt::format("the {} {}", format.sort == GdalFormat::Sort::workbook ? "sheets" : "layers",
                     listed(names));
}

// GDAL passes over a column whose type it does not know, with a warning.
std::set<std::string> skipped_columns(const GdalSession& session) {
  constexpr std::string_view start = "Field ";
  std::set<std::string> names;
  for (const std::string& warning : session.warnings) {
    const std::size_t end = warning.find(" of unhandled type");
    if (warning.starts_with(start) && end != std::string::npos)
      names.insert(warning.substr(start.size(), end - start.size()));
  }
  return names;
}

bool has_companion(const std::filesystem::path& file, const char* ending, const char* in_capitals) {
  return std::filesystem::exists(std::filesystem::path(file).replace_extension(ending)) ||
         std::filesystem::exists(std::filesystem::path(file).replace_extension(in_capitals));
}

void read_layer(const TablePath& where, const GdalFormat& format, const TableHints& hints,
                MemoryTable& table) {
  const GdalSession session(where.file, format);
  std::vector<const char*> options;
  if (format.is("GeoJSON")) options = {"DATE_AS_STRING=YES", "ARRAY_AS_STRING=YES"};
  const std::string encoding = "ENCODING=" + hints.encoding.of(where.file);
  if (format.is("ESRI Shapefile")) {
    if (!has_companion(where.file, ".dbf", ".DBF"))
      table.refuse("its columns are in a .dbf file, which is missing; copy all the files of this name");
    if (!encoding.ends_with('=') && !has_companion(where.file, ".cpg", ".CPG")) options = {encoding.c_str()};
  }
  const GdalHandle dataset = open_dataset(plain_name_for_gdal(where.file), format, options);
  session.check_reading(dataset != nullptr);
  if (format.is("GPKG")) refuse_virtual_tables(dataset.get(), where.file);
  OGRLayerH layer = choose_layer(dataset.get(), where, format, session);
  // GDAL gives no batches of a file of which it has skipped a column.
  const std::set<std::string> skipped = skipped_columns(session);
  const bool is_by_columns = format.sort == GdalFormat::Sort::columns && skipped.empty();
  if (!is_by_columns) read_features(layer, hints, table);
  session.check_reading(!is_by_columns || read_columns(layer, hints, table));
  for (const std::string& name : skipped)
    table.add_unreadable(name, 0, "GDAL does not read its type; store numbers or text");
}

}  // namespace

OGRLayerH choose_layer(GDALDatasetH dataset, const TablePath& where, const GdalFormat& format,
                       const GdalSession& session) {
  const int count = gdal().GDALDatasetGetLayerCount(dataset);
  for (int index = 0; index < count && !where.inner.empty(); ++index) {
    OGRLayerH layer = gdal().GDALDatasetGetLayer(dataset, index);
    if (where.inner.substr(1) == gdal().OGR_L_GetName(layer)) return layer;
  }
  const std::vector<OGRLayerH> layers = layers_with_data(dataset, format);
  session.check_reading();
  if (layers.size() == 1 && where.inner.empty()) return layers.front();
  if (layers.empty()) throw InputError(where.file + ": the file is empty; check the export that made it");
  throw InputError(
      fmt::format("{0}: it holds {1}; name one as {0}:/NAME", where.file, names_of_layers(layers, format)));
}

void read_with_gdal(const TablePath& where, const GdalFormat& format, const TableHints& hints,
                    MemoryTable& table) {
  std::error_code error;
  if (!std::filesystem::is_regular_file(where.file, error)) {
    throw InputError(fmt::format("{}: cannot read: {}. Check the name.", where.file,
                                 error ? error.message() : "it is no plain file"));
  }
  (format.sort == GdalFormat::Sort::workbook ? read_sheet : read_layer)(where, format, hints, table);
}

void check_gdal_output(const std::filesystem::path& file, const GdalFormat& format) {
  const GdalSession session(file, format);
  const bool has_layers = format.sort == GdalFormat::Sort::workbook || format.is("GPKG");
  std::error_code ignored;
  if (!has_layers || !std::filesystem::is_regular_file(file, ignored)) return;
  const GdalHandle dataset = open_dataset(plain_name_for_gdal(file), format);
  if (!dataset || gdal().GDALDatasetGetLayerCount(dataset.get()) < 2) return;
  const std::vector<OGRLayerH> layers = layers_with_data(dataset.get(), format);
  if (layers.size() < 2) return;
  throw InputError(
      fmt::format("{}: it holds {}, which would all be lost; give another name, or remove the file",
                  file.string(), names_of_layers(layers, format)));
}

}  // namespace pathmill
