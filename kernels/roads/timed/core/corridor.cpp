#include "kernels/roads/timed/core/corridor.hpp"

#include <algorithm>

#include "kernels/roads/timed/model/vectors.hpp"

namespace pathmill::timed {
namespace {

using SignedLanes = std::int32_t __attribute__((vector_size(sizeof(Lanes))));

[[gnu::always_inline]] inline bool is_any_less(const Lanes& a, const Lanes& b) {
  return is_any_set(reinterpret_cast<SignedLanes>(a.values) < reinterpret_cast<SignedLanes>(b.values));
}

[[gnu::always_inline]] inline std::uint32_t least_improved(const Lanes& length, const Lanes& old) {
  std::uint32_t least = Lanes::far;
  for (std::size_t lane = 0; lane < lane_count; ++lane)
    least = length[lane] < old[lane] ? std::min(least, length[lane]) : least;
  return least;
}

[[gnu::always_inline]] inline void extend(const LagrangianLanes& lagrangian, const Lanes& length, Totals more,
                                          Lanes& sum) {
  Lanes weight;
  lagrangian.weigh(more, weight);
  sum.fill(Lanes::far);
  sum.shorten(length, weight);
}

// Replaces the time lane of a sum.
[[gnu::always_inline]] inline void extend_time(const LagrangianLanes& lagrangian, const Lanes& length,
                                               Duration more, Lanes& sum) {
  Lanes other;
  extend(lagrangian, length, {Cost{}, more}, other);
  static_assert(time_lane == 7);
  sum.values = __builtin_shufflevector(sum.values, other.values, 0, 1, 2, 3, 4, 5, 6, 15);
}

}  // namespace

Corridor::Corridor(const TimedGraph& graph, const Preprocessing& preprocessing, const TimedCore* core,
                   CorePotentials* potentials)
    : preprocessing_(preprocessing),
      lagrangian_(preprocessing.all_hours.lanes),
      potentials_(potentials),
      arcs_(graph, core, false),
      paths_(graph, core),
      bound_(lagrangian_, {}),
      number_(graph.vertex_count(), no_id<VertexId>) {
  if (potentials == nullptr) windows_.emplace(graph);
}

std::size_t Corridor::bytes() const {
  return 2 * (visits_.size() * (sizeof(Visit) + sizeof(State) + sizeof(std::uint64_t)) +
              kept_.size() * sizeof(Arc));
}

[[gnu::always_inline]] inline void Corridor::leave_room(VertexId vertex, const Lanes& beyond) {
  const Lanes::Vector room = limit_.values - beyond.values;
  const Lanes::Vector far = Lanes::Vector{} + Lanes::far;
  visits_[vertex].room.values = limit_.values < beyond.values ? ~Lanes::Vector{} : room < far ? room : far;
  states_[vertex].time_beyond = lagrangian_.time_in(beyond);
  visits_[vertex].length.values = far;
}

[[gnu::always_inline]] inline VertexId Corridor::number_of(CoreVertex place) {
  if (number_[place] != no_id<VertexId>) [[likely]]
    return number_[place];
  const auto vertex = id_at<VertexId>(visits_.size());
  number_.set(place, vertex);
  visits_.emplace_back();
  states_.emplace_back();
  if (windows_) {
    const VertexId own = arcs_.vertex_at(place);
    Lanes beyond;
    beyond.fill(Lanes::far);
    if (const Duration left = windows_->time_left(own); left.is_finite())
      lagrangian_.weigh({Cost{}, left * (1 - rounding_margin)}, beyond);
    leave_room(vertex, beyond);
    if (windows_->earliest(own) > windows_->latest(own)) visits_[vertex].room.values = ~Lanes::Vector{};
  } else {
    leave_room(vertex, arcs_.core() != nullptr ? potentials_->at(place, arcs_)
                                               : potentials_->at(arcs_.vertex_at(place)));
  }
  return vertex;
}

[[gnu::always_inline]] inline void Corridor::improve(VertexId vertex, const Lanes& length) {
  Lanes& old = visits_[vertex].length;
  State& state = states_[vertex];
  if (state.is_reached && !is_any_less(length, old)) return;
  const std::uint32_t key =
      goes_by_gain_ ? least_improved(length, old) : std::min(length[key_lane_], old[key_lane_]);
  old.values = length.values < old.values ? length.values : old.values;
  reached_count_ += std::exchange(state.is_reached, true) ? 0U : 1U;
  if (key >= state.key) return;
  state.key = key;
  queue_.push(std::uint64_t{key} << 32 | index_of(vertex));
}

[[gnu::always_inline]] inline void Corridor::scan_forward(VertexId tail) {
  const Lanes here = visits_[tail].length;
  const CoreVertex place = number_.touched()[index_of(tail)];
  // Most arcs fail under their least weights. They are sorted out without a branch, which would be
  // mispredicted.
  hopeful_.clear();
  for (const std::span<const CoreArc> arcs : {arcs_.upward_from(place), arcs_.downward_from(place)}) {
    hopeful_.make_room(arcs.size());
    for (const CoreArc& arc : arcs) {
      const VertexId head = number_of(arc.other);
      Lanes length;
      extend(lagrangian_, here, {{arc.least_cost}, {arc.least_time}}, length);
      hopeful_.add_if(!is_any_less(visits_[head].room, length),
                      {id_at<CoreVertex>(index_of(head)), arc.least_cost, arc.least_time, arc.path});
    }
  }
  const Instant earliest = traffic_->start() + lagrangian_.time_in(here);
  const auto first = id_at<ArcId>(kept_.size());
  for (const CoreArc& way : hopeful_) {
    const Arc arc{way, tail, no_id<ArcId>};
    const VertexId head = arc.head();
    if (head == source) continue;
    Lanes length;
    if (way.path.is_fixed()) {
      extend(lagrangian_, here, {{way.least_cost}, {way.least_time}}, length);
    } else {
      const Instant last =
          std::max(earliest, horizon_ - states_[head].time_beyond - Duration{way.least_time});
      const Cost cost = paths_.least_cost(way, earliest, last);
      if (!cost.is_finite()) continue;
      extend(lagrangian_, here, {cost, paths_.least_time(way, earliest, last)}, length);
      extend_time(lagrangian_, here, paths_.least_time_from(way, earliest), length);
      if (is_any_less(visits_[head].room, length)) continue;
    }
    kept_.push_back(arc);
    improve(head, length);
  }
  // A repeated scan takes the place of the last one if it fits there.
  State& state = states_[tail];
  const std::size_t count = kept_.size() - index_of(first);
  if (count <= index_of(state.end_arc) - index_of(state.first_arc)) {
    std::copy_n(kept_.data() + index_of(first), count, kept_.data() + index_of(state.first_arc));
    kept_.resize(index_of(first));
  } else {
    state.first_arc = first;
  }
  state.end_arc = id_at<ArcId>(index_of(state.first_arc) + count);
}

[[gnu::always_inline]] inline void Corridor::scan_backward(VertexId head) {
  const Lanes here = visits_[head].length;
  const Instant latest = horizon_ - lagrangian_.time_in(here);
  for (ArcId id = states_[head].last_arc_into; id != no_id<ArcId>; id = kept_[id].next_into_head) {
    const CoreArc& way = kept_[id].way;
    const VertexId tail = kept_[id].tail;
    Lanes length;
    extend(lagrangian_, here, {{way.least_cost}, {way.least_time}}, length);
    if (is_any_less(visits_[tail].room, length)) continue;
    if (!way.path.is_fixed()) {
      if (states_[tail].is_reached && !is_any_less(length, visits_[tail].length)) continue;
      const Instant first = earliest(tail);
      const Duration until = paths_.least_time_until(way, latest);
      if (first > latest - until) continue;
      const Cost cost = paths_.least_cost(way, first, latest - until);
      if (!cost.is_finite()) continue;
      extend(lagrangian_, here, {cost, paths_.least_time(way, first, latest - until)}, length);
      if (!needs_travel_times_) extend_time(lagrangian_, here, until, length);
      if (is_any_less(visits_[tail].room, length)) continue;
    }
    improve(tail, length);
  }
}

template <bool is_forward>
[[gnu::always_inline]] inline bool Corridor::pass(Allowance& allowance) {
  // No one order suits all lanes, so a vertex is scanned again whenever it improves. That is mostly soon,
  // before its old lanes have spread far. Where it is not, going by the lane that improved bounds the scans.
  constexpr std::size_t usual_scans = 6;  // of a vertex
  reached_count_ = 0;
  goes_by_gain_ = false;
  improve(is_forward ? source : target, Lanes{});
  for (std::size_t scans = 0; !queue_.empty();) {
    const std::uint64_t entry = queue_.pop();
    const auto vertex = static_cast<VertexId>(entry & 0xffffffff);
    if (states_[vertex].key != entry >> 32) continue;
    states_[vertex].key = not_queued;
    if (vertex == (is_forward ? target : source)) continue;
    if (!allowance.spend() || !allowance.may_hold(bytes())) return false;
    goes_by_gain_ |= ++scans > usual_scans * reached_count_;
    is_forward ? scan_forward(vertex) : scan_backward(vertex);
  }
  return true;
}

// The lengths from the source become the potentials of the backward pass.
[[gnu::always_inline]] inline void Corridor::turn_round() {
  for (const VertexId vertex : states_.ids()) {
    if (!std::exchange(states_[vertex].is_reached, false)) continue;
    const Lanes behind = visits_[vertex].length;
    leave_room(vertex, behind);
    for (const ArcId id : arcs_from(vertex))
      kept_[id].next_into_head = std::exchange(states_[kept_[id].head()].last_arc_into, id);
  }
}

[[gnu::always_inline]] inline bool Corridor::run(Allowance& allowance) {
  number_of(arcs_.place_of(trip_.source));
  number_of(arcs_.place_of(trip_.target));
  if (!pass<true>(allowance)) return false;
  turn_round();
  return pass<false>(allowance);
}

bool Corridor::run_portable(Allowance& allowance) { return run(allowance); }
[[gnu::flatten]] PATHMILL_AVX2 bool Corridor::run_avx2(Allowance& allowance) { return run(allowance); }

bool Corridor::build(const Traffic& traffic, const Trip& trip, Cost ceiling, Allowance& allowance) {
  traffic_ = &traffic;
  trip_ = trip;
  horizon_ = trip.horizon(traffic);
  bound_ = {lagrangian_, trip.value_of_time};
  needs_travel_times_ =
      trip.rules != nullptr || trip.value_of_time.value > lagrangian_.multipliers().of_lane.back().value;
  paths_.follow(traffic);
  arcs_.set_goals(std::span(&trip.target, 1));
  arcs_.set_root(trip.source);
  Lanes between_ends{};
  if (windows_) {
    if (!windows_->build(traffic, trip, TripWindows::Extent::deadline, allowance)) return false;
  } else {
    potentials_->aim(preprocessing_.all_hours, trip.target);
    between_ends = potentials_->at(trip.source);
  }
  bound_.weigh_limit(between_ends, {with_ties(ceiling), horizon_ - traffic.start()}, limit_);
  key_lane_ = std::max<std::size_t>(3, bound_.sharpest_lane(between_ends, horizon_ - traffic.start()));
  number_.clear();
  visits_.clear();
  states_.clear();
  kept_.clear();
  queue_.clear();
  return preprocessing_.instructions == InstructionSet::avx2 ? run_avx2(allowance) : run_portable(allowance);
}

}  // namespace pathmill::timed
