#include "kernels/roads/timed/slices/coarse_slices.hpp"

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "kernels/roads/timed/model/vectors.hpp"

namespace pathmill::timed {
namespace {

using Steps = CoarseSlices::Row::Vector;
using Ticks = std::int32_t __attribute__((vector_size(32)));

constexpr std::uint16_t far_steps = CoarseSlices::Row::far;
constexpr std::int32_t most_slice_ticks = 1 << 16;
constexpr std::int32_t endless_ticks = 1 << 22;  // well beyond the start of the last slice
constexpr std::size_t few_pieces = 16;           // are all tested, which is quicker than to search them
constexpr double bucket_share_of_cost = 0.8;     // of an arc's usual cost

[[gnu::always_inline]] inline void take_lesser(Steps& steps, const Steps& other) {
  steps = other < steps ? other : steps;
}

// Lowers each slice to the least of those after it, since a traveller may wait.
[[gnu::always_inline]] inline void take_least_of_later(Steps& row) {
  take_lesser(row, __builtin_shufflevector(row, row, 1, 2, 3, 4, 5, 6, 7, 7, 9, 10, 11, 12, 13, 14, 15, 15));
  take_lesser(row, __builtin_shufflevector(row, row, 2, 3, 4, 5, 6, 7, 6, 7, 10, 11, 12, 13, 14, 15, 14, 15));
  take_lesser(row, __builtin_shufflevector(row, row, 4, 5, 6, 7, 4, 5, 6, 7, 12, 13, 14, 15, 12, 13, 14, 15));
  take_lesser(row,
              Steps(__builtin_shufflevector(row, row, 8, 8, 8, 8, 8, 8, 8, 8, 8, 9, 10, 11, 12, 13, 14, 15)));
}

[[gnu::always_inline]] inline std::uint16_t least_of(const Steps& row) {
  auto half = __builtin_shufflevector(row, row, 0, 1, 2, 3, 4, 5, 6, 7);
  const auto fold = [&](const decltype(half)& other) __attribute__((always_inline)) {
    half = other < half ? other : half;
  };
  fold(__builtin_shufflevector(row, row, 8, 9, 10, 11, 12, 13, 14, 15));
  fold(__builtin_shufflevector(half, half, 4, 5, 6, 7, 4, 5, 6, 7));
  fold(__builtin_shufflevector(half, half, 2, 3, 2, 3, 2, 3, 2, 3));
  fold(__builtin_shufflevector(half, half, 1, 1, 1, 1, 1, 1, 1, 1));
  return half[0];
}

#if defined(__x86_64__)
PATHMILL_AVX2 inline std::uint16_t least_of_avx2(const Steps& row) {
  const auto whole = reinterpret_cast<__m256i>(row);
  return static_cast<std::uint16_t>(_mm_cvtsi128_si32(
      _mm_minpos_epu16(_mm_min_epu16(_mm256_castsi256_si128(whole), _mm256_extracti128_si256(whole, 1)))));
}
#else
inline std::uint16_t least_of_avx2(const Steps& row) { return least_of(row); }
#endif

// The low halves of the numbers of the even and the odd slices.
[[gnu::always_inline]] inline void interleave(const Ticks& even, const Ticks& odd, Steps& row) {
  using Pairs = std::uint32_t __attribute__((vector_size(32)));
  static_assert(std::endian::native == std::endian::little);
  row =
      reinterpret_cast<Steps>((reinterpret_cast<Pairs>(even) & 0xffff) | reinterpret_cast<Pairs>(odd) << 16);
}

}  // namespace

CoarseSlices::CoarseSlices(const TimedGraph& graph, const TollTable& tolls, const TripWindows& windows,
                           InstructionSet instructions)
    : graph_(graph),
      tolls_(tolls),
      windows_(windows),
      instructions_(instructions),
      slot_(graph.vertex_count(), no_id<Slot>) {}

[[gnu::always_inline]] inline std::int32_t CoarseSlices::ticks_between(Instant from, Instant to) const {
  return static_cast<std::int32_t>(
      std::clamp<double>((to - from).value * tolls_.ticks_per_unit(), -endless_ticks, endless_ticks));
}

[[gnu::always_inline]] inline CoarseSlices::Slot CoarseSlices::slot_of(VertexId vertex) {
  if (slot_[vertex] != no_id<Slot>) return slot_[vertex];
  slot_.set(vertex, id_at<Slot>(visits_.size()));
  graph_.prefetch_arcs_into(vertex);
  const Duration time_left = windows_.time_left(vertex);
  const Instant base = first_estimate_ - time_left;
  double base_tick = (base - tolls_.begin(windows_.traffic())).value * tolls_.ticks_per_unit();
  if (tolls_.is_periodic())
    base_tick -= std::floor(base_tick / (TollTable::last_tick + 1)) * (TollTable::last_tick + 1);
  const Instant earliest = windows_.earliest(vertex);
  const Instant latest = windows_.latest(vertex);
  const bool is_in_reach = earliest <= latest;
  Visit& added = visits_.emplace_back();
  added.left.steps = Steps{} + far_steps;
  added.base = base;
  added.first_tick = is_in_reach ? ticks_between(base, earliest) : 4 * endless_ticks;
  added.last_tick = is_in_reach ? ticks_between(base, latest) : 0;
  added.base_tick =
      is_in_reach
          ? static_cast<std::int32_t>(std::clamp<double>(base_tick, -2 * endless_ticks, endless_ticks))
          : 0;
  added.first_arc = added.end_arc = added.bucket = none;
  return slot_[vertex];
}

// For the departures from the tail's first tick to `last_tick`.
[[gnu::always_inline]] inline void CoarseSlices::weigh(const TimedArc& arc, const Visit& tail,
                                                       std::int32_t last_tick, Row& row) const {
  const std::int32_t first_tick = tail.first_tick;
  // Sets the last tick of each slice, how many come before it, and whether it is outside the window.
  const auto measure = [&](const Ticks& slices, Ticks& to, Ticks& width, Ticks& is_outside)
      __attribute__((always_inline)) {
    Ticks from = slices * slice_ticks_;
    to = from + slice_ticks_;
    to = ((slices == static_cast<std::int32_t>(slice_count - 1)) | (to > last_tick)) ? last_tick : to;
    from = from < first_tick ? first_tick : from;
    from += tail.base_tick - margin_ticks_;
    to += tail.base_tick + margin_ticks_;
    is_outside = from > to;
    const Ticks is_endless = to >= tail.base_tick + endless_ticks;
    if (!tolls_.is_periodic()) {
      to = to < 0 ? 0 : to;
      to = to > TollTable::last_tick ? TollTable::last_tick : to;
      from = from < 0 ? 0 : from;
      from = from > to ? to : from;
    }
    width = to - from;
    width = ((width > TollTable::last_tick) | is_endless) ? TollTable::last_tick : width;
  };
  Ticks even[3];
  Ticks odd[3];
  measure(Ticks{0, 2, 4, 6, 8, 10, 12, 14}, even[0], even[1], even[2]);
  measure(Ticks{1, 3, 5, 7, 9, 11, 13, 15}, odd[0], odd[1], odd[2]);
  Steps to;
  Steps width;
  Steps is_outside;
  interleave(even[0], odd[0], to);
  interleave(even[1], odd[1], width);
  interleave(even[2], odd[2], is_outside);

  Steps toll{};
  if (arc.tolls != no_id<ProfileId>) {
    Steps saving{};  // the complement of the least toll
    // A piece meets a slice if the slice ends within it, or if it ends within the slice.
    const auto offer = [&](const TollTable::Piece& piece) __attribute__((always_inline)) {
      const Steps past_first = to - piece.first;
      const Steps lasts = Steps{} + piece.length;
      const Steps past_last = (past_first > lasts ? past_first : lasts) - lasts;
      const Steps own = reinterpret_cast<Steps>(past_last <= width) & ~(Steps{} + piece.toll);
      saving = own > saving ? own : saving;
    };
    const std::span<const TollTable::Piece> pieces = tolls_[arc.tolls];
    const std::int32_t length = last_tick - first_tick + 2 * margin_ticks_;
    if (pieces.size() <= few_pieces || length >= TollTable::last_tick / 2 || last_tick == endless_ticks) {
      for (const TollTable::Piece& piece : pieces) offer(piece);
    } else {
      const std::int32_t from = tail.base_tick + first_tick - margin_ticks_;
      const auto first =
          static_cast<std::uint16_t>(tolls_.is_periodic() ? from : std::clamp(from, 0, TollTable::last_tick));
      auto index = static_cast<std::size_t>(
          std::ranges::lower_bound(pieces, first, {}, &TollTable::Piece::first) - pieces.begin());
      offer(pieces[(index + pieces.size() - 1) % pieces.size()]);
      for (std::size_t count = 0; count < pieces.size(); ++count, ++index) {
        const TollTable::Piece& piece = pieces[index % pieces.size()];
        if (static_cast<std::uint16_t>(piece.first - first) > length) break;
        offer(piece);
      }
    }
    toll = ~saving;
    is_outside |= reinterpret_cast<Steps>(toll == TollTable::closed);
  }
  const double fixed = windows_.trip().value_of_time.weigh({arc.cost, arc.least_time()}) * steps_per_cost_;
  row.steps =
      ((toll >> toll_shift_) + static_cast<std::uint16_t>(std::min<double>(fixed, far_steps))) | is_outside;
  take_lesser(row.steps, Steps{} + far_steps);
}

// For those that have their first visit. All the tolls are fetched before any is read.
[[gnu::always_inline]] inline void CoarseSlices::add_arcs_into(std::span<const Slot> heads) {
  unweighed_.clear();
  for (const Slot head : heads) {
    if (visits_[head].first_arc != none) continue;
    const VertexId vertex = slot_.touched()[index_of(head)];
    const Instant latest = windows_.latest(vertex);
    visits_[head].first_arc = static_cast<std::uint32_t>(arc_tails_.size());
    for (const ArcId id : graph_.arcs_into(vertex)) {
      const TimedArc& arc = graph_.reversed_arc(id);
      if (!arc.time.is_finite()) continue;
      const Slot slot = slot_of(arc.head);
      const Visit& tail = visits_[slot];
      const std::int32_t last_tick =
          std::min(tail.last_tick, ticks_between(tail.base, latest - arc.least_time()));
      if (tail.first_tick > last_tick + 1) continue;
      arc_tails_.push_back(slot);
      unweighed_.push_back({&arc, slot, last_tick});
    }
    visits_[head].end_arc = static_cast<std::uint32_t>(arc_tails_.size());
  }
  for (const Unweighed& one : unweighed_) {
    if (one.arc->tolls == no_id<ProfileId>) continue;
    __builtin_prefetch(&tolls_[one.arc->tolls].front());
    __builtin_prefetch(&tolls_[one.arc->tolls].back());
  }
  for (const Unweighed& one : unweighed_)
    weigh(*one.arc, visits_[one.tail], one.last_tick, arc_costs_.emplace_back());
}

// Whether an arc improves its tail cannot be predicted, so no branch depends on it.
template <bool has_avx2>
[[gnu::always_inline]] inline void CoarseSlices::visit(std::span<const Slot> heads) {
  Visit* const visits = visits_.data();
  const Slot* const tails = arc_tails_.data();
  const Row* const costs = arc_costs_.data();
  const int shift = bucket_shift_;
  std::size_t count = 0;
  for (const Slot head : heads) {
    Visit& state = visits[index_of(head)];
    if (std::exchange(state.bucket, none) == none) continue;
    take_least_of_later(state.left.steps);
    const Steps rest = state.left.steps;
    if (const std::size_t most = count + state.end_arc - state.first_arc; improved_.size() < most)
      improved_.resize(2 * most);
    Improved* const improved = improved_.data();
    for (std::size_t arc = state.first_arc, end = state.end_arc; arc < end; ++arc) {
      const Slot slot = tails[arc];
      Visit& tail = visits[index_of(slot)];
      const Steps old = tail.left.steps;
      const std::uint32_t old_bucket = tail.bucket;
      Steps sum = rest + costs[arc].steps;
      take_lesser(sum, old);
      const Steps lowered = sum | reinterpret_cast<Steps>(sum == old);
      const std::uint32_t least = has_avx2 ? least_of_avx2(lowered) : least_of(lowered);
      const std::uint32_t bucket = (least >> shift) | (0U - (least >> 15));
      tail.left.steps = sum;
      // In arithmetic, since the compiler makes a branch of anything plainer.
      const auto is_sooner = static_cast<std::uint32_t>((std::uint64_t{bucket} - old_bucket) >> 63);
      tail.bucket = old_bucket - ((old_bucket - bucket) & (0U - is_sooner));
      improved[count] = {slot, bucket};
      count += is_sooner;
    }
  }
  for (const Improved& one : std::span(improved_).first(count)) queue_.push(one.bucket, one.slot);
}

// The source has the first slot.
template <bool has_avx2>
[[gnu::always_inline]] inline bool CoarseSlices::run(Allowance& allowance) {
  const Slot source = slot_of(windows_.trip().source);
  const Slot target = slot_of(windows_.trip().target);
  visits_[target].left.steps = Steps{};
  visits_[target].bucket = 0;
  queue_.push(0, target);
  radius_ = far_steps;
  for (std::span<const Slot> wave = queue_.take_wave(); !wave.empty(); wave = queue_.take_wave()) {
    if (const std::size_t least = queue_.current_bucket() << bucket_shift_;
        least > visits_[source].left.steps[0]) {
      radius_ = static_cast<std::uint16_t>(least);
      break;
    }
    if (!allowance.spend(wave.size()) || !allowance.may_hold(bytes())) return false;
    add_arcs_into(wave);
    visit<has_avx2>(wave);
  }
  return true;
}

bool CoarseSlices::run_portable(Allowance& allowance) { return run<false>(allowance); }
[[gnu::flatten]] PATHMILL_AVX2 bool CoarseSlices::run_avx2(Allowance& allowance) {
  return run<true>(allowance);
}

bool CoarseSlices::build(Cost likely, Allowance& allowance) {
  const int table_exponent = std::ilogb(tolls_.unit().value);
  const int exponent =
      std::max(table_exponent, std::min(std::ilogb(std::max(likely.value, 1e-300)), 1000) - 13);
  unit_ = {std::ldexp(1.0, exponent)};
  steps_per_cost_ = 1 / unit_.value;
  toll_shift_ = std::min(exponent - table_exponent, 15);
  const Traffic& traffic = windows_.traffic();
  first_estimate_ = traffic.start() + windows_.time_left(windows_.trip().source);
  const std::int32_t range = ticks_between(first_estimate_, windows_.horizon());
  slice_ticks_ = std::clamp(range / static_cast<std::int32_t>(slice_count) + 1, 1, most_slice_ticks);
  slices_per_unit_ = tolls_.ticks_per_unit() / slice_ticks_;
  margin_ticks_ = 3 + ticks_between(Instant{}, Instant{} + traffic.rounding_near(first_estimate_) * 1000);
  slot_.clear();
  visits_.clear();
  arc_tails_.clear();
  arc_costs_.clear();
  queue_.clear();
  bucket_shift_ =
      std::ilogb(std::clamp(graph_.usual().cost.value * bucket_share_of_cost * steps_per_cost_, 1.0, 1024.0));
  return instructions_ == InstructionSet::avx2 ? run_avx2(allowance) : run_portable(allowance);
}

// Whatever is below the radius has had a visit since it fell, which passed it on to the earlier slices.
void CoarseSlices::costs_left(VertexId vertex, Row& row) const {
  row.steps = Steps{} + radius_;
  if (slot_[vertex] != no_id<Slot>) take_lesser(row.steps, visits_[slot_[vertex]].left.steps);
}

}  // namespace pathmill::timed
