#include "kernels/roads/timed/slices/slice_search.hpp"

#include <algorithm>
#include <bit>
#include <limits>
#include <new>
#include <utility>

namespace pathmill::timed {
namespace {

constexpr double buckets_per_arc = 40;  // of the usual cost
constexpr std::size_t labels_at_once = 64;
constexpr double rounding_of_keys = 1e-12;

float float_above(Cost cost) {
  if (cost.value > 1e30) return std::numeric_limits<float>::infinity();
  const auto nearest = static_cast<float>(cost.value);
  return std::bit_cast<float>(std::bit_cast<std::uint32_t>(nearest) + (nearest < cost.value ? 1U : 0U));
}

// These stand in for the four points round a time. The last holds no time, so its arcs are crossed in full.
constexpr std::array<ProfilePoint, 4> no_tolls{{{{-2e300}, 0}, {{-1e300}, 0}, {{1e300}, 0}, {{2e300}, 0}}};
constexpr std::array<ProfilePoint, 4> no_factors{{{{-2e300}, 1}, {{-1e300}, 1}, {{1e300}, 1}, {{2e300}, 1}}};
constexpr std::array<ProfilePoint, 4> too_few_points{};

const ProfilePoint* likely_points(const ProfileTable& table, ProfileId profile, double share,
                                  const ProfilePoint* without_profile) {
  if (profile == no_id<ProfileId>) return without_profile;
  const std::span<const ProfilePoint> points = table[profile];
  if (points.size() < 4) return too_few_points.data();
  const auto likely = static_cast<std::ptrdiff_t>(Calendar::point_at(share, points.size()));
  const ProfilePoint* const first =
      points.data() + std::min(std::max<std::ptrdiff_t>(likely - 1, 0), std::ssize(points) - 4);
  __builtin_prefetch(first);
  __builtin_prefetch(first + 3);
  return first;
}

// The piece between two of the four points that is nearest to a time.
struct NearestPiece {
  NearestPiece(const ProfilePoint* four, double day, Instant time)
      : points(four + (day + four[1].at.value <= time.value ? 1 : 0) +
               (day + four[2].at.value <= time.value ? 1 : 0)),
        begin{day + points[0].at.value},
        end{day + points[1].at.value} {}

  const ProfilePoint* points;
  Instant begin;
  Instant end;
};

}  // namespace

SliceSearch::SliceSearch(const TimedGraph& graph, const TripWindows& windows, const CoarseSlices& slices)
    : graph_(graph), windows_(windows), slices_(slices), slot_(graph.vertex_count(), no_id<Slot>) {}

std::size_t SliceSearch::bytes() const {
  return slices_.bytes() + 2 * (fronts_.size() * sizeof(Front) +
                                labels_.size() * (sizeof(Label) + sizeof(LabelId)) + queue_.bytes());
}

inline SliceSearch::Slot SliceSearch::slot_of(VertexId vertex) {
  if (slot_[vertex] != no_id<Slot>) [[likely]]
    return slot_[vertex];
  slot_.set(vertex, id_at<Slot>(fronts_.size()));
  Front& front = fronts_.emplace_back();
  slices_.costs_left(vertex, front.left);
  front.time_left = windows_.time_left(vertex);
  front.latest = vertex == windows_.trip().target ? windows_.trip().deadline : windows_.latest(vertex);
  front.taken = 0;
  front.least_before.fill(std::numeric_limits<float>::infinity());
  front.earliest.fill({Cost{}, Instant::never()});
  return slot_[vertex];
}

inline bool SliceSearch::is_plainly_dominated(const Front& front, std::size_t slice, Cost cost,
                                              Instant arrive) {
  const Earliest& earliest = front.earliest[slice];
  return is_any(front.least_before[slice] <= cost.value,
                are_all(arrive > earliest.arrive, cost >= earliest.cost));
}

inline bool SliceSearch::is_dominated(const Front& front, std::size_t slice, const Label& label) {
  if (is_plainly_dominated(front, slice, label.cost, label.arrive)) return true;
  if (label.arrive < front.earliest[slice].arrive) [[likely]]
    return false;
  // A tie, or a label that its bucket has kept behind a dearer one.
  for (LabelId id = front.newest[slice]; id != no_id<LabelId>; id = older_[id]) {
    if (labels_[id].cost > label.cost || labels_[id].arrive > label.arrive) continue;
    if (labels_[id].cost == label.cost) prefer_leaving_first(labels_, id, label);
    return true;
  }
  return false;
}

// Returns from when on a cheaper label covers all departures.
inline Instant SliceSearch::settle(Front& front, std::size_t slice, LabelId id) {
  const Label& label = labels_[id];
  Instant covered = Instant::never();
  if (const std::uint32_t later = front.taken >> slice; later != 0) {
    const Earliest& next = front.earliest[slice + static_cast<std::size_t>(std::countr_zero(later))];
    if (next.cost < label.cost) covered = next.arrive;
  }
  const bool is_first = (front.taken >> slice & 1) == 0;
  older_[id] = is_first ? no_id<LabelId> : front.newest[slice];
  front.newest[slice] = id;
  front.taken |= 1U << slice;
  if (label.arrive <= front.earliest[slice].arrive) front.earliest[slice] = {label.cost, label.arrive};
  using Floats = float __attribute__((vector_size(16), may_alias));
  const Floats cost = Floats{} + float_above(label.cost);
  auto* const least = reinterpret_cast<Floats*>(front.least_before.data());
#pragma GCC unroll 4
  for (int quarter = 0; quarter < 4; ++quarter) {
    const Floats slices = Floats{0, 1, 2, 3} + static_cast<float>(4 * quarter);
    least[quarter] = ((slices > static_cast<float>(static_cast<int>(slice))) & (cost < least[quarter]))
                         ? cost
                         : least[quarter];
  }
  return covered;
}

inline void SliceSearch::add_departure(const Departure& departure) {
  const Calendar& calendar = windows_.traffic().calendar();
  Departure& added = departures_.emplace_back();
  added = departure;
  added.day = calendar.day_of(departure.leave);
  added.share = calendar.share_at(departure.leave.value - added.day);
}

inline void SliceSearch::add_onward(ArcId arc, Slot head, bool is_wanted) {
  onward_.add_if(is_wanted,
                 {static_cast<std::uint32_t>(departures_.size() - 1), arc, head, nullptr, nullptr});
}

inline void SliceSearch::start_fetching(std::span<Onward> arcs) {
  const Network& network = graph_.network();
  for (Onward& onward : arcs) {
    const TimedArc& arc = graph_.arc(onward.arc);
    const Departure& from = departures_[onward.departure];
    const Front& there = fronts_[onward.head];
    __builtin_prefetch(&there);
    __builtin_prefetch(&there.least_before);
    __builtin_prefetch(&there.earliest[from.slice]);
    onward.tolls = likely_points(network.cost_profiles, arc.tolls, from.share, no_tolls.data());
    onward.factors = likely_points(network.time_profiles, arc.factors, from.share, no_factors.data());
  }
}

inline void SliceSearch::list_arcs(std::span<const Waiting> labels) {
  for (const Waiting& one : labels) {
    __builtin_prefetch(&labels_[one.label]);
    __builtin_prefetch(&labels_[one.label].previous);
    const Front& front = fronts_[slot_[one.vertex]];
    __builtin_prefetch(&front);
    __builtin_prefetch(&front.least_before);
    __builtin_prefetch(&front.earliest[one.slice]);
    __builtin_prefetch(&front.newest);
    graph_.prefetch_arcs_from(one.vertex);
  }
  departures_.clear();
  arrivals_.clear();
  onward_.clear();
  for (const auto [id, vertex, slice] : labels) {
    const Label& label = labels_[id];
    Front& own = fronts_[slot_[vertex]];
    if (is_dominated(own, slice, label)) continue;
    add_departure(
        {id, vertex, slice, label.cost, label.arrive, settle(own, slice, id), Cost::infinite(), 0, 0});
    onward_.make_room(graph_.arcs_from(vertex).size());
    for (const ArcId arc : graph_.arcs_from(vertex)) {
      const VertexId head = graph_.arc(arc).head;
      add_onward(arc, slot_of(head), head != label.previous);
    }
  }
}

// For any arc and time, with all the waits.
[[gnu::noinline, gnu::flatten]] void SliceSearch::cross_in_full(std::size_t index, Cost below) {
  const Onward& onward = onward_[index];
  const Departure& from = departures_[onward.departure];
  const TimedArc& arc = graph_.arc(onward.arc);
  const auto arrive = [&](const Crossing& crossing) {
    arrivals_.make_room(onward_.size() + 1);
    arrivals_.add_if(crossing.cost < below,
                     {index, from.cost_so_far + crossing.cost, crossing.leave, crossing.arrive});
  };
  windows_.traffic().for_each_crossing(arc, from.leave, fronts_[onward.head].latest, arrive,
                                       {below, from.leave_by});
}

// Crosses the arcs from `first` on, and lists them again for the start of their next toll.
inline void SliceSearch::cross_arcs(std::size_t first) {
  const std::size_t end = onward_.size();
  const Traffic& traffic = windows_.traffic();
  const Duration rounding =
      std::max(traffic.rounding_near(traffic.start()), traffic.rounding_near(windows_.horizon())) * 2;
  start_fetching({onward_.begin() + first, onward_.end()});
  arrivals_.make_room(end - first);
  waits_.clear();
  waits_.make_room(end - first);
  for (std::size_t index = first; index < end; ++index) {
    const Onward& onward = onward_[index];
    const Departure& from = departures_[onward.departure];
    const TimedArc& arc = graph_.arc(onward.arc);
    const Front& there = fronts_[onward.head];
    // The head is reached in the label's slice or a later one, whose labels may be cheaper in any case.
    const double beaten = there.least_before[from.slice] * (1 + rounding_of_keys) - from.cost_so_far.value;
    const Cost below{beaten < from.below.value ? beaten : from.below.value};
    const NearestPiece toll(onward.tolls, from.day, from.leave);
    const NearestPiece stretch(onward.factors, from.day, from.leave);
    if (!are_all(arc.is_fifo, toll.begin <= from.leave, from.leave + rounding < toll.end,
                 stretch.begin <= from.leave, from.leave < stretch.end)) [[unlikely]] {
      cross_in_full(index, below);
      continue;
    }
    const Cost cost = arc.cost + Cost{toll.points[0].value};
    const double factor = on_line(stretch.begin, stretch.end, stretch.points[0].value,
                                  stretch.points[1].value - stretch.points[0].value, from.leave);
    arrivals_.add_if(cost < below,
                     {index, from.cost_so_far + cost, from.leave, from.leave + arc.time * factor});
    waits_.add_if(
        are_all(toll.end <= from.leave_by, toll.end <= there.latest, arc.cost < below, arc.cost < cost),
        {index, toll.end, {cost.value < below.value ? cost.value : below.value}});
  }
  onward_.make_room(waits_.size());
  for (const Wait& wait : waits_) {
    const Onward& onward = onward_[wait.onward];
    Departure later = departures_[onward.departure];
    later.leave = wait.until;
    later.below = wait.below;
    add_departure(later);
    add_onward(onward.arc, onward.head, true);
  }
}

inline void SliceSearch::add_labels() {
  const Trip trip = windows_.trip();
  const Traffic& traffic = windows_.traffic();
  places_.clear();
  places_.make_room(arrivals_.size());
  for (const Arrival& one : arrivals_) {
    const Front& front = fronts_[onward_[one.onward].head];
    const std::size_t slice = slices_.slice_of(one.arrive + front.time_left);
    const Cost key =
        one.cost + trip.paid_until(traffic, one.arrive) + slices_.unit() * front.left.steps[slice];
    places_.add_if(are_all(one.arrive <= front.latest, key <= ceiling_,
                           !is_plainly_dominated(front, slice, one.cost, one.arrive)),
                   {&one, slice, key});
  }
  LabelId id = id_at<LabelId>(labels_.size());
  if (labels_.size() + places_.size() >= index_of(no_id<LabelId>)) throw std::bad_alloc();
  labels_.resize(labels_.size() + places_.size());
  older_.resize(labels_.size());
  for (const auto [arrival, slice, key] : places_) {
    const Onward& onward = onward_[arrival->onward];
    const Departure& from = departures_[onward.departure];
    // Field by field: a copy of the whole would pass through the stack, and wait there.
    Label& label = labels_[id];
    label.cost = arrival->cost;
    label.arrive = arrival->arrive;
    label.leave = arrival->leave;
    label.vertex = slot_.touched()[index_of(onward.head)];
    label.arc = onward.arc;
    label.parent = from.label;
    label.previous = from.tail;
    label.is_dominated = false;
    if (label.vertex != trip.target) {
      queue_.push(static_cast<std::size_t>(static_cast<int>(key.value * buckets_per_cost_)),
                  {id, label.vertex, static_cast<std::uint32_t>(slice)});
    } else if (!is_dominated(fronts_[onward.head], slice, label)) {
      settle(fronts_[onward.head], slice, id);
      at_target_.push_back(id);
      ceiling_ = std::min(ceiling_, with_ties(key));
    }
    id = next_id(id);
  }
}

[[gnu::flatten]] Outcome SliceSearch::solve(Cutoff cutoff, Allowance& allowance) {
  const Traffic& traffic = windows_.traffic();
  const Trip& trip = windows_.trip();
  slot_.clear();
  fronts_.clear();
  labels_.clear();
  older_.clear();
  at_target_.clear();
  ceiling_ = with_ties(cutoff.ceiling);
  queue_.clear();
  buckets_per_cost_ =
      std::min(buckets_per_arc / graph_.usual().cost.value, bucket_count / std::max(ceiling_.value, 1e-300));
  slot_of(trip.source);
  labels_.push_back({Cost{}, traffic.start(), traffic.start(), trip.source, no_id<ArcId>, no_id<LabelId>});
  older_.emplace_back();
  queue_.push(0, {LabelId{0}, trip.source, 0});
  std::size_t counted_labels = 0;
  std::uint64_t count = 0;
  for (std::span<const Waiting> wave = queue_.take_wave(); !wave.empty(); wave = queue_.take_wave()) {
    const Cost least_key{static_cast<double>(queue_.current_bucket()) / buckets_per_cost_ *
                         (1 - rounding_of_keys)};
    if (least_key > ceiling_) break;
    const auto may_go_on = [&] {
      return allowance.spend(1 + labels_.size() - std::exchange(counted_labels, labels_.size())) &&
             allowance.may_hold(bytes());
    };
    count += wave.size();
    // A wave goes in parts, whose profiles are all fetched before any is read.
    for (; !wave.empty(); wave = wave.subspan(std::min(wave.size(), labels_at_once))) {
      if (count > cutoff.most_labels || !may_go_on())
        return {best_schedule_of(labels_, at_target_, traffic, trip), false, least_key};
      list_arcs(wave.first(std::min(wave.size(), labels_at_once)));
      for (std::size_t crossed = 0; crossed < onward_.size();)
        cross_arcs(std::exchange(crossed, onward_.size()));
      add_labels();
    }
  }
  std::optional<Schedule> best = best_schedule_of(labels_, at_target_, traffic, trip);
  const Cost least = best ? best->cost : cutoff.ceiling;
  return {std::move(best), true, least};
}

}  // namespace pathmill::timed
