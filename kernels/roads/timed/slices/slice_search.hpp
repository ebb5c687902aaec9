// Returns the cheapest schedule of a trip on which tolls make up much of the cost, or a proved lower bound.
//
// It is A* over (cost, arrival) labels under the potentials of coarse_slices.hpp, with a queue of buckets.
// All labels in one slice of a vertex have the same potential, so they come out by rising cost. A label is
// therefore dominated by the cheapest of the earlier slices, or by the last of its own, and a vertex needs no
// sorted front. A label tries waits only up to the arrival of the cheaper one that came before it.
//
// The labels of a bucket first list their arcs, and start to fetch the profiles. Then all the arcs are
// crossed, mostly without a branch, so that neither a misprediction nor a miss of the cache holds up the
// others.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "kernels/roads/timed/model/labels.hpp"
#include "kernels/roads/timed/model/shortlist.hpp"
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
    std::uint32_t taken = 0;  // a bit for each slice with a label; only those have a newest one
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
  // A time at which a label may leave.
  struct Departure {
    LabelId label;
    VertexId tail;
    std::size_t slice;  // the label's
    Cost cost_so_far;
    Instant leave;
    Instant leave_by;  // later ones are of no use
    Cost below;        // nor is a crossing that costs this much
    double day;
    double share;  // of the profiles' range
  };
  // An arc to cross then, with four points of each profile that probably lie round that time.
  struct Onward {
    std::uint32_t departure;
    ArcId arc;
    Slot head;
    const ProfilePoint* tolls;
    const ProfilePoint* factors;
  };
  struct Wait {
    std::size_t onward;
    Instant until;
    Cost below;
  };
  struct Arrival {
    std::size_t onward;
    Cost cost;  // from the source
    Instant leave;
    Instant arrive;
  };
  // Where an arrival that is worth a label belongs.
  struct Place {
    const Arrival* arrival;
    std::size_t slice;
    Cost key;
  };

  inline Slot slot_of(VertexId vertex);
  static inline bool is_plainly_dominated(const Front& front, std::size_t slice, Cost cost, Instant arrive);
  inline bool is_dominated(const Front& front, std::size_t slice, const Label& label);
  inline Instant settle(Front& front, std::size_t slice, LabelId id);
  inline void add_departure(const Departure& departure);
  inline void add_onward(ArcId arc, Slot head, bool is_wanted);  // for the newest departure
  inline void start_fetching(std::span<Onward> arcs);
  inline void list_arcs(std::span<const Waiting> labels);
  void cross_in_full(std::size_t index, Cost below);
  inline void cross_arcs(std::size_t first);
  inline void add_labels();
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
  // Of the labels in hand.
  Buffer<Departure> departures_;
  Shortlist<Onward> onward_;
  Shortlist<Wait> waits_;
  Shortlist<Arrival> arrivals_;
  Shortlist<Place> places_;
  std::vector<LabelId> at_target_;
};

}  // namespace pathmill::timed
