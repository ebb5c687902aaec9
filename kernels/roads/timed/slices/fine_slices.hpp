// Returns the bounds of coarse_slices.hpp for the trips that need them sharper: with 64 slices, in floats
// whose sums are all rounded down, and with a price of time.
//
// Slices ignore the time that a route loses within one of them. With a price, an arc weighs its toll and its
// priced time in each slice, and the bound is the least weight less the price of all the time that is left.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/base/instruction_set.hpp"
#include "kernels/base/scratch_map.hpp"
#include "kernels/roads/timed/model/trip_windows.hpp"

namespace pathmill::timed {

class FineSlices {
 public:
  // What a search needs to know of one vertex.
  struct AtVertex {
    const float* costs = nullptr;  // by slice; null if the search has not come there
    Duration time_left;
    Instant latest;
    Cost most;  // beyond this the costs are not final
  };

  FineSlices(const TimedGraph& graph, const TripWindows& windows, InstructionSet instructions);

  // False if the allowance ran out.
  [[nodiscard]] bool build(Allowance& allowance);
  // With a price, and for all schedules that cost at most `ceiling`.
  [[nodiscard]] bool build(Multiplier price, Cost ceiling, Allowance& allowance);

  [[gnu::always_inline]] AtVertex at(VertexId vertex) const {
    const Slot slot = slot_[vertex];
    if (slot == no_id<Slot>)
      return {
          nullptr, windows_.time_left(vertex), windows_.latest(vertex), {radius_ - weight_to(vertex).value}};
    const Visit& state = visits_[slot];
    return {ahead_[slot].cost.data(), state.time_left, state.latest, {radius_ - state.cost_to.value}};
  }
  [[gnu::always_inline]] Cost cost_left(const AtVertex& vertex, Instant now) const {
    const Cost weight = vertex.costs == nullptr
                            ? vertex.most
                            : std::min(vertex.most, Cost{vertex.costs[slice_of(now + vertex.time_left)]});
    return std::max(Cost{}, weight - Cost{price_.value * (windows_.horizon() - now).value});
  }
  // With the least paid time.
  Cost cost_left_at(VertexId vertex, Instant now) const {
    const AtVertex here = at(vertex);
    if (now > here.latest) return Cost::infinite();
    return cost_left(here, now) + Cost{windows_.trip().value_of_time.value * here.time_left.value};
  }
  std::size_t bytes() const;

 private:
  static constexpr std::size_t slice_count = 64;
  enum class Slot : std::uint32_t {};
  struct alignas(64) Row {
    std::array<float, slice_count> cost;
  };
  struct Visit {
    Instant earliest;
    Instant latest;
    Duration time_left;
    Cost cost_to;
    float cost_behind;  // the same, rounded down
    float queued_at;
    std::uint32_t first_arc;  // the arcs that enter it, weighed at its first visit
    std::uint32_t end_arc;
  };

  Cost weight_to(VertexId vertex) const {
    const Duration time =
        std::min(windows_.earliest(vertex), windows_.horizon()) - windows_.traffic().start();
    return Cost{price_.value * time.value};
  }
  Slot slot_of(VertexId vertex);
  inline void weigh_time(const TimedArc& arc, const Visit& tail, Instant last, Row& row) const;
  bool search(Allowance& allowance);
  inline bool run(Allowance& allowance);
  bool run_portable(Allowance& allowance);
  PATHMILL_AVX2 bool run_avx2(Allowance& allowance);
  inline void add_arcs_into(Slot head);
  inline void weigh(const TimedArc& arc, const Visit& tail, Instant last, Row& row) const;
  inline void weigh_tolls(const TimedArc& arc, const Visit& tail, Instant last, Row& row) const;
  inline void lower(Row& row, const Visit& tail, Instant from, Instant to, float start, float rise,
                    float least) const;
  inline void visit(Slot head);
  inline void prefetch(Slot slot) const;
  void enqueue(Slot slot, float cost);
  std::size_t slice_of(Instant estimate) const {
    const double slice = (estimate - first_estimate_).value * slices_per_unit_;
    return static_cast<std::size_t>(
        static_cast<int>(slice > 0 ? std::min<double>(slice, slice_count - 1) : 0));
  }

  const TimedGraph& graph_;
  const TripWindows& windows_;
  InstructionSet instructions_;
  Multiplier price_;
  std::optional<double> most_weight_;  // of a schedule within the ceiling, if there is a price
  Instant first_estimate_;
  Duration rounding_;  // how far an estimate may fall along a route after all
  double slices_per_unit_ = 0;
  double radius_ = 0;  // what the search has not made final costs at least this from the source to the target
  ScratchMap<VertexId, Slot> slot_;
  IdBuffer<Slot, Visit> visits_;
  IdBuffer<Slot, Row> ahead_;
  std::vector<Slot> arc_tails_;
  Buffer<Row> arc_costs_;
  Heap<std::uint64_t> queue_;  // the bits of a key, then a slot
};

}  // namespace pathmill::timed
