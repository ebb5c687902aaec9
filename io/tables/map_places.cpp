#include "io/tables/map_places.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

#include "io/tables/column_names.hpp"

namespace pathmill {
namespace {

std::vector<double> degrees_at_ends(const Polylines& places, double MapPoint::*axis, bool is_start) {
  std::vector<double> degrees(places.size(), NAN);
  for (std::size_t row = 0; row < places.size(); ++row) {
    if (!places[row].empty()) degrees[row] = (is_start ? places[row].front() : places[row].back()).*axis;
  }
  return degrees;
}

double degrees_in(std::string cell) {
  std::replace(cell.begin(), cell.end(), ',', '.');
  double degrees = NAN;
  std::from_chars(cell.data(), cell.data() + cell.size(), degrees);
  return degrees;
}

// The point takes the place of the column, which may be rounded.
void add_axis(MemoryTable& table, const std::string& role, std::string_view others,
              std::vector<double> degrees) {
  if (const std::optional<std::size_t> column = ColumnFinder(table).take(role, others)) {
    constexpr double rounding = 1e-3;
    table.scan({*column}, [&](const Block& block) {
      for (std::size_t row = 0; row < block.size; ++row) {
        const std::string cell = block.columns[*column].spelling(row);
        double& own = degrees[block.place(row)];
        const double written = cell.empty() ? own : degrees_in(cell);
        if (std::isnan(own)) own = written;
        if (!(std::abs(written - own) > rounding)) continue;
        table.refuse(
            block, row, *column,
            fmt::format(
                "it says {}, and the row's point lies at {:.5f}; leave out the column, or the points, "
                "with --ignore {} or --ignore geometry",
                cell, own, table.names[*column]));
      }
      return true;
    });
    table.names[*column].clear();
  }
  table.add(role, std::move(degrees));
}

}  // namespace

bool ignores_places(const std::vector<std::string>& ignored) {
  return std::ranges::any_of(ignored, [](const std::string& name) { return name_key(name) == "geometry"; });
}

void add_columns_of_places(MemoryTable& table) {
  const std::shared_ptr<const Polylines> places = std::exchange(table.lines, {});
  if (!places || places->empty()) return;
  bool are_points = true;
  for (std::size_t row = 0; row < places->size(); ++row) are_points &= (*places)[row].size() <= 1;
  if (are_points) {
    add_axis(table, "lon", "longitude lng long", degrees_at_ends(*places, &MapPoint::lon, true));
    add_axis(table, "lat", "latitude", degrees_at_ends(*places, &MapPoint::lat, true));
    return;
  }
  table.lines = places;
  const ColumnFinder finder(table);
  if (finder.has("source", usual::source) || finder.has("source_lon", "fromlon originlon")) return;
  for (const std::string end : {"source", "target"}) {
    table.add(end + "_lon", degrees_at_ends(*places, &MapPoint::lon, end == "source"));
    table.add(end + "_lat", degrees_at_ends(*places, &MapPoint::lat, end == "source"));
  }
}

}  // namespace pathmill
