#include "kernels/roads/itinerary/terrain.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstdint>
#include <string>
#include <utility>

#include "kernels/model/support/random.hpp"
#include "kernels/roads/itinerary/energy.hpp"

namespace pathmill::itinerary {
namespace {

constexpr std::size_t time_lane = 0;
constexpr std::size_t energy_lane = 1;
constexpr std::size_t first_priced_lane = 2;
// Every open edge has the length 0 here, so that "far" means "unreachable" and never "very long".
constexpr std::size_t reach_lane = first_priced_lane + price_count;
static_assert(reach_lane + 1 == lane_count);

constexpr std::array<double, price_count> shares_of_top_price{0.5, 1, 2, 4, 8};
static_assert(shares_of_top_price[top_price] == 1);

constexpr std::size_t most_bytes_of_hops_per_edge = 300;

// A lower bound on the energy where nothing is known of it. It is finite, so that sums stay numbers.
constexpr double any_energy = -1e200;

double least_factor(const Network& network, RowId row) {
  const auto& profiles = network.edges.value().time_profile;
  if (profiles.empty() || profiles[row] == no_id<ProfileId>) return 1;
  double least = HUGE_VAL;
  for (const ProfilePoint& point : network.time_profiles[profiles[row]]) least = std::min(least, point.value);
  return least;
}

}  // namespace

Remainder& Remainder::operator+=(const Remainder& other) {
  time += other.time;
  energy += other.energy;
  for (std::size_t price = 0; price < price_count; ++price) priced[price] += other.priced[price];
  return *this;
}

Terrain::Terrain(const timed::TimedGraph& graph, const timed::LooseUTurns* u_turns,
                 const Hierarchy* hierarchy, Amenities amenities, bool follows_clock,
                 InstructionSet instructions, ArrayStore& store)
    : graph_(graph),
      u_turns_(u_turns),
      hierarchy_(hierarchy),
      amenities_(std::move(amenities)),
      follows_clock_(follows_clock),
      instructions_(instructions),
      has_rest_stops_(std::find(amenities_.stops.begin(), amenities_.stops.end(), 1) !=
                      amenities_.stops.end()) {
  for (std::size_t index = 0; index < amenities_.chargers.size(); ++index) {
    const auto vertex = id_at<VertexId>(index);
    if (amenities_.chargers[index] > 0 && junction_of(vertex) == vertex) chargers_.push_back(vertex);
  }
  set_prices();
  if (hierarchy_ == nullptr) return;
  customise(store);
  if (chargers_.size() * chargers_.size() * sizeof(Hop) <=
      most_bytes_of_hops_per_edge * amenities_.energy.size())
    hops_ = std::vector<KeptHops>(chargers_.size());
}

// Without chargers any prices give bounds. Those below the time that driving takes for its energy serve best.
void Terrain::set_prices() {
  double rate = 0;
  for (const VertexId charger : chargers_) rate = std::max(rate, charger_at(charger));
  if (!has_chargers() && !amenities_.energy.empty()) {
    const EdgeTable& edges = graph_.network().edges.value();
    double time = 0;
    for (const RowId row : edges.source.ids()) {
      if (!edges.is_open(row)) continue;
      time += edges.time[row].value;
      rate += 4 * std::abs(amenities_.energy[index_of(row)]);
    }
    rate /= time;
  }
  for (std::size_t price = 0; rate > 0 && price < price_count; ++price)
    prices_[price] = shares_of_top_price[price] / rate;
}

void Terrain::customise(ArrayStore& store) {
  const Network& network = graph_.network();
  const EdgeTable& edges = network.edges.value();
  if (!amenities_.energy.empty()) levels_ = energy_levels(network, amenities_.energy).level;
  const auto weights_of = [&](RowId row) {
    std::array<double, lane_count> weights{};
    weights[time_lane] = edges.time[row].value * (follows_clock_ ? least_factor(network, row) : 1);
    if (levels_.empty()) return weights;
    weights[energy_lane] = std::max(
        0.0, amenities_.energy[index_of(row)] + levels_[edges.source[row]] - levels_[edges.target[row]]);
    for (std::size_t price = 0; price < price_count; ++price)
      weights[first_priced_lane + price] = weights[time_lane] + prices_[price] * weights[energy_lane];
    return weights;
  };

  // An index keeps the customisation under a hash of its weights, since the network's hash leaves the energy
  // out.
  std::uint64_t hash = 0;
  std::array<double, lane_count> totals{};
  for (const RowId row : edges.source.ids()) {
    if (!edges.is_open(row)) continue;
    const std::array<double, lane_count> weights = weights_of(row);
    for (std::size_t lane = 0; lane < lane_count; ++lane) totals[lane] += weights[lane];
    for (const std::size_t lane : {time_lane, energy_lane, first_priced_lane})
      hash = Random(hash ^ std::bit_cast<std::uint64_t>(weights[lane])).bits();
  }
  // A long route on n edges has a few times √n of them.
  const double share_in_a_route = std::min(1.0, 8 / std::sqrt(1 + static_cast<double>(edges.size())));
  for (std::size_t lane = 0; lane < lane_count; ++lane)
    scales_[lane] = LaneScale::for_distance(totals[lane] * share_in_a_route);

  const auto weigh = [&](RowId row, Lanes& lanes) {
    if (!edges.is_open(row)) return lanes.fill(Lanes::far);
    const std::array<double, lane_count> weights = weights_of(row);
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      lanes.values[lane] = scales_[lane].steps(weights[lane]);
  };
  metric_ = store.find_or_build("batch/itinerary/" + std::to_string(hash), [&] {
    LaneWorkspace workspace;
    return customise_lanes(*hierarchy_, graph_.topology(), weigh, instructions_, workspace);
  });
}

std::vector<Hop> Terrain::hops_from(VertexId vertex, Gauge& outward) const {
  outward.aim(vertex);
  std::vector<Hop> hops;
  hops.reserve(chargers_.size());
  for (const ChargerId charger : chargers_.ids()) {
    // A vertex that lets no route pass has a second one for arriving, to which no arc leads from the first.
    const VertexId end =
        chargers_[charger] == vertex ? vertex : graph_.topology().arrival(chargers_[charger]);
    if (const Remainder way = outward.at(end); std::isfinite(way.time)) hops.push_back({way, charger});
  }
  std::ranges::sort(hops, {}, [](const Hop& hop) { return std::pair(hop.way.energy, hop.charger); });
  return hops;
}

std::span<const Hop> Terrain::hops_from_charger(ChargerId charger, Gauge& outward) const {
  KeptHops& kept = hops_[index_of(charger)];
  std::call_once(kept.once, [&] { kept.hops = hops_from(chargers_[charger], outward); });
  return kept.hops;
}

Terrain::Gauge::Gauge(const Terrain& terrain, LaneDistances::Direction direction)
    : terrain_(terrain), direction_(direction) {
  if (terrain.hierarchy_ != nullptr)
    distances_.emplace(*terrain.hierarchy_, terrain.metric_, terrain.instructions_, direction);
}

void Terrain::Gauge::aim(VertexId anchor) {
  if (std::exchange(anchor_, anchor) != anchor && distances_) distances_->set_anchor(anchor);
}

Remainder Terrain::Gauge::at(VertexId vertex) {
  Remainder left{0, any_energy};
  left.priced.fill(any_energy);
  if (!distances_) return left;
  const Lanes& lanes = distances_->at(vertex);
  const auto length = [&](std::size_t lane) { return terrain_.scales_[lane].weight(lanes[lane]); };
  left.time = lanes[reach_lane] == 0 ? length(time_lane) : HUGE_VAL;
  if (terrain_.levels_.empty()) return left;
  const Topology& topology = terrain_.graph_.topology();
  const double to_anchor =
      terrain_.levels_[topology.original(anchor_)] - terrain_.levels_[topology.original(vertex)];
  const double rise = direction_ == LaneDistances::Direction::to_anchor ? to_anchor : -to_anchor;
  left.energy = length(energy_lane) + rise;
  for (std::size_t price = 0; price < price_count; ++price)
    left.priced[price] = length(first_priced_lane + price) + terrain_.prices_[price] * rise;
  return left;
}

}  // namespace pathmill::itinerary
