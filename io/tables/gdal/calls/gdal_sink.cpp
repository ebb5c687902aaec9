// Writes a table through GDAL, and refuses what the format would not give back as it was.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <optional>

#include "io/files/errors.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/files/text_file.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/gdal/calls/library.hpp"
#include "io/tables/table.hpp"
#include "io/tables/table_sink.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

namespace fs = std::filesystem;

// GDAL wants a name with the right ending, and a shapefile is several files. Only its owner can enter it.
class ScratchFolder {
 public:
  ScratchFolder(const fs::path& file, const fs::path& destination)
      : path_(fs::path(file).replace_extension(".d" + std::string(temporary_suffix))) {
    std::error_code error;
    if (fs::create_directory(path_, error)) fs::permissions(path_, fs::perms::owner_all, error);
    if (error) fail_to_write(destination, error.value());
  }
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder() {
    std::error_code ignored;
    fs::remove_all(path_, ignored);
  }

  const fs::path& path() const { return path_; }

 private:
  fs::path path_;
};

GdalHandle geometry_of(OGRwkbGeometryType type, const MapLine& points) {
  GdalHandle line = own_geometry(gdal().OGR_G_CreateGeometry(type));
  for (const MapPoint point : points) gdal().OGR_G_AddPoint_2D(line.get(), point.lon, point.lat);
  return line;
}

GdalHandle geometry_of(OGRwkbGeometryType type, const std::vector<MapLine>& lines) {
  GdalHandle whole = own_geometry(gdal().OGR_G_CreateGeometry(type));
  for (const MapLine& line : lines)
    gdal().OGR_G_AddGeometryDirectly(
        whole.get(), geometry_of(type == wkbPolygon ? wkbLinearRing : wkbLineString, line).release());
  return whole;
}

GdalHandle geometry_of(const Shape& shape) {
  if (shape.lines.size() == 1) return geometry_of(wkbLineString, shape.lines.front());
  if (!shape.lines.empty()) return geometry_of(wkbMultiLineString, shape.lines);
  GdalHandle whole =
      own_geometry(shape.areas.empty() ? nullptr : gdal().OGR_G_CreateGeometry(wkbMultiPolygon));
  for (const std::vector<MapLine>& area : shape.areas)
    gdal().OGR_G_AddGeometryDirectly(whole.get(), geometry_of(wkbPolygon, area).release());
  return whole;
}

template <class Test>
bool holds_for_all(const Column& column, Test test) {
  for (std::size_t row = 0; row < column.size(); ++row) {
    if (!column.is_blank(row) && !test(row)) return false;
  }
  return true;
}

class GdalSink final : public TableSink {
 public:
  GdalSink(const fs::path& path, const fs::path& destination, const GdalFormat& format)
      : path_(path), destination_(destination), format_(format), folder_(path, destination) {
    require_gdal(destination, format);
    if (is_workbook()) workbook_.emplace(format.usual_ending());
  }
  ~GdalSink() override {
    if (!dataset_) return;
    const GdalSession keeps_gdal_quiet(destination_, format_);
    dataset_.reset();
  }

  // GDAL holds a whole workbook in memory anyway, and its columns' types depend on all their cells.
  std::size_t most_rows() const override { return is_workbook() ? 1'048'575 : 0; }

  void write(const TableRows& rows) override {
    const GdalSession session(destination_, format_);
    if (most_rows() > 0 && rows.size() > most_rows())
      refuse(fmt::format("over {} rows below its header", most_rows()));
    if (!dataset_) create(rows, session);
    for (std::size_t row = 0; row < rows.size(); ++row) {
      const GdalHandle feature = own_feature(gdal().OGR_F_Create(gdal().OGR_L_GetLayerDefn(layer_)));
      for (std::size_t field = 0; field < types_.size(); ++field) {
        if (!rows.columns[field].is_blank(row)) set_field(feature.get(), field, rows.columns[field], row);
      }
      check_shape(has_shapes_ ? rows.shapes[row] : Shape{});
      if (has_shapes_)
        gdal().OGR_F_SetGeometryDirectly(feature.get(), geometry_of(rows.shapes[row]).release());
      check(session, gdal().OGR_L_CreateFeature(layer_, feature.get()) == OGRERR_NONE);
    }
  }

  void close() override {
    const GdalSession session(destination_, format_);
    check(session, !is("GPKG") || gdal().GDALDatasetCommitTransaction(dataset_.get()) == OGRERR_NONE);
    dataset_.reset();
    check(session, true);
    if (workbook_) {
      TextFile target(path_, destination_);
      target.write(workbook_->bytes());
      return target.close();
    }
    const std::vector<fs::path> made = companions_of(scratch_file());
    const std::vector<fs::path> wanted = companions_of(destination_);
    for (std::size_t index = 0; index < made.size(); ++index) {
      std::error_code ignored;
      if (!fs::exists(made[index])) {
        fs::remove(wanted[index], ignored);  // an older file's index would not fit
        continue;
      }
      PendingFile companion(wanted[index], {.access = FileAccess::of(path_)});
      copy(made[index], companion.temporary());
      companion.publish();
    }
    copy(scratch_file(), path_);
  }

 private:
  bool is(std::string_view driver) const { return format_.is(driver); }
  bool is_shapefile() const { return is("ESRI Shapefile"); }
  bool is_workbook() const { return format_.sort == GdalFormat::Sort::workbook; }
  fs::path scratch_file() const { return folder_.path() / fmt::format("table{}", format_.usual_ending()); }

  [[noreturn]] void refuse(std::string_view what) const {
    throw InputError(fmt::format("{}: {} cannot hold {}; write {} instead", destination_.string(),
                                 format_.name, what,
                                 is_shapefile()                          ? "a GeoPackage (.gpkg)"
                                 : format_.sort == GdalFormat::Sort::map ? "GeoJSON"
                                                                         : "CSV"));
  }

  // GDAL warns where it changes a value.
  void check(const GdalSession& session, bool has_succeeded) const {
    if (!has_succeeded || !session.failure.empty())
      throw IoError(fmt::format("{}: cannot write: {}", destination_.string(), session.failure));
    if (!session.warnings.empty()) refuse("this table (" + session.warnings.front() + ")");
  }

  // Into the file that is there, which has the right permissions.
  void copy(const fs::path& from, const fs::path& to) const {
    std::ifstream source(from, std::ios::binary);
    if (!source) throw IoError(destination_.string() + ": cannot write: GDAL has made no file");
    TextFile target(to, destination_);
    std::vector<char> buffer(std::size_t{1} << 20);
    while (source.read(buffer.data(), std::ssize(buffer)).gcount() > 0)
      target.write({buffer.data(), static_cast<std::size_t>(source.gcount())});
    target.close();
  }

  OGRFieldType type_for(const Column& column) const {
    const auto is_local_date = [&](std::size_t row) {
      const std::optional<Value> date = parse_date(column.texts[row], DateOrder::unknown);
      return date && date->form == Value::Form::local_date && date->number >= 0;
    };
    if (column.type == CellType::text)
      return is_workbook() && column.formats_times && holds_for_all(column, is_local_date) ? OFTDateTime
                                                                                           : OFTString;
    // A spreadsheet's numbers are finite and have 15 digits.
    if (column.type == CellType::real)
      return !is_workbook() ||
                     holds_for_all(column, [&](std::size_t row) { return std::isfinite(column.reals[row]); })
                 ? OFTReal
                 : OFTString;
    const auto is_short = [&](std::size_t row) {
      return std::abs(column.integers[row]) < 1'000'000'000'000'000;
    };
    if (column.type == CellType::unsigned_integer) return OFTString;
    return !is_workbook() || holds_for_all(column, is_short) ? OFTInteger64 : OFTString;
  }

  void create(const TableRows& rows, const GdalSession& session) {
    has_shapes_ = !rows.shapes.empty() && !is_workbook();
    has_areas_ = std::any_of(rows.shapes.begin(), rows.shapes.end(),
                             [](const Shape& shape) { return !shape.areas.empty(); });
    dataset_ = own_dataset(
        gdal().GDALCreate(gdal().GDALGetDriverByName(format_.driver),
                          (workbook_ ? workbook_->name() : plain_name_for_gdal(scratch_file())).c_str(), 0, 0,
                          0, GDT_Unknown, nullptr));
    check(session, dataset_ != nullptr);
    std::vector<const char*> options;
    if (is("GPKG")) options = {"FID=_fid", "GEOMETRY_NAME=_geometry"};
    if (is("FlatGeobuf")) options = {"SPATIAL_INDEX=NO"};  // it would reorder the rows
    if (is_shapefile()) options = {"ENCODING=UTF-8", "DBF_DATE_LAST_UPDATE=2000-01-01"};
    options.push_back(nullptr);
    OGRwkbGeometryType shapes = has_shapes_ ? wkbUnknown : wkbNone;
    if (is_shapefile()) shapes = has_areas_ ? wkbPolygon : wkbLineString;
    std::string name = destination_.stem().string();
    const auto suits_any_format = [](char letter) {
      return is_letter(letter) || is_digit(letter) || letter == '_';
    };
    if (name.size() > 31 || !is_letter(name[0]) || name.starts_with("gpkg") ||
        !std::all_of(name.begin(), name.end(), suits_any_format))
      name = "table";
    layer_ = gdal().GDALDatasetCreateLayer(dataset_.get(), name.c_str(),
                                           has_shapes_ ? longitude_and_latitude().get() : nullptr, shapes,
                                           const_cast<char**>(options.data()));
    check(session, layer_ != nullptr);
    for (const Column& column : rows.columns) add_field(column, rows, session);
    if (is("GPKG")) gdal().GDALDatasetStartTransaction(dataset_.get(), 0);
  }

  void add_field(const Column& column, const TableRows& rows, const GdalSession& session) {
    // Without its underscores, a name still means the same to pathmill.
    constexpr std::size_t longest_in_shapefile = 10;
    std::string name = column.name;
    if (is_shapefile() && name.size() > longest_in_shapefile) std::erase(name, '_');
    if (is_shapefile() && name.size() > longest_in_shapefile)
      refuse("the name " + in_quotes(column.name) + ", of over 10 bytes");
    for (std::size_t other = 0; other < types_.size() && (is_shapefile() || is("GPKG")); ++other) {
      if (lower_case(rows.columns[other].name) == lower_case(column.name))
        refuse("two columns called " + in_quotes(column.name));
    }
    types_.push_back(type_for(column));
    const GdalHandle field(gdal().OGR_Fld_Create(name.c_str(), types_.back()), gdal().OGR_Fld_Destroy);
    if (is_shapefile() && types_.back() == OFTReal) {
      gdal().OGR_Fld_SetWidth(field.get(), 40);
      gdal().OGR_Fld_SetPrecision(field.get(), 20);
    }
    check(session, gdal().OGR_L_CreateField(layer_, field.get(), 0) == OGRERR_NONE);
  }

  void check_shape(const Shape& shape) const {
    if (is_shapefile() && !(has_areas_ ? shape.lines.empty() : shape.areas.empty()))
      refuse("both lines and areas");
    // GDAL leaves such a row out.
    if (is("FlatGeobuf") && shape.lines.empty() && shape.areas.empty())
      refuse("a row without a place, such as a query without a route");
  }

  void check_text(const Column& column, std::string_view text) const {
    const auto is_control = [](char letter) {
      return letter >= 0 && letter < ' ' && letter != '\t' && letter != '\n';
    };
    const std::size_t most_bytes = is_shapefile() ? 254 : is("XLSX") ? 32767 : text.size();
    // GDAL writes a text that starts with of:= as a formula.
    const bool is_changed = text.size() > most_bytes || (is("ODS") && text.starts_with("of:=")) ||
                            (is_workbook() && std::any_of(text.begin(), text.end(), is_control));
    if (is_changed)
      refuse(fmt::format("the text {} of the column {}", in_quotes(text), in_quotes(column.name)));
  }

  void set_field(OGRFeatureH feature, std::size_t field, const Column& column, std::size_t row) const {
    const int index = static_cast<int>(field);
    if (types_[field] == OFTString || types_[field] == OFTDateTime) {
      const std::string text = column.spelling(row);
      check_text(column, text);
      return gdal().OGR_F_SetFieldString(feature, index, text.c_str());
    }
    if (column.type != (types_[field] == OFTReal ? CellType::real : CellType::integer))
      refuse("both numbers and texts in the column " + in_quotes(column.name));
    // Longer integers would come back as rounded reals.
    if (is_shapefile() && column.type == CellType::integer && column.spelling(row).size() > 18)
      refuse(fmt::format("the number {} of the column {}", column.integers[row], in_quotes(column.name)));
    if (column.type == CellType::integer)
      return gdal().OGR_F_SetFieldInteger64(feature, index, column.integers[row]);
    const double number = column.reals[row];
    if (is_shapefile() && number != 0 && !(std::abs(number) > 1e-9 && std::abs(number) < 1e18))
      refuse(fmt::format("the number {} of the column {}", number, in_quotes(column.name)));
    gdal().OGR_F_SetFieldDouble(feature, index, number);
  }

  fs::path path_;
  fs::path destination_;
  const GdalFormat& format_;
  ScratchFolder folder_;
  std::optional<MemoryFile> workbook_;
  GdalHandle dataset_{nullptr, nullptr};
  OGRLayerH layer_ = nullptr;
  std::vector<OGRFieldType> types_;
  bool has_shapes_ = false;
  bool has_areas_ = false;
};

}  // namespace

std::unique_ptr<TableSink> make_gdal_sink(const fs::path& path, const fs::path& destination,
                                          const GdalFormat& format) {
  return std::make_unique<GdalSink>(path, destination, format);
}

}  // namespace pathmill
