#include "io/tables/writing/table_writer.hpp"

#include <fmt/format.h>

#include <stdexcept>
#include <utility>

#include "io/files/errors.hpp"
#include "io/tables/gdal/gdal_formats.hpp"
#include "io/tables/writing/text_sinks.hpp"

namespace pathmill {
namespace {

const GdalFormat* format_written_by_gdal(const std::filesystem::path& path) {
  const GdalFormat* const format = gdal_format_of(path);
  return format != nullptr && format->is("GeoJSON") ? nullptr : format;
}

}  // namespace

bool names_a_map(const std::filesystem::path& path) {
  const GdalFormat* const format = gdal_format_of(path);
  return (format != nullptr && format->sort == GdalFormat::Sort::map) ||
         lower_case_ending(path) == ".geoparquet";
}

bool names_a_table(const std::filesystem::path& path) {
  // A workbook with macros is only read.
  return lower_case_ending(path) == ".csv" ||
         (gdal_format_of(path) != nullptr && lower_case_ending(path) != ".xlsm");
}

void require_table_name(const std::filesystem::path& path) {
  if (!names_a_table(path)) {
    throw InputError(
        fmt::format("{}: no table is written under such a name. Give one that ends in .csv, .xlsx, .ods, "
                    ".parquet, .geojson, .gpkg, .shp or .fgb.",
                    path.string()));
  }
  if (const GdalFormat* const format = format_written_by_gdal(path)) check_gdal_output(path, *format);
}

TableWriter::TableWriter(const std::vector<std::string>& names) {
  for (const std::string& name : names) rows_.columns.emplace_back(name);
}

TableWriter::TableWriter(const std::filesystem::path& path, const std::filesystem::path& destination,
                         const std::vector<std::string>& names)
    : TableWriter(names) {
  require_table_name(destination);
  const GdalFormat* const format = format_written_by_gdal(destination);
  sink_ = format != nullptr          ? make_gdal_sink(path, destination, *format)
          : names_a_map(destination) ? make_geojson_sink(path, destination)
                                     : make_csv_sink(path, destination);
}

TableWriter& TableWriter::text(std::string_view text) {
  next().add_text(text);
  buffered_bytes_ += text.size();
  return *this;
}

TableWriter& TableWriter::number(double number) {
  next().add_real(number);
  return *this;
}

TableWriter& TableWriter::integer(std::int64_t bits, CellType type) {
  if (bits == missing_integer && type == CellType::integer) return text(std::to_string(bits));
  next().add_integer(bits, type);
  return *this;
}

TableWriter& TableWriter::blank() {
  next().add_blank();
  return *this;
}

TableWriter& TableWriter::id(const IdColumn& ids, std::size_t row) {
  if (ids.is_text()) return text(ids.texts[row]);
  if (ids.is_blank(row)) return blank();
  return integer(ids.integers[row],
                 ids.form == IdForm::integer ? CellType::integer : CellType::unsigned_integer);
}

TableWriter& TableWriter::instant(Instant instant, TimeForm form, const TimeFrame& frame) {
  if (std::isnan(instant.value)) return blank();
  if (form == TimeForm::number) return number(instant.value);
  rows_.columns.at(cell_count_).formats_times = true;
  return text(format_instant(instant, form, frame));
}

TableWriter& TableWriter::cell(const Column& column, std::size_t row) {
  rows_.columns.at(cell_count_).formats_times |= column.formats_times;
  if (column.type == CellType::real) return number(column.reals[row]);
  if (column.is_blank(row)) return blank();
  return column.type == CellType::text ? text(column.texts[row]) : integer(column.integers[row], column.type);
}

void TableWriter::end_row(Shape shape) {
  for (const MapLine& line : shape.lines) buffered_bytes_ += line.size() * sizeof(MapPoint);
  for (const std::vector<MapLine>& area : shape.areas)
    buffered_bytes_ += area.front().size() * sizeof(MapPoint);
  rows_.shapes.push_back(std::move(shape));
  end_row();
}

void TableWriter::end_row() {
  if (std::exchange(cell_count_, 0) != rows_.columns.size())
    throw std::logic_error("a row of a table lacks some of its cells");
  ++row_count_;
  constexpr std::size_t block_bytes = 1 << 19;
  buffered_bytes_ += rows_.columns.size() * sizeof(double);
  if (!sink_ || buffered_bytes_ < block_bytes || row_count_ <= sink_->most_rows()) return;
  sink_->write(rows_);
  for (Column& column : rows_.columns) column.clear();
  rows_.shapes.clear();
  buffered_bytes_ = 0;
}

void TableWriter::close() {
  if (!sink_) return;
  sink_->write(rows_);
  sink_->close();
  sink_.reset();
}

void write_rows(TableWriter& writer, const TableRows& rows) {
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (const Column& column : rows.columns) writer.cell(column, row);
    rows.shapes.empty() ? writer.end_row() : writer.end_row(rows.shapes[row]);
  }
}

std::vector<std::string> names_of(const TableRows& rows) {
  std::vector<std::string> names;
  names.reserve(rows.columns.size());
  for (const Column& column : rows.columns) names.push_back(column.name);
  return names;
}

}  // namespace pathmill
