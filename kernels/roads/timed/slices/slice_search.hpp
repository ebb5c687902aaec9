// Returns the cheapest schedule of a trip on which tolls make up much of the cost, or a proved lower bound.
//
// It is A* over (cost, arrival) labels under the potentials of coarse_slices.hpp, with a queue of buckets.
// All labels in one slice of a vertex have the same potential, so they come out by rising cost. A label is
// therefore dominated by the cheapest of the earlier slices, or by the last of its own, and a vertex needs no
// sorted front. A label tries waits only up to the arrival of the cheaper one that came before it.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "kernels/roads/timed/model/labels.hpp"
#include "kernels/roads/timed/slices/coarse_slices.hpp"

namespace pathmill::timed {

class SliceSearch {
 public:
  SliceSearch(const TimedGraph& graph, const TripWindows& windows, const CoarseSlices& slices);

  // For the trip of the windows, below a finite ceiling. If the outcome is proved and has no schedule, there
  // is none up to that.
  Outcome solve(Cutoff cutoff, Allowance& allowance);

 private:
  static constexpr std::size_t slice_count = CoarseSlices::slice_count;
  static constexpr std::size_t bucket_count = 1 << 15;
  enum class Slot : std::uint32_t {};

  struct Earliest {
    Cost cost;
    Instant arrive;
  };
  // What is known of the labels that have gone on from one vertex.
  struct alignas(64) Front {
    CoarseSlices::Row left;
    Duration time_left;
    Instant latest;
    std::uint32_t taken = 0;  // a bit for each slice with a label; only those have entries in the last two
    alignas(64) std::array<float, slice_count> least_before;  // the costs of earlier slices, rounded up
    std::array<Earliest, slice_count> earliest;
    std::array<LabelId, slice_count> newest;
  };

  // A label in the queue, with enough to fetch what it needs before it is read itself.
  struct Waiting {
    LabelId label;
    VertexId vertex;
    std::uint32_t slice;
  };
  // An arc that a label is about to cross.
  struct Onward {
    LabelId label;
    ArcId arc;
    Slot head;
    WantedCrossings wanted;
  };

  inline Front& front_of(VertexId vertex);
  inline bool is_dominated(const Front& front, std::size_t slice, const Label& label);
  inline Instant settle(Front& front, std::size_t slice, LabelId id);
  inline void offer(Front& front, const Label& label);
  inline void list_arcs(LabelId id, std::size_t slice);
  inline void cross(const Onward& onward);
  std::size_t bytes() const;

  const TimedGraph& graph_;
  const TripWindows& windows_;
  const CoarseSlices& slices_;
  Cost ceiling_;
  ScratchMap<VertexId, Slot> slot_;
  IdBuffer<Slot, Front> fronts_;
  IdBuffer<LabelId, Label> labels_;
  IdBuffer<LabelId, LabelId> older_;  // in the same slice
  double buckets_per_cost_ = 0;
  BucketQueue<Waiting> queue_{bucket_count + 1};
  std::vector<Onward> onward_;  // of the wave in hand
  std::vector<LabelId> arrivals_;
};

}  // namespace pathmill::timed
