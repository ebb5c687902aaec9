// The labels of each vertex, less those that another dominates in both cost and arrival.
// As waiting is free, a vertex's labels are the steps of its least cost as a function of the time.
#pragma once

#include <cstdint>
#include <span>
#include <utility>

#include "kernels/base/scratch_map.hpp"
#include "kernels/roads/timed/model/trip.hpp"

namespace pathmill::timed {

enum class LabelId : std::uint32_t {};

struct Label {
  Cost cost;  // of the arcs alone
  Instant arrive;
  Instant leave;  // from the parent's vertex
  VertexId vertex;
  ArcId arc;
  LabelId parent;
  VertexId previous = no_id<VertexId>;  // the parent's vertex, to which there is no point in going back
  bool is_dominated = false;
};

// Where a search over labels stops.
struct Cutoff {
  Cost ceiling;               // dearer schedules are of no interest
  std::uint64_t most_labels;  // labels to expand before giving up
};

// Of two labels of the same cost and arrival, keeps the one that leaves first, or else was ready to first.
inline void prefer_leaving_first(IdBuffer<LabelId, Label>& labels, LabelId id, const Label& equally_dear) {
  Label& kept = labels[id];
  if (kept.arrive != equally_dear.arrive || kept.parent == no_id<LabelId>) return;
  if (std::pair(equally_dear.leave.value, labels[equally_dear.parent].arrive.value) <
      std::pair(kept.leave.value, labels[kept.parent].arrive.value))
    kept = equally_dear;
}

// The cheapest schedule, paid time included, of those that end in `arrivals`. Ties go to the earlier arrival.
std::optional<Schedule> best_schedule_of(const IdBuffer<LabelId, Label>& labels,
                                         std::span<const LabelId> arrivals, const Traffic& traffic,
                                         const Trip& trip);

class Labels {
 public:
  struct FrontEntry {
    Cost cost;
    Instant arrive;
    LabelId label;
  };

  explicit Labels(std::size_t vertex_count) : fronts_(vertex_count, Front{}) {}

  // Forgets all labels, and returns the first of a new search.
  LabelId start(VertexId source, Instant now);

  // Returns no_id if the label is no better than one that the vertex has.
  LabelId add(const Label& label);

  // Whether the vertex has a label that is cheaper than `cost` and arrives by `arrive`.
  bool has_better(VertexId vertex, Cost cost, Instant arrive) const;

  const Label& operator[](LabelId id) const { return labels_[id]; }

  // By rising cost, and so by falling arrival.
  std::span<const FrontEntry> front_of(VertexId vertex) const {
    return {entries_.data() + fronts_[vertex].first, fronts_[vertex].size};
  }

  std::optional<Schedule> best_schedule(const Traffic& traffic, const Trip& trip) const;

  // The operations of `add` since the last call.
  std::size_t take_work() { return std::exchange(work_, 0); }

  // With room for a queue of all labels and for the arrays to double.
  std::size_t bytes() const;

 private:
  struct Front {
    std::size_t first = 0;
    std::uint32_t size = 0;
    std::uint32_t capacity = 0;
    bool operator==(const Front& other) const { return capacity == other.capacity; }
  };

  void grow(Front& front);

  std::size_t work_ = 0;
  IdBuffer<LabelId, Label> labels_;
  ScratchMap<VertexId, Front> fronts_;
  Buffer<FrontEntry> entries_;
};

}  // namespace pathmill::timed
