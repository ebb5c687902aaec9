// The numbers in OpenStreetMap's tags, in the units that its wiki lists. Each is NaN if the text gives none.
#pragma once

#include <string_view>

#include "kernels/model/vehicle.hpp"

namespace pathmill {

double speed_in_kmh(std::string_view text);         // "50", "30 mph", "DE:rural", "DE:zone30"
double duration_in_seconds(std::string_view text);  // "20" (minutes), "01:20", "01:20:30", "PT1H20M"
double power_in_kw(std::string_view text);          // "22 kW", "50kVA", "3700 W"; of a list the greatest

// A length in metres or a weight in tonnes: "3.8 m", "12'6\"", "3m80", "7,5t", "6t mgw", "3500 kg", "6000
// lbs".
double size_in_text(Dimension dimension, std::string_view text);

// The limit that a sign sets. Of a list the least counts, and of `3.5|4.2` for two lanes the greater. Only a
// word such as `none` lifts it. Any other text that cannot be read, such as `below_default`, lets just a car
// pass.
double limit_in_text(Dimension dimension, std::string_view text);

}  // namespace pathmill
