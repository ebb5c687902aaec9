#include "reports/export/driver_sheet.hpp"

#include <fmt/format.h>

#include <cmath>
#include <numbers>

#include "io/files/errors.hpp"
#include "io/tables/table.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

VertexId start_of_step(const Answer& route, std::size_t step) {
  return step == 0 ? route.source : route.steps[step - 1].vertex;
}

bool turns_round(const Answer& route, std::size_t step) {
  return step > 0 && route.steps[step].vertex == start_of_step(route, step - 1);
}

}  // namespace

DriverSheet::DriverSheet(const NamedNetwork& named, const std::string& column)
    : network_(named.network), streets_(network_.edges ? network_.edges->columns.find(column) : nullptr) {
  if (streets_ == nullptr) {
    throw InputError(
        fmt::format("--by {}: the edges have no such column. Name one that 'pathmill info' lists, or add it "
                    "with --edge-columns.",
                    in_quotes(column)));
  }
  const Columns& columns = network_.edges.value().columns;
  if (const NamedColumn* ref = columns.find("ref");
      ref != nullptr && ref->is_text() && is_same_column_name(column, "name"))
    numbers_ = ref;
  if (const NamedColumn* length = columns.find("length");
      length != nullptr && !length->is_text() && length != streets_)
    lengths_ = length;
}

std::vector<std::string> DriverSheet::column_names() const {
  std::vector<std::string> names;
  if (!network_.vertices.lon.empty()) names.emplace_back("direction");
  const bool is_taken =
      is_one_of(streets_->name, "query id answer step from to row edge wait depart arrive direction steps");
  names.push_back((is_taken ? "edge_" : "") + streets_->name);
  if (lengths_ != nullptr) names.push_back(lengths_->name);
  names.emplace_back("steps");
  return names;
}

std::string_view DriverSheet::street_of(RowId row) const {
  const std::string_view name = streets_->is_text() ? streets_->text(index_of(row)) : "";
  return name.empty() && numbers_ != nullptr ? numbers_->text(index_of(row)) : name;
}

bool DriverSheet::starts_a_line(const Answer& route, std::size_t step) const {
  const RowId before = route.steps[step - 1].row;
  const RowId row = route.steps[step].row;
  if (turns_round(route, step) || street_of(before) != street_of(row)) return true;
  if (streets_->is_text() || (streets_->is_blank(index_of(before)) && streets_->is_blank(index_of(row))))
    return false;
  return streets_->numbers[index_of(before)] != streets_->numbers[index_of(row)];
}

std::string_view DriverSheet::turn_onto(const Answer& route, std::size_t step) const {
  if (step == 0) return "start";
  if (turns_round(route, step)) return "turn round";
  const VertexTable& places = network_.vertices;
  constexpr double degree = std::numbers::pi / 180;
  const auto bearing = [&](std::size_t of_step) {
    const VertexId from = start_of_step(route, of_step);
    const VertexId to = route.steps[of_step].vertex;
    const double east =
        std::remainder(places.lon[to] - places.lon[from], 360) * std::cos(places.lat[from] * degree);
    return std::atan2(east, places.lat[to] - places.lat[from]) / degree;
  };
  const double clockwise = std::remainder(bearing(step) - bearing(step - 1), 360);
  if (std::isnan(clockwise)) return "";
  if (std::abs(clockwise) < 20) return "straight on";
  if (std::abs(clockwise) < 50) return clockwise > 0 ? "bear right" : "bear left";
  return clockwise > 0 ? "right" : "left";
}

void DriverSheet::write(TableWriter& writer, const Answer& route, std::size_t first, std::size_t last) const {
  if (!network_.vertices.lon.empty()) writer.text(turn_onto(route, first));
  const RowId row = route.steps[first].row;
  streets_->is_text() || streets_->is_blank(index_of(row)) ? writer.text(street_of(row))
                                                           : writer.number(streets_->numbers[index_of(row)]);
  if (lengths_ != nullptr) {
    double length = 0;
    for (std::size_t step = first; step < last; ++step)
      length += lengths_->numbers[index_of(route.steps[step].row)] * route.share_of_step(step);
    writer.number(std::round(length * 1e6) / 1e6);
  }
  writer.count(last - first);
}

}  // namespace pathmill
