// Returns the rows of a matrix under the profiles: the earliest arrivals for some departures, or the latest
// departures for some deadlines. The time runs from the departure or up to the deadline, and so includes
// every wait.
//
// Each origin gets one Dijkstra search for each departure, and each destination one backward for each
// deadline. They run on chains of arcs. A hierarchy first cuts the graph down to the arcs that any such route
// can use, and
// what is left is contracted to a core.
//
// Source: Dreyfus, "An Appraisal of Some Shortest-Path Algorithms".
#pragma once

#include <memory>
#include <optional>

#include "kernels/roads/timed/matrix/chain_graph.hpp"

namespace pathmill::timed {

struct MatrixTimes {
  std::vector<Instant> times;
  bool are_deadlines = false;
};

// All workers share it. The rows have the layers of one time after those of another.
class TimedMatrix {
 public:
  // Borrows the network. Origins and destinations are vertices of the topology.
  TimedMatrix(const Network& network, const Topology& topology, const std::optional<Hierarchy>& hierarchy,
              std::span<const VertexId> origins, std::span<const VertexId> destinations, MatrixTimes times,
              const SummedColumns& summed);
  TimedMatrix(const TimedMatrix&) = delete;
  TimedMatrix& operator=(const TimedMatrix&) = delete;
  ~TimedMatrix();

  std::unique_ptr<RowSearch> make_search() const;

 private:
  class ForwardRows;
  class BackwardRows;
  struct ColumnStore;

  const Network& network_;
  MatrixTimes times_;
  std::size_t sum_count_;
  ChainGraph graph_;
  std::vector<JunctionId> origins_;  // distinct and rising
  std::vector<JunctionId> destinations_;
  std::unique_ptr<ColumnStore> columns_;  // for deadlines
};

}  // namespace pathmill::timed
