// The question and the answer of the search for itineraries. Times are on the clock of its Traffic.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <vector>

#include "kernels/model/vocabulary.hpp"
#include "kernels/roads/timed/model/trip.hpp"

namespace pathmill::itinerary {

struct BreakRule {
  Duration max_driving = Duration::infinite();
  Duration length = {};  // the least standing that counts as a break
  Duration driven = {};  // before the start
};

struct Battery {
  double capacity = HUGE_VAL;
  double charge = 0;  // at the start
  double reserve = 0;
  Duration plug_time = {};

  double range() const { return capacity - reserve; }
};

// How often something of which `full` is had at a time must be renewed to cover a shortfall.
inline double renewals(double shortfall, double full) {
  return shortfall > 0 && full > 0 ? std::max(0.0, std::ceil(shortfall / full - 1e-7)) : 0;
}

// Where a vehicle may wait, besides the stops of its tour and wherever it takes a break or charges.
enum class Waiting : std::uint8_t { anywhere, at_rest_stops, nowhere };

struct Vehicle {
  BreakRule breaks = {};
  Battery battery = {};
  Waiting waiting = Waiting::anywhere;
  std::function<bool(RowId)> avoids = {};  // rows that the graph has open, and this vehicle may not use

  bool needs_breaks() const { return breaks.max_driving.is_finite(); }
  bool has_battery() const { return std::isfinite(battery.capacity); }
  bool has_resources() const { return needs_breaks() || has_battery(); }
};

// A break, a charge, or both at once.
struct Pause {
  std::size_t step;  // it comes before this one of its leg
  VertexId vertex;   // of the topology
  Duration length;
  double charged;
  bool is_break;
};

// The way to one stop, and the time there.
struct Visit {
  Reason miss = Reason::none;  // why the stop is left out
  std::vector<timed::Leg> steps = {};
  std::vector<Pause> pauses = {};
  Cost cost = {};
  Cost tolls = {};  // the part of it that the profiles add
  Instant arrive = {};
  Instant leave = {};  // after the service, and any break or charge there
  double charge = 0;   // on arriving
};

struct Itinerary {
  std::vector<Visit> visits = {};  // one for each stop, or none if no schedule was found in time
  bool is_proved = false;
  Instant earliest_end = Instant::always();  // a lower bound on the last arrival
  bool waits_on_the_road = false;            // somewhere else than the vehicle's Waiting allows
};

}  // namespace pathmill::itinerary
