// The kinds that read the profiles of a network's edges: `window`, `latest`, and `fastest` with `depart`.
#pragma once

#include <memory>

#include "jobs/adapter.hpp"
#include "jobs/roads/view/road_family.hpp"

namespace pathmill {

// Borrows the network, and the points of `batch`.
std::unique_ptr<Adapter> make_timed_adapter(const Network& network, const SolveOptions& options,
                                            const QueryTable& batch = {});

class TimedView;

class TimedViewAdapter : public ViewAdapter {
 public:
  // What prepare() has made. Null if no row was surveyed.
  virtual std::shared_ptr<const TimedView> prepared() const = 0;
};

// The same on one view of the roads.
std::unique_ptr<TimedViewAdapter> make_timed_view_adapter(const RoadView& view, const SolveOptions& options);

}  // namespace pathmill
