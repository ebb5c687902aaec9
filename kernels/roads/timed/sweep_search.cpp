#include "kernels/roads/timed/sweep_search.hpp"

#include <new>

namespace pathmill::timed {

void SweepSearch::start(VertexId source, Instant now) {
  labels_.clear();
  cheapest_.clear();
  queue_.clear();
  arrivals_.clear();
  enqueue({Cost{}, now, now, source, no_id<ArcId>, no_id<LabelId>});
}

void SweepSearch::enqueue(const Label& label) {
  if (label.cost > cheapest_[label.vertex].cost) return;
  const auto id = id_at<LabelId>(labels_.size());
  if (id == no_id<LabelId>) throw std::bad_alloc();
  labels_.push_back(label);
  queue_.push({label.arrive.value, label.cost.value, id});
}

bool SweepSearch::settle(LabelId id) {
  const Label& label = labels_[id];
  const Cheapest known = cheapest_[label.vertex];
  if (label.cost == known.cost) prefer_leaving_first(labels_[known.label], label);
  if (label.cost >= known.cost) return false;
  cheapest_.set(label.vertex, {label.cost, id});
  return true;
}

}  // namespace pathmill::timed
