#include "kernels/timed/bounds/slice_bounds.hpp"

#include <bit>
#include <cstring>

namespace pathmill::timed {
namespace {

using Quad = float __attribute__((vector_size(16)));

constexpr float no_way = std::numeric_limits<float>::infinity();
constexpr float shrink = 1 - 0x1p-22F;  // outweighs two roundings
constexpr std::uint32_t unvisited = 0xffffffff;

// How far past the bound at the source the search goes. The optimum is seldom further.
constexpr double overshoot = 1.15;

float rounded_down(Cost cost) {
  if (cost.value > 1e28) return cost.is_finite() ? 1e28F : no_way;
  return cost.value < 1e-30 ? 0 : static_cast<float>(cost.value * shrink);
}

Quad quad_at(const float* values) {
  Quad quad;
  std::memcpy(&quad, values, sizeof quad);
  return quad;
}

// Lowers `costs` to `arc` plus `rest`, and returns the least that improved.
float shorten(std::span<float> costs, const float* arc, const float* rest) {
  const Quad nothing = Quad{} + no_way;
  Quad least = nothing;
  for (std::size_t slice = 0; slice < costs.size(); slice += 4) {
    const Quad old = quad_at(&costs[slice]);
    const Quad onward = quad_at(rest + slice);
    Quad sum = (onward + quad_at(arc + slice)) * shrink;
    sum = sum > onward ? sum : onward;  // or a cycle that costs nothing would shrink for ever
    const Quad gain = sum < old ? sum : nothing;
    least = gain < least ? gain : least;
    sum = sum < old ? sum : old;
    std::memcpy(&costs[slice], &sum, sizeof sum);
  }
  return std::min(std::min(least[0], least[1]), std::min(least[2], least[3]));
}

}  // namespace

SliceBounds::SliceBounds(const TimedGraph& graph, Scope& scope)
    : graph_(graph), scope_(scope), place_(graph.vertex_count(), no_id<Place>) {}

bool SliceBounds::build(Allowance& allowance) {
  place_.clear();
  stops_.clear();
  ahead_.clear();
  way_tails_.clear();
  way_costs_.clear();
  queue_.clear();
  if (!scope_.find_times_left(allowance)) return false;
  const Place source = place_of(scope_.trip().source);
  const Place target = place_of(scope_.trip().target);
  rounding_ = scope_.horizon() - scope_.trip().deadline;
  first_prospect_ = scope_.traffic().start() + stops_[source].time_left;
  const double range = (scope_.horizon() - first_prospect_).value;
  slices_per_unit_ = range > 1e-200 ? slice_count / range : 0;
  ahead_[target].cost.fill(0);
  enqueue(target, 0);
  while (!queue_.empty()) {
    const auto key = std::bit_cast<float>(static_cast<std::uint32_t>(queue_.top() >> 32));
    radius_ = key * shrink;
    if (key > ahead_[source].cost[0] * overshoot) return true;
    const auto place = static_cast<Place>(queue_.pop() & 0xffffffff);
    if (stops_[place].queued_at != key) continue;
    if (!allowance.spend() || !allowance.may_hold(bytes())) return false;
    visit(place);
  }
  radius_ = Cost::infinite().value;
  return true;
}

Cost SliceBounds::cost_left(VertexId vertex, Instant now) const {
  const Place place = place_[vertex];
  if (place == no_id<Place>) return {std::max(0.0, radius_ - scope_.cost_to(vertex).value)};
  const Stop& stop = stops_[place];
  const double found = ahead_[place].cost[slice_of(now + stop.time_left)];
  return {std::max(0.0, std::min(found, radius_ - scope_.cost_to(vertex).value))};
}

std::size_t SliceBounds::bytes() const {
  return 2 * (stops_.size() * sizeof(Stop) +
              (stops_.size() + way_costs_.size()) * (sizeof(Row) + sizeof(std::uint64_t)));
}

SliceBounds::Place SliceBounds::place_of(VertexId vertex) {
  if (place_[vertex] != no_id<Place>) return place_[vertex];
  place_.set(vertex, id_at<Place>(stops_.size()));
  graph_.prefetch_arcs_into(vertex);
  stops_.push_back({scope_.earliest(vertex), scope_.time_left(vertex), rounded_down(scope_.cost_to(vertex)),
                    no_way, unvisited, 0});
  ahead_.emplace_back().cost.fill(no_way);
  return place_[vertex];
}

void SliceBounds::visit(Place head) {
  if (stops_[head].first_way == unvisited) add_ways_into(head);
  Stop& stop = stops_[head];
  stop.queued_at = no_way;
  std::array<float, slice_count>& rest = ahead_[head].cost;
  for (std::size_t slice = slice_count - 1; slice-- > 0;)
    rest[slice] = std::min(rest[slice], rest[slice + 1]);
  for (std::size_t way = stop.first_way; way < stop.end_way; ++way) {
    const Place tail = way_tails_[way];
    enqueue(tail, shorten(ahead_[tail].cost, way_costs_[way].cost.data(), rest.data()));
  }
}

void SliceBounds::add_ways_into(Place head) {
  const VertexId vertex = place_.touched()[index_of(head)];
  const Instant latest = scope_.horizon() - stops_[head].time_left;
  stops_[head].first_way = static_cast<std::uint32_t>(way_tails_.size());
  for (const ArcId id : graph_.arcs_into(vertex)) {
    const TimedArc& arc = graph_.reversed_arc(id);
    const Place tail = place_of(arc.head);
    const Instant last = std::min(latest, scope_.horizon() - stops_[tail].time_left);
    if (stops_[tail].earliest > last) continue;
    way_tails_.push_back(tail);
    weigh(arc, stops_[tail], last, way_costs_.emplace_back());
  }
  stops_[head].end_way = static_cast<std::uint32_t>(way_tails_.size());
}

void SliceBounds::weigh(const TimedArc& arc, const Stop& tail, Instant last, Row& row) const {
  row.cost.fill(no_way);
  const auto offer = [&](Instant from, Instant to, Cost cost) {
    const auto first_slice = static_cast<float>(slice_of(from + tail.time_left - rounding_));
    const auto last_slice = static_cast<float>(slice_of(to + tail.time_left + rounding_));
    const Quad weight = Quad{} + rounded_down(cost);
    Quad index{0, 1, 2, 3};
    for (std::size_t slice = 0; slice < slice_count; slice += 4, index += 4) {
      const Quad old = quad_at(&row.cost[slice]);
      const Quad least = ((index >= first_slice) & (index <= last_slice) & (weight < old)) ? weight : old;
      std::memcpy(&row.cost[slice], &least, sizeof least);
    }
  };
  if (arc.tolls == no_id<ProfileId>) return offer(tail.earliest, last, arc.cost);
  const Traffic& traffic = scope_.traffic();
  ProfileCursor piece = traffic.tolls_at(arc, tail.earliest);
  for (Instant from = tail.earliest; from <= last;) {
    offer(from, std::min(last, piece.end()), arc.cost + Cost{piece.first_value()});
    from = piece.end();
    if (from <= last && !piece.advance())
      return offer(from, last, traffic.least_cost(arc, tail.earliest, last));
  }
}

void SliceBounds::enqueue(Place place, float cost) {
  Stop& stop = stops_[place];
  const float key = cost + stop.cost_behind;
  if (key >= stop.queued_at) return;
  if (stop.first_way == unvisited && stop.queued_at == no_way) {
    for (const ArcId arc : graph_.arcs_into(place_.touched()[index_of(place)]))
      scope_.traffic().prefetch_tolls(graph_.reversed_arc(arc));
  }
  stop.queued_at = key;
  queue_.push(std::uint64_t{std::bit_cast<std::uint32_t>(key)} << 32 | index_of(place));
}

std::size_t SliceBounds::slice_of(Instant prospect) const {
  const double slice = (prospect - first_prospect_).value * slices_per_unit_;
  return static_cast<std::size_t>(static_cast<int>(slice > 0 ? std::min<double>(slice, slice_count - 1) : 0));
}

}  // namespace pathmill::timed
