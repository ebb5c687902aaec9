// What the tags of OpenStreetMap's ways, nodes and relations mean for a car or a lorry.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/networks/osm/passage.hpp"

namespace pathmill {

inline constexpr double lorry_kmh = 80;  // unless a sign for lorries allows more

// Why a way with `highway` or a ferry route is left out.
enum class Omission : std::uint8_t { none, other_traffic, no_access, impassable, area, reversible };
inline constexpr auto omission_names =
    std::to_array<std::string_view>({"", "paths, tracks and unbuilt roads", "closed to this vehicle",
                                     "impassable", "areas", "one-way in changing directions"});

struct WayRules {
  struct Direction : Passage {
    double kmh = 0;
  };

  Omission omission = Omission::none;
  Direction forward = {};
  Direction backward = {};
  double ferry_seconds = NAN;  // for the whole way, in place of the speeds
  bool is_ferry = false;
  bool is_tunnel = false;
  bool has_speed_limit = false;  // otherwise the speed is that of the road's class
};

enum class RestrictionKind : std::uint8_t { unknown, no_u_turn, no, only };

// One sign of a restriction.
struct TurnSign {
  RestrictionKind kind = RestrictionKind::unknown;
  std::string rule;  // that says when and for whom it holds; empty if always
};

struct SpeedOptions {
  std::map<std::string, double, std::less<>> of_class;  // km/h, by `highway`
  double top = INFINITY;
};

class VehicleProfile {
 public:
  VehicleProfile(Vehicle vehicle, SpeedOptions speeds);

  static bool is_class_of_road(std::string_view name);  // a `highway` that vehicles may use, or `ferry`
  static bool is_road_or_ferry(const Tags& tags);
  WayRules way_rules(const Tags& tags) const;
  Passage node_rules(const Tags& tags) const;
  // For a relation of the type `restriction`. There are none if it is for other vehicles.
  std::vector<TurnSign> turn_signs(const Tags& tags) const;
  // Whether the vehicle may use a rest area, a car park or a charging station with these tags.
  bool may_use_site(const Tags& tags) const;

 private:
  // The access tags for the vehicle's classes, without the general `access`.
  bool names_class(const Tags& tags) const;
  std::vector<ConditionalValue> access_values(const Tags& tags, std::string_view direction) const;
  bool carries_vehicles(const Tags& tags) const;
  bool has_toll(const Tags& tags, std::string_view direction) const;
  double speed_limit(const Tags& tags, const std::string& direction) const;
  void add_one_way(const Tags& tags, WayRules& way) const;

  Vehicle vehicle_;
  SpeedOptions speeds_;
  std::vector<std::string_view> classes_;        // from the vehicle's own to the widest
  std::vector<std::string_view> limit_classes_;  // for which limits are signed
};

}  // namespace pathmill
