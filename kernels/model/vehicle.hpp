// A vehicle's class and size, as the limits of roads measure it.
#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

namespace pathmill {

enum class Vehicle : std::uint8_t { car, lorry };
inline constexpr auto vehicle_names = std::to_array<std::string_view>({"car", "lorry"});
constexpr std::span<const std::string_view> names_of(Vehicle /*any*/) { return vehicle_names; }

// Lengths are in metres and weights in tonnes. Dangerous goods count as a size of 1, and their ban as a limit
// of 0.
enum class Dimension : std::uint8_t { height, width, length, weight, axle_load, hazmat };

struct DimensionNames {
  Dimension dimension;
  std::string_view in_rules;  // as in weight>7.5
  std::string_view column;    // of the edges, with its limit
  std::string_view other_columns;
  std::string_view unit;
};

inline constexpr auto dimensions = std::to_array<DimensionNames>({
    {Dimension::height, "height", "maxheight", "heightlimit clearance", "m"},
    {Dimension::width, "width", "maxwidth", "widthlimit", "m"},
    {Dimension::length, "length", "maxlength", "lengthlimit", "m"},
    {Dimension::weight, "weight", "maxweight", "weightlimit", "t"},
    {Dimension::axle_load, "axleload", "maxaxleload", "axleloadlimit", "t"},
    {Dimension::hazmat, "hazmat", "hazmat", "", ""},
});

// A value for each dimension.
template <class T>
struct ByDimension : std::array<T, dimensions.size()> {
  constexpr T& operator[](Dimension dimension) { return this->at(static_cast<std::size_t>(dimension)); }
  constexpr const T& operator[](Dimension dimension) const {
    return this->at(static_cast<std::size_t>(dimension));
  }
};

// 0 passes every limit.
using VehicleSize = ByDimension<double>;

// What a row has that says nothing of its size. The lorry is the largest that the European Union allows
// everywhere.
constexpr VehicleSize usual_size(Vehicle vehicle) {
  return vehicle == Vehicle::car ? VehicleSize{{2, 1.9, 4.8, 2, 1.2, 0}}
                                 : VehicleSize{{4, 2.55, 16.5, 40, 11.5, 0}};
}

}  // namespace pathmill
