// Returns lower bounds on the cost to a trip's target that know when each toll applies.
//
// A traveller's estimate of arrival is the time now plus the bound on the time left. It never falls along a
// route. So the range of estimates is cut into slices, an arc costs in each its least toll during that slice,
// and a route may only move on to later slices. What is ignored is the time that a route loses against the
// bound within one slice.
//
// One backward search carries sixteen slices, as 16-bit costs in one vector, which are rounded down and stop
// at their greatest value. It queues a vertex by the least slice that improved, and weighs each arc once.
//
// Source, for relaxations of this sort: Christofides, Mingozzi and Toth, "State-Space Relaxation Procedures
// for the Computation of Bounds to Routing Problems".
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/base/instruction_set.hpp"
#include "kernels/base/scratch_map.hpp"
#include "kernels/roads/timed/model/trip_windows.hpp"
#include "kernels/roads/timed/slices/bucket_queue.hpp"
#include "kernels/roads/timed/slices/toll_table.hpp"

namespace pathmill::timed {

class CoarseSlices {
 public:
  static constexpr std::size_t slice_count = 16;

  // A cost for each slice, in steps of `unit`.
  struct alignas(32) Row {
    using Vector = std::uint16_t __attribute__((vector_size(32)));
    static constexpr std::uint16_t far = 0x7fff;  // so that no sum of two wraps
    Vector steps;
  };

  CoarseSlices(const TimedGraph& graph, const TollTable& tolls, const TripWindows& windows,
               InstructionSet instructions);

  // For the trip of the windows, with enough range for costs of some times `likely`. They include the paid
  // time. False if the allowance ran out.
  [[nodiscard]] bool build(Cost likely, Allowance& allowance);

  Cost unit() const { return unit_; }
  void costs_left(VertexId vertex, Row& row) const;
  // The estimate of arrival must be no earlier than that of the start.
  std::size_t slice_of(Instant estimate) const {
    const double slice = (estimate - first_estimate_).value * slices_per_unit_;
    return static_cast<std::size_t>(static_cast<int>(std::clamp<double>(slice, 0, slice_count - 1)));
  }
  std::size_t size() const { return visits_.size(); }
  std::size_t bytes() const {
    return 2 * (visits_.size() * sizeof(Visit) + arc_costs_.size() * (sizeof(Row) + sizeof(Slot)) +
                queue_.bytes());
  }

 private:
  enum class Slot : std::uint32_t {};
  static constexpr std::uint32_t none = ~0U;

  struct alignas(64) Visit {
    Row left;
    Instant base;             // when its first slice starts
    std::int32_t first_tick;  // of its window; like the next, counted from the start of its first slice
    std::int32_t last_tick;
    std::int32_t base_tick;   // that start, in the toll table
    std::uint32_t first_arc;  // the arcs that enter it, weighed at its first visit
    std::uint32_t end_arc;
    std::uint32_t bucket;
  };

  struct Unweighed {
    const TimedArc* arc;
    Slot tail;
    std::int32_t last_tick;
  };
  struct Improved {
    Slot slot;
    std::uint32_t bucket;
  };

  inline Slot slot_of(VertexId vertex);
  inline std::int32_t ticks_between(Instant from, Instant to) const;
  inline void weigh(const TimedArc& arc, const Visit& tail, std::int32_t last_tick, Row& row) const;
  inline void add_arcs_into(std::span<const Slot> heads);
  template <bool has_avx2>
  inline void visit(std::span<const Slot> heads);
  template <bool has_avx2>
  inline bool run(Allowance& allowance);
  bool run_portable(Allowance& allowance);
  PATHMILL_AVX2 bool run_avx2(Allowance& allowance);

  const TimedGraph& graph_;
  const TollTable& tolls_;
  const TripWindows& windows_;
  InstructionSet instructions_;
  Cost unit_;
  double steps_per_cost_ = 1;
  int toll_shift_ = 0;  // from the table's unit to that
  Instant first_estimate_;
  std::int32_t slice_ticks_ = 1;
  double slices_per_unit_ = 0;
  std::int32_t margin_ticks_ = 0;  // outweigh all rounding
  std::uint16_t radius_ = 0;       // what the search has not made final costs at least this
  ScratchMap<VertexId, Slot> slot_;
  IdBuffer<Slot, Visit> visits_;
  std::vector<Slot> arc_tails_;
  Buffer<Row> arc_costs_;
  int bucket_shift_ = 0;  // from steps to buckets
  BucketQueue<Slot> queue_{Row::far + 1};
  std::vector<Unweighed> unweighed_;
  std::vector<Improved> improved_;
};

}  // namespace pathmill::timed
