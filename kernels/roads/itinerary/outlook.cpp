#include "kernels/roads/itinerary/outlook.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace pathmill::itinerary {
namespace {

// A gauge takes 36 bytes a vertex. A search is seldom at work on more legs than this at a time.
constexpr std::size_t most_gauges = 8;

}  // namespace

void Outlook::aim(const Journey& journey, std::size_t first_stop, std::size_t last_stop) {
  journey_ = &journey;
  if (std::exchange(terrain_, &journey.terrain) != &journey.terrain) gauges_.clear();
  first_stop_ = first_stop;
  later_.assign(last_stop, {});
  for (std::size_t stop = last_stop; stop-- > first_stop;) {
    const Stop& next = *journey.stops[stop + 1];
    Later& later = later_[stop];
    if (stop + 1 < last_stop) {
      later = later_[stop + 1];
      later.driving += later.leg;
      later.service += next.service.value;
      later.longest_service = std::max(later.longest_service, next.service.value);
      if (journey.terrain.charger_at(next.place) > 0) later.service_at_chargers += next.service.value;
      later.floor = std::max(later.floor, next.opens.value + later.service + later.driving.time);
    }
    const VertexId place = journey.stops[stop]->place;
    later.leg = place == next.place ? Remainder{} : rest_of_leg(stop, place);
  }
}

Terrain::Gauge& Outlook::gauge_for(std::size_t stop) {
  const std::size_t place = (stop - first_stop_) % most_gauges;
  if (gauges_.size() <= place) gauges_.resize(place + 1);
  if (!gauges_[place]) gauges_[place] = std::make_unique<Terrain::Gauge>(*terrain_);
  gauges_[place]->aim(terrain_->graph().topology().arrival(journey_->stops[stop + 1]->place));
  return *gauges_[place];
}

Remainder Outlook::rest_of_leg(std::size_t stop, VertexId vertex) { return gauge_for(stop).at(vertex); }

double Outlook::earliest_end(std::size_t stop, const Remainder& leg, std::span<const State> corners,
                             const State& least) const {
  const Vehicle& vehicle = journey_->vehicle;
  const Later& later = later_[stop];
  const double driving = leg.time + later.driving.time;
  double end = least[clock] + driving + later.service;
  if (!std::isfinite(end)) return HUGE_VAL;
  const bool can_charge = vehicle.has_battery() && terrain_->has_chargers();

  if (vehicle.needs_breaks()) {
    const double most = vehicle.breaks.max_driving.value;
    if (!terrain_->has_rest_stops() && !can_charge && renewals(least[driven] + leg.time - most, most) > 0)
      return HUGE_VAL;
    end += renewals(least[driven] + driving - most, most) *
           std::max(0.0, vehicle.breaks.length.value - later.longest_service);
  }
  if (!vehicle.has_battery()) return end;

  const Battery& battery = vehicle.battery;
  const double range = battery.range();
  const double shortfall = least[drained] + battery.reserve + leg.energy;
  if (!can_charge && renewals(shortfall, range) > 0) return HUGE_VAL;
  const double standing =
      later.service - later.service_at_chargers +
      (can_charge ? renewals(shortfall + later.driving.energy, range) * battery.plug_time.value : 0);
  end = std::max(end, least[clock] + driving + standing);
  for (std::size_t lane = 0; lane < (can_charge ? top_price + 1 : price_count); ++lane) {
    const double price = terrain_->prices()[lane];
    double best = HUGE_VAL;
    for (const State& corner : corners) best = std::min(best, corner[clock] + price * corner[drained]);
    end = std::max(end,
                   best + price * battery.reserve + leg.priced[lane] + later.driving.priced[lane] + standing);
  }
  return end;
}

}  // namespace pathmill::itinerary
