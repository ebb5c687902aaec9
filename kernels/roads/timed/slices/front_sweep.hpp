// Returns the cheapest schedule of a long trip below a ceiling on the cost, where a vertex has thousands of
// labels.
//
// It moves whole fronts. The vertex that is furthest from the target passes on all its new labels at once,
// and they are merged into the fronts of its neighbours. So no label enters a queue, and an arc's profiles
// are fetched once for all. A vertex that gets further labels later passes those on too, so the order affects
// only the work.
//
// Source: Skriver and Andersen, "A Label Correcting Approach for Solving Bicriterion Shortest-Path Problems".
#pragma once

#include <deque>
#include <unordered_map>

#include "kernels/roads/timed/model/labels.hpp"
#include "kernels/roads/timed/slices/priced_slices.hpp"

namespace pathmill::timed {

// For one search, of a trip without paid time.
class FrontSweep {
 public:
  // A label is dropped unless it is cheaper by `grain` than all earlier ones. Only a grain of 0 proves
  // anything.
  FrontSweep(const TimedGraph& graph, const PricedSlices& bounds, Cost ceiling, Cost grain);

  // Nothing if there is no schedule up to the ceiling. Whether the search was complete is for the allowance
  // to say.
  std::optional<Schedule> run(Allowance& allowance);

 private:
  // The last step of a label that was passed on.
  struct Trace {
    Leg leg() const { return {arc, leave}; }
    Instant leave;
    ArcId arc;
    LabelId parent;
  };
  struct Passed {
    Instant arrive;
    Cost cost;
  };
  // Both lists rise by arrival, and fall by cost.
  struct Front {
    std::vector<Label> waiting;
    std::vector<Passed> passed;
  };

  std::vector<Label> take_news(Front& front);
  void cross(ArcId id, std::span<const Label> labels, LabelId first);
  void offer(VertexId vertex, float remoteness);
  Schedule schedule_to(const Label& last) const;

  const TimedGraph& graph_;
  const PricedSlices& bounds_;
  const Traffic& traffic_;
  const Trip& trip_;
  Cost ceiling_;
  Cost grain_;

  std::unordered_map<VertexId, Front> fronts_;
  std::size_t front_bytes_ = 0;
  Heap<std::pair<float, VertexId>> queue_;  // those with labels waiting, by their negated remoteness
  std::deque<Trace> traces_;                // by LabelId
  std::vector<Label> offered_;
  std::vector<Label> merged_;
};

}  // namespace pathmill::timed
