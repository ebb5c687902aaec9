#include "io/networks/osm/vehicle_profile.hpp"

#include <algorithm>
#include <set>
#include <utility>

#include "io/networks/rules/tag_values.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr double ferry_kmh = 15;
constexpr double opened_track_kmh = 10;

double class_speed(std::string_view highway) {
  constexpr std::array<std::pair<std::string_view, double>, 9> speeds{{
      {"motorway", 110},
      {"trunk", 90},
      {"primary", 70},
      {"secondary motorway_link", 60},
      {"tertiary trunk_link primary_link", 50},
      {"unclassified secondary_link tertiary_link", 40},
      {"residential road", 30},
      {"service", 15},
      {"living_street", 10},
  }};
  for (const auto& [classes, speed] : speeds) {
    if (is_one_of(highway, classes)) return speed;
  }
  return 0;
}

bool is_ferry(const Tags& tag) { return is_one_of(tag("route"), "ferry shuttle_train"); }

bool lets_vehicles_pass(const Tags& tag) {
  const std::string_view barrier = tag("barrier");
  if (barrier == "kerb") return tag("kerb") != "raised" || tag("highway") == "crossing";
  return barrier.empty() ||
         is_one_of(
             barrier,
             "no gate lift_gate swing_gate sliding_gate bump_gate hampshire_gate sally_port entrance arch "
             "toll_booth border_control checkpoint cattle_grid height_restrictor");
}

RestrictionKind kind_of_sign(std::string_view sign) {
  if (sign == "no_u_turn") return RestrictionKind::no_u_turn;
  if (sign.starts_with("no_")) return RestrictionKind::no;
  return sign.starts_with("only_") ? RestrictionKind::only : RestrictionKind::unknown;
}

// The times of a restriction as they were tagged before there were conditional tags. Empty if it has none.
std::string times_in_old_tags(const Tags& tag) {
  const auto range = [&](const std::string& what, std::string_view minutes) {
    std::string first(tag(what + "_on"));
    std::string last(tag(what + "_off"));
    for (std::string* const end : {&first, &last}) {
      if (!end->empty() && end->find(':') == std::string::npos) *end += minutes;
    }
    return first.empty() || last.empty() ? "" : first + "-" + last;
  };
  return std::string(trimmed(range("day", "") + " " + range("hour", ":00")));
}

// As in hov:lanes=designated|designated.
bool has_on_every_lane(const Tags& tag, std::string_view key, const std::string& direction,
                       std::string_view value) {
  const std::string both_ways = std::string(key) + ":lanes";
  const std::string_view lanes =
      tag(both_ways + ":" + direction).empty() ? tag(both_ways) : tag(both_ways + ":" + direction);
  return !lanes.empty() &&
         std::ranges::all_of(split_list(lanes, '|'), [&](const std::string& lane) { return lane == value; });
}

}  // namespace

VehicleProfile::VehicleProfile(Vehicle vehicle, SpeedOptions speeds)
    : vehicle_(vehicle),
      speeds_(std::move(speeds)),
      classes_{vehicle == Vehicle::lorry ? "hgv" : "motorcar", "motor_vehicle", "vehicle"},
      limit_classes_(classes_) {
  if (vehicle == Vehicle::lorry)
    limit_classes_ = {"hgv_articulated", "hgv", "goods", "motor_vehicle", "vehicle"};
}

bool VehicleProfile::names_class(const Tags& tags) const {
  return std::ranges::any_of(classes_, [&](std::string_view name) {
    return !tags(name).empty() || !tags(std::string(name) + ":conditional").empty();
  });
}

std::vector<ConditionalValue> VehicleProfile::access_values(const Tags& tags,
                                                            std::string_view direction) const {
  // A ban on vans holds for lorries too, though leave for vans does not.
  constexpr std::array<std::string_view, 4> with_vans{"hgv", "goods", "motor_vehicle", "vehicle"};
  if (vehicle_ == Vehicle::lorry && tags("hgv_articulated") == "no") return {{"no", {}}};
  const bool bans_vans =
      vehicle_ == Vehicle::lorry && (tags("goods") == "no" || tags("goods:conditional").starts_with("no"));
  return bans_vans ? tags.values_of("access", with_vans, direction)
                   : tags.values_of("access", classes_, direction);
}

bool VehicleProfile::is_class_of_road(std::string_view name) {
  return class_speed(name) > 0 || is_one_of(name, "track pedestrian busway ferry");
}

bool VehicleProfile::is_road_or_ferry(const Tags& tags) { return !tags("highway").empty() || is_ferry(tags); }

// A ferry that names only people on foot or on bicycles carries nobody else.
bool VehicleProfile::carries_vehicles(const Tags& tags) const {
  if (names_class(tags)) return true;
  if (!tags("motorcar").empty()) return access_of(tags("motorcar")) != Access::no;
  if (const std::string_view road = tags("ferry"); !road.empty() && road != "yes")
    return class_speed(road) > 0;
  return tags("foot") != "yes" && tags("foot") != "designated" && tags("bicycle") != "yes";
}

// A toll at some times counts as one.
bool VehicleProfile::has_toll(const Tags& tags, std::string_view direction) const {
  // N2 and N3 are the European classes of lorries, up to and above 12 t.
  constexpr std::array<std::string_view, 5> lorries{"N3", "hgv", "N2", "motor_vehicle", "vehicle"};
  const auto values = vehicle_ == Vehicle::lorry ? tags.values_of("toll", lorries, direction)
                                                 : tags.values_of("toll", classes_, direction);
  if (values.empty()) return tags("barrier") == "toll_booth" || tags("highway") == "toll_gantry";
  return std::ranges::any_of(values, [](const ConditionalValue& each) { return each.value == "yes"; });
}

double VehicleProfile::speed_limit(const Tags& tags, const std::string& direction) const {
  const auto first_speed = [&](std::initializer_list<std::string> keys) {
    for (const std::string& key : keys) {
      if (const double kmh = speed_in_kmh(tags(key)); kmh > 0) return kmh;
    }
    return double{NAN};
  };
  const std::string own = "maxspeed:" + std::string(classes_.front());
  if (const double kmh = first_speed({own + ":" + direction, own}); kmh > 0) return kmh;
  const double kmh = first_speed({"maxspeed:" + direction, "maxspeed", "maxspeed:type", "source:maxspeed",
                                  "zone:maxspeed", "zone:traffic"});
  return vehicle_ == Vehicle::lorry && kmh > lorry_kmh && std::isinf(speeds_.top) ? lorry_kmh : kmh;
}

void VehicleProfile::add_one_way(const Tags& tags, WayRules& way) const {
  std::vector<ConditionalValue> values = tags.values_of("oneway", classes_, "");
  if (values.size() == 1 && values[0].value == "reversible") way.omission = Omission::reversible;
  const bool is_implied = tags("highway") == "motorway" || is_one_of(tags("junction"), "roundabout circular");
  if (is_implied && (values.empty() || !values[0].conditions.empty()))
    values.insert(values.begin(), {"yes", {}});
  way.forward.close_under(values,
                          [](std::string_view value) { return is_one_of(value, "-1 reverse reversible"); });
  way.backward.close_under(values,
                           [](std::string_view value) { return is_one_of(value, "yes true 1 reversible"); });
}

WayRules VehicleProfile::way_rules(const Tags& tags) const {
  const auto omitted = [](Omission why) { return WayRules{.omission = why}; };
  const std::string_view highway = tags("highway");
  WayRules way{.is_ferry = is_ferry(tags)};
  double usual_kmh = way.is_ferry ? ferry_kmh : class_speed(highway);
  const bool needs_leave =
      is_one_of(highway, "track pedestrian busway") || tags("service") == "emergency_access";
  if (usual_kmh == 0 && needs_leave && !highway.empty() && names_class(tags)) usual_kmh = opened_track_kmh;
  if (usual_kmh == 0) return omitted(Omission::other_traffic);
  if (tags("area") == "yes") return omitted(Omission::area);
  if (tags("smoothness") == "impassable" || tags("impassable") == "yes" || tags("status") == "impassable")
    return omitted(Omission::impassable);
  if ((way.is_ferry && !carries_vehicles(tags)) || (needs_leave && !names_class(tags)))
    return omitted(Omission::no_access);
  add_one_way(tags, way);
  if (way.omission != Omission::none) return omitted(way.omission);

  const auto given = speeds_.of_class.find(way.is_ferry ? "ferry" : highway);
  const bool has_given_speed = given != speeds_.of_class.end();
  if (has_given_speed) usual_kmh = given->second;
  if (vehicle_ == Vehicle::lorry && std::isinf(speeds_.top)) usual_kmh = std::min(usual_kmh, lorry_kmh);
  const auto settle = [&](WayRules::Direction& rules, const std::string& direction) {
    if (rules.access == Access::no) return;
    std::vector<ConditionalValue> access = access_values(tags, direction);
    if (needs_leave && !access.empty() && !access[0].conditions.empty())
      access.insert(access.begin(), {"no", {}});
    rules.add_access(std::move(access));
    // Nobody says how many ride along, so a road for car pools is closed.
    rules.close_under(tags.values_of("hov", {}, direction),
                      [](std::string_view value) { return is_one_of(value, "designated only"); });
    if (has_on_every_lane(tags, "hov", direction, "designated") ||
        has_on_every_lane(tags, classes_.front(), direction, "no"))
      rules.access = Access::no;
    rules.add_limits(tags, limit_classes_, direction);
    rules.has_toll = has_toll(tags, direction);
    const double limit = speed_limit(tags, direction);
    way.has_speed_limit |= limit > 0;
    rules.kmh = std::min(speeds_.top, limit > 0 && !has_given_speed ? limit : std::fmin(limit, usual_kmh));
    if (rules.kmh == 0) rules.access = Access::no;
  };
  settle(way.forward, "forward");
  settle(way.backward, "backward");
  if (way.forward.access == Access::no && way.backward.access == Access::no)
    return omitted(Omission::no_access);
  way.is_tunnel = !tags("tunnel").empty() && !is_one_of(tags("tunnel"), "no building_passage");
  if (way.is_ferry) way.ferry_seconds = duration_in_seconds(tags("duration"));
  return way;
}

Passage VehicleProfile::node_rules(const Tags& tags) const {
  Passage node;
  std::vector<ConditionalValue> access = access_values(tags, "");
  const bool has_usual = !access.empty() && access[0].conditions.empty();
  // A bollard that a tag closes at some times is lowered at the others.
  const bool is_lowered = !has_usual && !access.empty() && tags("barrier") == "bollard" &&
                          is_one_of(tags("bollard"), "rising removable foldable") &&
                          access_of(access[0].value) == Access::no;
  if (!has_usual && !is_lowered && (!lets_vehicles_pass(tags) || tags("locked") == "yes"))
    access.insert(access.begin(), {"no", {}});
  node.add_access(std::move(access));
  // `access=yes` on a stile speaks of those who fit through.
  if (!names_class(tags) && is_one_of(tags("barrier"), "block cycle_barrier stile turnstile kissing_gate"))
    node.access = Access::no;
  if (node.access == Access::destination && tags("barrier").empty()) node.access = Access::yes;
  node.add_limits(tags, limit_classes_, "");
  // It has a limit, whether or not somebody has tagged it.
  if (tags("barrier") == "height_restrictor" && tags("maxheight").empty() &&
      std::isnan(node.limits[Dimension::height]))
    node.limits[Dimension::height] = usual_size(Vehicle::car)[Dimension::height];
  node.has_toll = has_toll(tags, "");
  return node;
}

std::vector<TurnSign> VehicleProfile::turn_signs(const Tags& tags) const {
  const auto is_own = [&](std::string_view name) {
    return std::ranges::find(classes_, name) != classes_.end();
  };
  const std::string_view type = tags("type");
  if (const std::size_t colon = type.find(':');
      colon != std::string_view::npos && !is_own(type.substr(colon + 1)))
    return {};
  if (std::ranges::any_of(split_list(tags("except"), ';'), is_own)) return {};
  std::vector<ConditionalValue> values = tags.values_of("restriction", classes_, "");
  if (const std::string times = times_in_old_tags(tags);
      !times.empty() && !values.empty() && values[0].conditions.empty())
    values[0].conditions = {times};
  std::set<std::string> names;
  for (const ConditionalValue& value : values) names.insert(value.value);
  std::vector<TurnSign> signs;
  for (const std::string& name : names) {
    // Whoever may not turn on red waits for green.
    if (name == "none" || name.ends_with("_on_red")) continue;
    std::vector<ConditionalValue> while_shown = values;
    for (ConditionalValue& value : while_shown) value.value = value.value == name ? "no" : "yes";
    const ClosureRule rule(joined_conditional(while_shown));
    const bool always_holds = !rule.reads_size() && rule.is_always_closed({});
    signs.push_back({kind_of_sign(name), always_holds ? "" : rule.text()});
  }
  return signs;
}

bool VehicleProfile::may_use_site(const Tags& tags) const {
  const std::vector<ConditionalValue> access = access_values(tags, "");
  return access.empty() || !access[0].conditions.empty() || access_of(access[0].value) != Access::no ||
         (vehicle_ == Vehicle::lorry && access[0].value == "hgv");
}

}  // namespace pathmill
