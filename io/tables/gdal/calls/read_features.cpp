#include <fmt/format.h>

#include <algorithm>
#include <cfloat>
#include <cmath>
#include <cstdlib>

#include "io/files/encoding.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/gdal/calls/layer_reading.hpp"
#include "io/tables/map_places.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

std::string date_of_field(OGRFeatureH feature, int field, OGRFieldType type) {
  int year = 0, month = 0, day = 0, hour = 0, minute = 0, zone = 0;
  float second = 0;
  gdal().OGR_F_GetFieldAsDateTimeEx(feature, field, &year, &month, &day, &hour, &minute, &second, &zone);
  std::string text = fmt::format("{:04}-{:02}-{:02}", year, month, day);
  if (type == OFTDate) return text;
  text += fmt::format(" {:02}:{:02}:{:06.{}f}", hour, minute, second, 3);
  if (text.ends_with(".000")) text.resize(text.size() - 4);
  // GDAL's zone is 100 for UTC, and one more for each quarter of an hour east of it. Below 2 it is unknown.
  const int quarters = std::abs(zone - 100);
  return zone < 2
             ? text
             : text + fmt::format("{}{:02}:{:02}", zone < 100 ? '-' : '+', quarters / 4, quarters % 4 * 15);
}

void add_field(OGRFeatureH feature, int field, OGRFieldType type, Column& column) {
  if (gdal().OGR_F_IsFieldSetAndNotNull(feature, field) == 0) return column.add_blank();
  if (type == OFTInteger || type == OFTInteger64)
    return column.add_integer(gdal().OGR_F_GetFieldAsInteger64(feature, field));
  if (type == OFTReal) {
    const double number = gdal().OGR_F_GetFieldAsDouble(feature, field);
    return column.add_real(column.binary_digits == FLT_MANT_DIG ? widen_as_decimal(static_cast<float>(number))
                                                                : number);
  }
  if (type == OFTDate || type == OFTDateTime) return column.add_text(date_of_field(feature, field, type));
  column.add_text(gdal().OGR_F_GetFieldAsString(feature, field));
}

}  // namespace

PlaceCollector::PlaceCollector(OGRLayerH layer, MemoryTable& table, const TableHints& hints)
    : table_(&table), is_ignored_(ignores_places(hints.ignored)) {
  OGRSpatialReferenceH system = gdal().OGR_L_GetSpatialRef(layer);
  if (is_ignored_ || system == nullptr || gdal().OSRIsLocal(system) != 0) return;
  const char* const name = gdal().OSRGetName(system);
  if (name != nullptr && std::string_view(name).starts_with("Undefined")) return;
  conversion_ = {gdal().OCTNewCoordinateTransformation(system, longitude_and_latitude().get()),
                 gdal().OCTDestroyCoordinateTransformation};
  if (!conversion_) table.refuse("its coordinate system cannot be converted; save it in WGS 84");
}

void PlaceCollector::refuse(std::string_view problem) const {
  Block block;
  table_->refuse(block, places_.size(),
                 std::string(problem) + ", or leave the places out with --ignore geometry");
}

void PlaceCollector::append_points(OGRGeometryH part) {
  const int count = gdal().OGR_G_GetPointCount(part);
  for (int index = 0; index < count; ++index) {
    const MapPoint point{gdal().OGR_G_GetX(part, index), gdal().OGR_G_GetY(part, index)};
    if (index > 0 || points_.empty()) {
      points_.push_back(point);
    } else if (count == 1 || (point != points_.back() && std::abs(point.lon - points_.back().lon) != 360)) {
      refuse("it has several parts that do not follow each other; split them into rows");
    }
  }
}

void PlaceCollector::convert_points() {
  for (MapPoint& point : points_) {
    if (conversion_ && gdal().OCTTransform(conversion_.get(), 1, &point.lon, &point.lat, nullptr) == 0)
      refuse("its place cannot be converted to degrees; correct the layer's coordinate system");
    if (!(std::abs(point.lon) <= 360 && std::abs(point.lat) <= 90))
      refuse("its coordinates are not degrees; give the layer its coordinate system");
  }
}

void PlaceCollector::add(OGRGeometryH geometry) {
  if (is_ignored_) return;
  points_.clear();
  GdalHandle straightened = own_geometry(nullptr);
  if (geometry != nullptr && gdal().OGR_G_HasCurveGeometry(geometry, 0) != 0) {
    straightened = own_geometry(gdal().OGR_G_GetLinearGeometry(geometry, 0, nullptr));
    geometry = straightened.get();
  }
  const OGRwkbGeometryType type =
      geometry == nullptr ? wkbNone : gdal().OGR_GT_Flatten(gdal().OGR_G_GetGeometryType(geometry));
  if (type == wkbPoint || type == wkbLineString) append_points(geometry);
  if (type == wkbMultiPoint || type == wkbMultiLineString) {
    for (int part = 0; part < gdal().OGR_G_GetGeometryCount(geometry); ++part)
      append_points(gdal().OGR_G_GetGeometryRef(geometry, part));
  }
  convert_points();
  places_.push_back(points_);
}

void PlaceCollector::finish() { table_->lines = std::make_shared<const Polylines>(std::move(places_)); }

void read_features(OGRLayerH layer, const TableHints& hints, MemoryTable& table) {
  OGRFeatureDefnH definition = gdal().OGR_L_GetLayerDefn(layer);
  std::vector<Column> columns;
  std::vector<OGRFieldType> types;
  std::string key = gdal().OGR_L_GetFIDColumn(layer);  // a GeoPackage's primary key is no field
  for (int field = 0; field < gdal().OGR_FD_GetFieldCount(definition); ++field) {
    OGRFieldDefnH described = gdal().OGR_FD_GetFieldDefn(definition, field);
    Column& column = columns.emplace_back(as_utf8(gdal().OGR_Fld_GetNameRef(described)));
    types.push_back(gdal().OGR_Fld_GetType(described));
    if (gdal().OGR_Fld_GetSubType(described) == OFSTFloat32) column.binary_digits = FLT_MANT_DIG;
    if (column.name == key) key.clear();
  }
  Column keys(key);
  PlaceCollector places(layer, table, hints);
  while (const GdalHandle feature = own_feature(gdal().OGR_L_GetNextFeature(layer))) {
    for (std::size_t field = 0; field < columns.size(); ++field)
      add_field(feature.get(), static_cast<int>(field), types[field], columns[field]);
    keys.add_integer(gdal().OGR_F_GetFID(feature.get()));
    places.add(gdal().OGR_F_GetGeometryRef(feature.get()));
  }
  if (!key.empty() && !is_one_of(lower_case(key), "fid ogc_fid _fid")) table.add(std::move(keys));
  for (Column& column : columns) {
    if (!decode(column.texts.characters()))
      table.refuse(
          fmt::format("in the column {}, {}", in_quotes(column.name), wrong_encoding(table.label, "")));
    table.add(std::move(column));
  }
  places.finish();
}

}  // namespace pathmill
