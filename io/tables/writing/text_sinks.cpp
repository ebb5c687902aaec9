#include "io/tables/writing/text_sinks.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>
#include <utility>
#include <vector>

#include "io/files/text_file.hpp"
#include "io/tables/cells/csv_cell.hpp"

namespace pathmill {
namespace {

void append_numeric_cell(std::string& text, const Column& column, std::size_t row) {
  if (column.type == CellType::real) return append_csv_number(text, column.reals[row]);
  if (column.type == CellType::unsigned_integer) {
    text += column.spelling(row);
  } else if (!column.is_blank(row)) {
    const fmt::format_int digits(column.integers[row]);
    text.append(digits.data(), digits.size());
  }
}

// Spells the texts of one column. A run of equal ones, such as statuses, is checked for quotes only once.
class CsvTexts {
 public:
  const std::string& formatted(std::string_view text) {
    if (spelled_.empty() || text != last_) {
      spelled_.clear();
      append_csv_text(spelled_, last_ = text);
    }
    return spelled_;
  }

 private:
  std::string_view last_;
  std::string spelled_;
};

class CsvSink final : public TableSink {
 public:
  CsvSink(const std::filesystem::path& path, const std::filesystem::path& shown_as) : file_(path, shown_as) {}

  void write(const TableRows& rows) override {
    text_.clear();
    if (!std::exchange(has_header_, true)) {
      for (const Column& column : rows.columns) {
        append_csv_text(text_, column.name);
        text_ += ',';
      }
      text_.back() = '\n';
    }
    std::vector<CsvTexts> texts(rows.columns.size());
    for (std::size_t row = 0, count = rows.size(); row < count; ++row) {
      for (std::size_t place = 0; place < texts.size(); ++place) {
        const Column& column = rows.columns[place];
        if (column.type != CellType::text) {
          append_numeric_cell(text_, column, row);
        } else if (column.formats_times) {
          text_ += column.texts[row];
        } else {
          text_ += texts[place].formatted(column.texts[row]);
        }
        text_ += ',';
      }
      text_.back() = '\n';
    }
    file_.write(text_);
  }

  void close() override { file_.close(); }

 private:
  TextFile file_;
  std::string text_;
  bool has_header_ = false;
};

class GeoJsonSink final : public TableSink {
 public:
  GeoJsonSink(const std::filesystem::path& path, const std::filesystem::path& shown_as)
      : file_(path, shown_as) {
    file_.write(R"({"type":"FeatureCollection","features":[)");
  }

  void write(const TableRows& rows) override {
    text_.clear();
    for (std::size_t row = 0; row < rows.size(); ++row, ++feature_count_) {
      // Without an id of its own, GDAL takes the property `id` for one, which the rows of a front share.
      text_ += fmt::format(R"({}{{"type":"Feature","id":{},"properties":{{)",
                           feature_count_ == 0 ? "\n" : ",\n", feature_count_);
      for (const Column& column : rows.columns) add_property(column, row);
      text_.back() = '}';
      text_ += R"(,"geometry":)";
      rows.shapes.empty() ? add_geometry({}) : add_geometry(rows.shapes[row]);
      text_ += '}';
    }
    file_.write(text_);
  }

  void close() override {
    file_.write("\n]}\n");
    file_.close();
  }

 private:
  void add_text(std::string_view text) {
    text_ += nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
  }

  void add_property(const Column& column, std::size_t row) {
    add_text(column.name);
    text_ += ':';
    if (column.is_blank(row) || (column.type == CellType::real && std::isinf(column.reals[row]))) {
      text_ += "null";
    } else if (column.type == CellType::text || column.type == CellType::unsigned_integer) {
      add_text(column.spelling(row));  // GIS programs have no unsigned 64-bit integers
    } else {
      append_numeric_cell(text_, column, row);
    }
    text_ += ',';
  }

  void add_coordinates(MapPoint point) {
    text_ += '[';
    append_csv_number(text_, point.lon);
    text_ += ',';
    append_csv_number(text_, point.lat);
    text_ += ']';
  }

  template <class Part>
  void add_coordinates(const std::vector<Part>& parts) {
    text_ += '[';
    for (const Part& part : parts) {
      if (&part != parts.data()) text_ += ',';
      add_coordinates(part);
    }
    text_ += ']';
  }

  void add_geometry(const Shape& shape) {
    const auto add = [&](std::string_view type, const auto& coordinates) {
      text_ += fmt::format(R"({{"type":"{}","coordinates":)", type);
      add_coordinates(coordinates);
      text_ += '}';
    };
    if (!shape.areas.empty()) return add("MultiPolygon", shape.areas);
    if (shape.lines.size() > 1) return add("MultiLineString", shape.lines);
    if (shape.lines.size() == 1) return add("LineString", shape.lines.front());
    text_ += "null";
  }

  TextFile file_;
  std::string text_;
  std::uint64_t feature_count_ = 0;
};

}  // namespace

std::unique_ptr<TableSink> make_csv_sink(const std::filesystem::path& path,
                                         const std::filesystem::path& shown_as) {
  return std::make_unique<CsvSink>(path, shown_as);
}

std::unique_ptr<TableSink> make_geojson_sink(const std::filesystem::path& path,
                                             const std::filesystem::path& shown_as) {
  return std::make_unique<GeoJsonSink>(path, shown_as);
}

}  // namespace pathmill
