// The classes of vehicle for which a map can be imported.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <string_view>

namespace pathmill {

enum class Vehicle : std::uint8_t { car, lorry };
inline constexpr auto vehicle_names = std::to_array<std::string_view>({"car", "lorry"});
constexpr std::span<const std::string_view> names_of(Vehicle /*any*/) { return vehicle_names; }

}  // namespace pathmill
