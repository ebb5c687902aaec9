#include "reports/export/feature_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "io/tables/cells/csv_cell.hpp"

namespace pathmill {
namespace {

void append_json_text(std::string& json, std::string_view text) {
  json += nlohmann::json(text).dump(-1, ' ', false, nlohmann::json::error_handler_t::replace);
}

}  // namespace

ExportCell ExportCell::of_number(double value) {
  ExportCell cell;
  append_csv_number(cell.spelling, value);
  return cell;
}

// GIS programs have no unsigned 64-bit integers, so those ids go as text.
ExportCell ExportCell::of_id(const IdColumn& ids, std::size_t row) {
  return {ids.text(row), ids.form != IdForm::integer};
}

ExportCell ExportCell::of_answers(const AnswerCells& cells, std::size_t row) {
  const AnswerType type = cells.column().type;
  return {cells.text(row), type != AnswerType::integer && type != AnswerType::real};
}

ExportCell ExportCell::of_instant(const AnswerView& view, std::size_t row, double instant) {
  return {view.spell_instant(row, instant), view.time_form_of(row) != TimeForm::number};
}

FeatureWriter::FeatureWriter(const std::filesystem::path& path, std::vector<std::string> names,
                             const VertexTable* coordinates)
    : pending_(path), file_(pending_.temporary(), path), names_(std::move(names)), coordinates_(coordinates) {
  if (coordinates_ != nullptr) {
    text_ = R"({"type":"FeatureCollection","features":[)";
    return;
  }
  for (const std::string& name : names_) {
    append_csv_text(text_, name);
    text_ += &name == &names_.back() ? '\n' : ',';
  }
}

void FeatureWriter::add(std::span<const ExportCell> cells, std::span<const VertexId> line, LineTrim trim) {
  if (coordinates_ == nullptr) {
    add_csv_row(cells);
  } else {
    start_feature(cells);
    add_geometry(line, trim);
    text_ += '}';
  }
  end_row();
}

void FeatureWriter::add_area(std::span<const ExportCell> cells, const std::vector<Polygon>& polygons) {
  start_feature(cells);
  const nlohmann::ordered_json area{{"type", "MultiPolygon"}, {"coordinates", polygons}};
  text_ += R"(,"geometry":)" + (polygons.empty() ? "null" : area.dump()) + '}';
  end_row();
}

void FeatureWriter::end_row() {
  ++row_count_;
  constexpr std::size_t bytes_worth_a_write = 1 << 16;
  if (text_.size() < bytes_worth_a_write) return;
  file_.write(text_);
  text_.clear();
}

void FeatureWriter::add_csv_row(std::span<const ExportCell> cells) {
  for (const ExportCell& cell : cells) {
    if (cell.is_text) {
      append_csv_text(text_, cell.spelling);
    } else {
      text_ += cell.spelling;
    }
    text_ += ',';
  }
  text_.back() = '\n';
}

void FeatureWriter::start_feature(std::span<const ExportCell> cells) {
  // Without an id of its own, GDAL takes the property `id` for one, which the rows of a front share.
  text_ += fmt::format(R"({}{{"type":"Feature","id":{},)", row_count_ == 0 ? "\n" : ",\n", row_count_);
  text_ += R"("properties":{)";
  for (std::size_t index = 0; index < cells.size(); ++index) {
    const ExportCell& cell = cells[index];
    append_json_text(text_, names_[index]);
    text_ += ':';
    if (cell.spelling.empty() || (!cell.is_text && cell.spelling.ends_with("inf"))) {
      text_ += "null";
    } else if (cell.is_text) {
      append_json_text(text_, cell.spelling);
    } else {
      text_ += cell.spelling;
    }
    text_ += ',';
  }
  text_.back() = '}';
}

// A line needs two points, so a route that stays where it is has the same one twice.
void FeatureWriter::add_geometry(std::span<const VertexId> line, LineTrim trim) {
  std::vector<VertexId> placed(line.begin(), line.end());
  const auto lacks_a_place = [this](VertexId vertex) {
    return std::isnan(coordinates_->lon[vertex] + coordinates_->lat[vertex]);
  };
  if (std::erase_if(placed, lacks_a_place) > 0) ++incomplete_line_count_;
  if (line.size() == 1 && placed.size() == 1) placed.push_back(line.front());
  if (placed.size() < 2) {
    text_ += R"(,"geometry":null)";
    return;
  }
  std::vector<MapPoint> points;
  points.reserve(placed.size());
  for (const VertexId vertex : placed)
    points.push_back({coordinates_->lon[vertex], coordinates_->lat[vertex]});
  text_ += R"(,"geometry":)";
  append_line(text_, points, trim);
}

void FeatureWriter::publish() {
  if (coordinates_ != nullptr) text_ += "\n]}\n";
  file_.write(text_);
  file_.close();
  pending_.publish();
}

}  // namespace pathmill
