#include "kernels/roads/timed/slices/fine_slices.hpp"

#include <bit>

namespace pathmill::timed {
namespace {

using Octet = float __attribute__((vector_size(32), may_alias));
constexpr std::size_t octet = 8;

constexpr float no_path = std::numeric_limits<float>::infinity();
constexpr float shrink = 1 - 0x1p-22F;  // outweighs two roundings
constexpr std::uint32_t unvisited = 0xffffffff;

// How far past the bound at the source the search goes. The optimum is seldom further.
constexpr double overshoot = 1.12;

float rounded_down(Cost cost) {
  if (cost.value > 1e28) return cost.is_finite() ? 1e28F : no_path;
  return cost.value < 1e-30 ? 0 : static_cast<float>(cost.value * shrink);
}

Octet* octets_of(float* values) { return reinterpret_cast<Octet*>(values); }

// Lowers `costs` to `arc` plus `rest`, and returns the least that improved.
[[gnu::always_inline]] inline float shorten(Octet* costs, const Octet* arc, const Octet* rest,
                                            std::size_t count) {
  const Octet nothing = Octet{} + no_path;
  Octet least = nothing;
#pragma GCC unroll 8
  for (std::size_t index = 0; index < count; ++index) {
    const Octet old = costs[index];
    Octet sum = (rest[index] + arc[index]) * shrink;
    sum = sum > rest[index] ? sum : rest[index];  // or a cycle that costs nothing would shrink for ever
    const Octet gain = sum < old ? sum : nothing;
    least = gain < least ? gain : least;
    costs[index] = sum < old ? sum : old;
  }
  return std::min(std::min(std::min(least[0], least[1]), std::min(least[2], least[3])),
                  std::min(std::min(least[4], least[5]), std::min(least[6], least[7])));
}

// Lowers each slice to the least of those after it, since a traveller may wait.
[[gnu::always_inline]] inline void take_least_of_later(Octet* costs, std::size_t count) {
  Octet later = Octet{} + no_path;
#pragma GCC unroll 8
  for (std::size_t step = 1; step <= count; ++step) {
    Octet own = costs[count - step];
    Octet next = __builtin_shufflevector(own, own, 1, 2, 3, 4, 5, 6, 7, 7);
    own = next < own ? next : own;
    next = __builtin_shufflevector(own, own, 2, 3, 4, 5, 6, 7, 7, 7);
    own = next < own ? next : own;
    next = __builtin_shufflevector(own, own, 4, 5, 6, 7, 7, 7, 7, 7);
    own = next < own ? next : own;
    own = later < own ? later : own;
    costs[count - step] = own;
    later = __builtin_shufflevector(own, own, 0, 0, 0, 0, 0, 0, 0, 0);
  }
}

}  // namespace

FineSlices::FineSlices(const TimedGraph& graph, const TripWindows& windows, InstructionSet instructions)
    : graph_(graph),
      windows_(windows),
      instructions_(instructions),
      slot_(graph.vertex_count(), no_id<Slot>) {}

std::size_t FineSlices::bytes() const {
  return 2 * (visits_.size() * sizeof(Visit) +
              (visits_.size() + arc_costs_.size()) * (sizeof(Row) + sizeof(std::uint64_t)));
}

FineSlices::Slot FineSlices::slot_of(VertexId vertex) {
  if (slot_[vertex] != no_id<Slot>) return slot_[vertex];
  slot_.set(vertex, id_at<Slot>(visits_.size()));
  graph_.prefetch_arcs_into(vertex);
  visits_.push_back({windows_.earliest(vertex), windows_.latest(vertex), windows_.time_left(vertex),
                     weight_to(vertex), rounded_down(weight_to(vertex)), no_path, unvisited, 0});
  ahead_.emplace_back().cost.fill(no_path);
  return slot_[vertex];
}

void FineSlices::enqueue(Slot slot, float cost) {
  Visit& state = visits_[slot];
  const float key = cost + state.cost_behind;
  if (key >= state.queued_at) return;
  if (state.first_arc == unvisited && state.queued_at == no_path) {
    for (const ArcId arc : graph_.arcs_into(slot_.touched()[index_of(slot)]))
      windows_.traffic().prefetch_tolls(graph_.reversed_arc(arc), state.earliest);
  }
  state.queued_at = key;
  queue_.push(std::uint64_t{std::bit_cast<std::uint32_t>(key)} << 32 | index_of(slot));
}

// Lowers the slices of the departures `from` to `to` to a line over their numbers, but not below `least`.
[[gnu::always_inline]] inline void FineSlices::lower(Row& row, const Visit& tail, Instant from, Instant to,
                                                     float start, float rise, float least) const {
  Octet* const costs = octets_of(row.cost.data());
  const std::size_t first_slice = slice_of(from + tail.time_left - rounding_);
  const std::size_t last_slice = slice_of(to + tail.time_left + rounding_);
  for (std::size_t index = first_slice / octet; index <= last_slice / octet; ++index) {
    const Octet slice = Octet{0, 1, 2, 3, 4, 5, 6, 7} + static_cast<float>(static_cast<int>(index * octet));
    const auto is_within = (slice >= static_cast<float>(static_cast<int>(first_slice))) &
                           (slice <= static_cast<float>(static_cast<int>(last_slice)));
    Octet weight = Octet{} + least;
    if (rise != 0) weight = start + slice * rise > weight ? start + slice * rise : weight;
    costs[index] = (is_within & (weight < costs[index])) ? weight : costs[index];
  }
}

[[gnu::always_inline]] inline void FineSlices::weigh_tolls(const TimedArc& arc, const Visit& tail,
                                                           Instant last, Row& row) const {
  const auto offer = [&](Instant from, Instant to, Cost cost) __attribute__((always_inline)) {
    lower(row, tail, from, to, 0, 0, rounded_down(cost));
  };
  if (arc.tolls == no_id<ProfileId>) return offer(tail.earliest, last, arc.cost);
  const Traffic& traffic = windows_.traffic();
  ProfileCursor piece = traffic.tolls_at(arc, tail.earliest);
  for (Instant from = tail.earliest; from <= last;) {
    offer(from, std::min(last, piece.end()), arc.cost + Cost{piece.first_value()});
    from = piece.end();
    if (from <= last && !piece.advance())
      return offer(from, last, traffic.least_cost(arc, tail.earliest, last));
  }
}

[[gnu::always_inline]] inline void FineSlices::weigh_time(const TimedArc& arc, const Visit& tail,
                                                          Instant last, Row& row) const {
  const Traffic& traffic = windows_.traffic();
  const auto offer_least = [&](Instant from) __attribute__((always_inline)) {
    lower(row, tail, from, last, 0, 0,
          rounded_down({price_.value * traffic.least_time(arc, from, last).value}));
  };
  if (arc.factors == no_id<ProfileId>) return offer_least(tail.earliest);
  ProfileCursor stretch = traffic.factors_at(arc, tail.earliest);
  for (Instant from = tail.earliest;;) {
    const Instant to = std::clamp(stretch.end(), from, last);
    const double first = price_.value * arc.time.value * stretch.interpolated(from);
    const double second = price_.value * arc.time.value * stretch.interpolated(to);
    // Each slice takes the line's value at its lower end, less what rounding may add.
    const double length = (to - from).value * slices_per_unit_;
    const double rise = length > 1 && std::max(first, second) < 1e20 ? (second - first) / length : 0;
    const double margin = 1e-3 + rounding_.value * slices_per_unit_;
    const double begin = (from + tail.time_left - first_estimate_).value * slices_per_unit_;
    const double start =
        first + rise * ((rise < 0 ? 1 + margin : -margin) - begin) - 1e-6 * std::max(first, second);
    lower(row, tail, from, to, rise == 0 ? 0 : static_cast<float>(start), static_cast<float>(rise),
          rounded_down({std::min(first, second)}));
    if (to == last) return;
    from = to;
    if (!stretch.advance()) return offer_least(from);
  }
}

[[gnu::always_inline]] inline void FineSlices::weigh(const TimedArc& arc, const Visit& tail, Instant last,
                                                     Row& row) const {
  Octet* const costs = octets_of(row.cost.data());
  for (std::size_t index = 0; index < slice_count / octet; ++index) costs[index] = Octet{} + no_path;
  weigh_tolls(arc, tail, last, row);
  if (price_.value == 0) return;
  Row time;
  Octet* const times = octets_of(time.cost.data());
  for (std::size_t index = 0; index < slice_count / octet; ++index) times[index] = Octet{} + no_path;
  weigh_time(arc, tail, last, time);
  for (std::size_t index = 0; index < slice_count / octet; ++index)
    costs[index] = (costs[index] + times[index]) * shrink;
}

[[gnu::always_inline]] inline void FineSlices::add_arcs_into(Slot head) {
  const VertexId vertex = slot_.touched()[index_of(head)];
  const Instant latest = visits_[head].latest;
  visits_[head].first_arc = static_cast<std::uint32_t>(arc_tails_.size());
  for (const ArcId id : graph_.arcs_into(vertex)) {
    const TimedArc& arc = graph_.reversed_arc(id);
    const Slot tail = slot_of(arc.head);
    const Instant last = std::min(latest, visits_[tail].latest);
    if (visits_[tail].earliest > last) continue;
    arc_tails_.push_back(tail);
    weigh(arc, visits_[tail], last, arc_costs_.emplace_back());
  }
  visits_[head].end_arc = static_cast<std::uint32_t>(arc_tails_.size());
}

[[gnu::always_inline]] inline void FineSlices::visit(Slot head) {
  if (visits_[head].first_arc == unvisited) add_arcs_into(head);
  Visit& state = visits_[head];
  state.queued_at = no_path;
  Octet* const rest = octets_of(ahead_[head].cost.data());
  take_least_of_later(rest, slice_count / octet);
  for (std::size_t arc = state.first_arc; arc < state.end_arc; ++arc) {
    const Slot tail = arc_tails_[arc];
    enqueue(tail, shorten(octets_of(ahead_[tail].cost.data()), octets_of(arc_costs_[arc].cost.data()), rest,
                          slice_count / octet));
  }
  // With a price the slices mostly agree and few vertices have a second visit, so the arcs are not worth
  // keeping.
  if (price_.value == 0) return;
  state.first_arc = unvisited;
  arc_tails_.clear();
  arc_costs_.clear();
}

// The rows that a repeated visit reads.
[[gnu::always_inline]] inline void FineSlices::prefetch(Slot slot) const {
  const auto fetch = [](const Row& row) __attribute__((always_inline)) {
    for (std::size_t slice = 0; slice < slice_count; slice += 2 * octet) __builtin_prefetch(&row.cost[slice]);
  };
  fetch(ahead_[slot]);
  const Visit& state = visits_[slot];
  for (std::size_t arc = state.first_arc; arc < state.end_arc; ++arc) {
    fetch(arc_costs_[arc]);
    fetch(ahead_[arc_tails_[arc]]);
  }
}

// The source has the first slot.
[[gnu::always_inline]] inline bool FineSlices::run(Allowance& allowance) {
  while (!queue_.empty()) {
    const auto key = std::bit_cast<float>(static_cast<std::uint32_t>(queue_.top() >> 32));
    radius_ = key * shrink;
    if (key > most_weight_.value_or(ahead_[Slot{0}].cost[0] * overshoot)) return true;
    const auto slot = static_cast<Slot>(queue_.pop() & 0xffffffff);
    if (!queue_.empty()) prefetch(static_cast<Slot>(queue_.top() & 0xffffffff));
    if (visits_[slot].queued_at != key) continue;
    if (!allowance.spend() || !allowance.may_hold(bytes())) return false;
    visit(slot);
  }
  radius_ = Cost::infinite().value;
  return true;
}

bool FineSlices::run_portable(Allowance& allowance) { return run(allowance); }
[[gnu::flatten]] PATHMILL_AVX2 bool FineSlices::run_avx2(Allowance& allowance) { return run(allowance); }

bool FineSlices::build(Allowance& allowance) {
  price_ = {};
  most_weight_.reset();
  return search(allowance);
}

bool FineSlices::build(Multiplier price, Cost ceiling, Allowance& allowance) {
  price_ = price;
  most_weight_ =
      (ceiling.value + price.value * (windows_.horizon() - windows_.traffic().start()).value) * (1 + 1e-6);
  return search(allowance);
}

bool FineSlices::search(Allowance& allowance) {
  slot_.clear();
  visits_.clear();
  ahead_.clear();
  arc_tails_.clear();
  arc_costs_.clear();
  queue_.clear();
  const Slot source = slot_of(windows_.trip().source);
  const Slot target = slot_of(windows_.trip().target);
  rounding_ = windows_.horizon() - windows_.trip().deadline;
  first_estimate_ = windows_.traffic().start() + visits_[source].time_left;
  const double range = (windows_.horizon() - first_estimate_).value;
  slices_per_unit_ = range > 1e-200 ? slice_count / range : 0;
  ahead_[target].cost.fill(0);
  enqueue(target, 0);
  return instructions_ == InstructionSet::avx2 ? run_avx2(allowance) : run_portable(allowance);
}

}  // namespace pathmill::timed
