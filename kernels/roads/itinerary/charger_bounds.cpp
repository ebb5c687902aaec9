#include "kernels/roads/itinerary/charger_bounds.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <utility>

namespace pathmill::itinerary {
namespace {

constexpr std::size_t most_gauges_to_chargers = 4;
constexpr std::size_t fewest_backed_up = 32;
constexpr int most_back_up_rounds = 16;
constexpr double margin = 0.05;      // by which the best trip may exceed its bound
constexpr double least_rise = 1e-4;  // of a line, for which another round is worth its time

double priced_length(const Remainder& way, std::size_t line) {
  return line == 0 ? way.time : way.priced[line - 1];
}

}  // namespace

void ChargerBounds::aim(const Journey& journey, Terrain::Gauge& to_target) {
  if (std::exchange(terrain_, &journey.terrain) != &journey.terrain) {
    gauges_.clear();
    outward_.emplace(*terrain_, LaneDistances::Direction::from_anchor);
  }
  battery_ = journey.vehicle.battery;
  std::ranges::copy(terrain_->prices(), prices_.begin() + 1);
  source_ = journey.stops.front()->place;
  from_source_ = terrain_->hops_from(source_, outward_.value());

  const IdVector<ChargerId, VertexId>& chargers = terrain_->chargers();
  const double range = battery_.range();
  to_target_.resize(chargers.size());
  rest_.resize(chargers.size());
  for (const ChargerId charger : chargers.ids()) {
    const Remainder& way = to_target_[charger] = to_target.at(chargers[charger]);
    const double plugging = (1 + renewals(way.energy - range, range)) * battery_.plug_time.value;
    for (std::size_t line = 0; line < prices_.size(); ++line) {
      rest_[charger][line] =
          std::isfinite(way.time) ? plugging + priced_length(way, std::min(line, top_price + 1)) : HUGE_VAL;
    }
  }

  back_up_those_on_the_way();
}

// Only those chargers matter through which the plain bounds allow a better trip than the lines so far do.
void ChargerBounds::back_up_those_on_the_way() {
  const double spare = battery_.charge - battery_.reserve;
  std::vector<std::pair<double, ChargerId>> by_detour;
  for (const Hop& hop : from_source_) {
    by_detour.emplace_back(
        hop.way.priced[top_price] + rest_[hop.charger][top_price + 1] - prices_[top_price + 1] * spare,
        hop.charger);
  }
  std::ranges::sort(by_detour);
  const State start{0, 0, -battery_.charge, 0, 0};
  std::vector<ChargerId> chosen;
  for (std::size_t wanted = std::min(fewest_backed_up, by_detour.size()); chosen.size() < wanted;) {
    while (chosen.size() < wanted) chosen.push_back(by_detour[chosen.size()].second);
    std::ranges::sort(chosen, {}, [&](ChargerId charger) {
      return std::pair(to_target_[charger].priced[top_price], charger);
    });
    bool has_risen = true;
    for (int round = 0; has_risen && round < most_back_up_rounds; ++round) {
      has_risen = false;
      for (const ChargerId charger : chosen) has_risen |= back_up(charger);
    }
    double bound = HUGE_VAL;
    for (const Hop& hop : from_source_) {
      if (hop.way.energy <= spare) bound = std::min(bound, earliest_end(hop.charger, hop.way, {&start, 1}));
    }
    while (wanted < std::min(2 * chosen.size(), by_detour.size()) &&
           by_detour[wanted].first < bound * (1 + margin))
      ++wanted;
  }
}

// Each of `lines` is the least of: the time until the end + its price × the spare charge on setting off. A
// line of the next charger bounds that, with the fullest battery if its price is higher, and else the
// emptiest.
void ChargerBounds::lower_to(Lines& lines, const Lines& prices, const Remainder& way,
                             const Lines& rest) const {
  bool may_lower = false;
  for (std::size_t line = 0; line < lines.size() && !may_lower; ++line) {
    const std::size_t next = prices[line] == prices_[line] ? line : top_price + 1;
    const double more = (prices[line] - prices_[next]) * std::max(0.0, way.energy);
    may_lower = priced_length(way, next) + rest[next] + more < lines[line];
  }
  if (!may_lower) return;
  Lines bounds;
  bounds.fill(-HUGE_VAL);
  for (std::size_t next = 0; next < rest.size(); ++next) {
    const double length = priced_length(way, next) + rest[next];
    for (std::size_t line = 0; line < lines.size(); ++line) {
      const double more = prices[line] - prices_[next];
      bounds[line] =
          std::max(bounds[line], length + more * (more < 0 ? battery_.range() : std::max(0.0, way.energy)));
    }
  }
  for (std::size_t line = 0; line < lines.size(); ++line) lines[line] = std::min(lines[line], bounds[line]);
}

// Returns whether a line has risen by enough to matter.
bool ChargerBounds::back_up(ChargerId charger) {
  // On arriving, energy is worth no more than it costs here.
  Lines prices = prices_;
  const double own_price = 1 / terrain_->charger_at(terrain_->chargers()[charger]);
  for (double& price : prices) price = std::min(price, own_price);
  const auto is_in_range = [&](const Remainder& way) {
    return renewals(way.energy - battery_.range(), battery_.capacity) == 0;
  };
  Lines lines;
  lines.fill(HUGE_VAL);
  if (std::isfinite(to_target_[charger].time) && is_in_range(to_target_[charger]))
    lower_to(lines, prices, to_target_[charger], {});
  const std::span<const Hop> hops = terrain_->hops_from_charger(charger, outward_.value());
  // Long hops come first, since they tend to be the best.
  for (auto hop = std::ranges::partition_point(hops, is_in_range, &Hop::way); hop != hops.begin();) {
    --hop;
    if (hop->charger != charger) lower_to(lines, prices, hop->way, rest_[hop->charger]);
  }
  bool has_risen = false;
  for (std::size_t line = 0; line < lines.size(); ++line) {
    double& rest = rest_[charger][line];
    has_risen |= battery_.plug_time.value + lines[line] > rest * (1 + least_rise);
    rest = std::max(rest, battery_.plug_time.value + lines[line]);
  }
  return has_risen;
}

std::span<const Hop> ChargerBounds::hops_from(VertexId vertex) {
  const VertexId junction = terrain_->junction_of(vertex);
  if (junction == source_) return from_source_;
  const IdVector<ChargerId, VertexId>& chargers = terrain_->chargers();
  const auto place = std::lower_bound(chargers.begin(), chargers.end(), junction) - chargers.begin();
  return terrain_->hops_from_charger(id_at<ChargerId>(static_cast<std::size_t>(place)), outward_.value());
}

Remainder ChargerBounds::way_to(ChargerId charger, VertexId vertex) {
  const VertexId goal = terrain_->graph().topology().arrival(terrain_->chargers()[charger]);
  auto gauge = std::ranges::find_if(gauges_, [&](const auto& one) { return one->anchor() == goal; });
  if (gauge == gauges_.end()) {
    if (gauges_.size() < most_gauges_to_chargers)
      gauges_.push_back(std::make_unique<Terrain::Gauge>(*terrain_));
    gauge = gauges_.end() - 1;
    (*gauge)->aim(goal);
  }
  std::rotate(gauges_.begin(), gauge, gauge + 1);
  return gauges_.front()->at(vertex);
}

double ChargerBounds::earliest_end(ChargerId goal, const Remainder& way,
                                   std::span<const State> corners) const {
  double end = -HUGE_VAL;
  for (std::size_t line = 0; line < prices_.size(); ++line) {
    double best = HUGE_VAL;
    for (const State& corner : corners)
      best = std::min(best, corner[clock] + prices_[line] * (corner[drained] + battery_.reserve));
    end = std::max(end, best + priced_length(way, line) + (goal == no_more_charging ? 0 : rest_[goal][line]));
  }
  return end;
}

}  // namespace pathmill::itinerary
