// What the timed kernels search for one view of the roads: its graph, and the bounds that were prepared.
#pragma once

#include <memory>
#include <mutex>
#include <span>

#include "jobs/adapter.hpp"
#include "jobs/roads/view/road_view.hpp"
#include "kernels/roads/timed/core/fastest_routes.hpp"

namespace pathmill {

class TimedView {
 public:
  // Borrows the view's network.
  TimedView(const Network& network, const Topology& topology) : graph_(network, topology) {}
  TimedView(const TimedView&) = delete;
  TimedView& operator=(const TimedView&) = delete;

  const timed::TimedGraph& graph() const { return graph_; }

  // Setting up a search's scratch memory takes longer than a single row. So a view that is cached on the
  // network, for repeated small calls from a program, keeps one search from each call for the next.
  std::unique_ptr<timed::FastestRoutes> lend_search() const;
  void take_back(std::unique_ptr<timed::FastestRoutes> search) const;

  std::shared_ptr<const timed::Preprocessing> preprocessing;
  bool keeps_a_search = false;
  bool lacks_room_for_core = false;  // that its rows would repay

 private:
  timed::TimedGraph graph_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<timed::FastestRoutes> spare_search_;
};

// Prepares what pays for `sample`, which stands for `row_count` rows. `store` is that of the view.
std::shared_ptr<const TimedView> prepare_timed_view(const RoadView& view, std::span<const Query> sample,
                                                    std::size_t row_count, const SolveOptions& options,
                                                    ArrayStore& store);

}  // namespace pathmill
