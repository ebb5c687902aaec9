// Returns a small balanced vertex separator, without coordinates.
//
// Two distant nodes give an axis, on which every node has a position: the difference of its hops to them. A
// flow between the two ends of the axis finds the narrowest passage.
//
// Source: the inertial flow of Schild and Sommer, "On Balanced Separators in Road Networks", with hops in
// place of geometry.
#pragma once

#include <atomic>
#include <limits>
#include <vector>

#include "kernels/roads/hierarchy/order/simple_graph.hpp"

namespace pathmill {

struct RatedSeparator {
  std::vector<Node> nodes;  // empty if there is none within the size limit
  double badness = std::numeric_limits<double>::infinity();
};

class SeparatorSearch {
 public:
  // `graph` is connected. More axes cost more time and find smaller separators.
  SeparatorSearch(const SimpleGraph& graph, std::size_t axis_count);

  // The best separator across one axis. Calls may run concurrently. Each gives up on what another has beaten,
  // so only the best of all their results is the same in every run.
  RatedSeparator across(std::size_t axis, std::size_t max_size);

 private:
  std::vector<Node> nodes_along(std::size_t axis) const;

  const SimpleGraph& graph_;
  std::vector<IdVector<Node, std::int32_t>> hops_;  // from each of some nodes that lie far apart
  std::atomic<double> least_badness_ = std::numeric_limits<double>::infinity();
};

}  // namespace pathmill
