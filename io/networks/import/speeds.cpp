#include "io/networks/import/speeds.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tables/cells/number_text.hpp"
#include "io/tables/words.hpp"

namespace pathmill {

double metres_per_second_in(std::string_view speed_unit) {
  const std::string key = name_key(speed_unit);
  if (is_one_of(key, "kmh kph kmph kmhr")) return 1000.0 / 3600;
  if (is_one_of(key, "mph mih")) return 1609.344 / 3600;
  return is_one_of(key, "ms mps") ? 1 : 0;
}

std::string unit_of_speed(const Table& table, std::size_t column) {
  const std::string key = name_key(table.names[column]);
  return table.units[column].empty() && key.starts_with("speed") ? key.substr(5) : table.units[column];
}

SpeedConverter::SpeedConverter(Importer& importer, const Table& table, std::string length_unit,
                               std::string speed_unit, bool may_set_unit) {
  if (!importer.options.length_unit.empty()) length_unit = importer.options.length_unit;
  if (!importer.options.speed_unit.empty()) speed_unit = importer.options.speed_unit;
  if (speed_unit.empty() && importer.named.is_from_osm) speed_unit = "km/h";
  if (metres_in(length_unit) == 0 || metres_per_second_in(speed_unit) == 0) {
    table.refuse(
        "times from lengths and speeds need their units; give --length-unit (m, km, ft or mi) and "
        "--speed-unit (km/h, mph or m/s)");
  }
  if (!importer.scale.has_unit()) {
    if (!may_set_unit) table.refuse(fmt::format("its speeds {}", TimeScale::needs_unit));
    importer.scale.set_unit("s");
  }
  factor_ = importer.scale.to_units(metres_in(length_unit) / metres_per_second_in(speed_unit));
  kmh_ = metres_per_second_in(speed_unit) / metres_per_second_in("km/h");
  if (const auto top = importer.options.max_speed ? importer.options.max_speed : importer.named.top_speed)
    top_speed_ = *top / kmh_;
  importer.named.length_unit = length_unit;
  importer.has_used_speeds = true;
  importer.note(
      fmt::format("{}: times are lengths in {} over speeds in {}", table.label, length_unit, speed_unit));
}

double SpeedConverter::in_kmh(double speed) const { return tidy_decimal(std::min(speed, top_speed_) * kmh_); }

double SpeedConverter::time_of(double length, double speed) const {
  return speed > 0 && std::isfinite(length) ? tidy_decimal(length / std::min(speed, top_speed_) * factor_)
                                            : INFINITY;
}

}  // namespace pathmill
