// Travel times from lengths and speeds.
#pragma once

#include <cmath>
#include <string>
#include <string_view>

#include "io/networks/import/importer.hpp"
#include "io/tables/cells/units.hpp"

namespace pathmill {

// 0 for an unknown unit.
double metres_per_second_in(std::string_view speed_unit);

// The unit that a column's name or its file tells, as "speed_kph" and "length (km)" do. May be empty.
std::string unit_of_speed(const Table& table, std::size_t column);

class SpeedConverter {
 public:
  // The options --length-unit and --speed-unit go before these units. Gives the network the time unit "s" if
  // it has none and `may_set_unit`.
  SpeedConverter(Importer& importer, const Table& table, std::string length_unit, std::string speed_unit,
                 bool may_set_unit);

  // In the network's unit. Infinite at speed 0. The vehicle's top speed caps `speed`.
  double time_of(double length, double speed) const;
  double in_kmh(double speed) const;

 private:
  double factor_ = 0;
  double kmh_ = 0;  // of a speed of 1
  double top_speed_ = INFINITY;
};

}  // namespace pathmill
