// Returns the rows of a matrix under the profiles: the earliest arrivals for some departures, or the latest
// departures for some deadlines. The time runs from the departure or up to the deadline, and so includes
// every wait.
//
// Each origin gets one Dijkstra search for each departure, and each destination one backward for each
// deadline. They run on the core and the arcs that lead down from it to the other places, or else on the
// whole graph.
//
// Sources: Dreyfus, "An Appraisal of Some Shortest-Path Algorithms"; for the arcs down to many places,
// Delling, Goldberg and Werneck, "Faster Batched Shortest Paths in Road Networks".
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kernels/roads/matrix/matrix_rows.hpp"
#include "kernels/roads/timed/core/timed_core.hpp"

namespace pathmill::timed {

struct MatrixTimes {
  std::vector<Instant> times;
  bool are_deadlines = false;
};

// All workers share it. The rows have the layers of one time after those of another.
class TimedMatrix {
 public:
  // Borrows the network and the columns. Origins and destinations are vertices of the topology. The core is
  // taken from `store`, or kept there; if that is null there is none.
  TimedMatrix(const Network& network, const Topology& topology, ArrayStore* store,
              std::span<const VertexId> origins, std::span<const VertexId> destinations, MatrixTimes times,
              const SummedColumns& summed);
  TimedMatrix(const TimedMatrix&) = delete;
  TimedMatrix& operator=(const TimedMatrix&) = delete;
  ~TimedMatrix();

  bool has_core() const { return core_.has_value(); }
  std::unique_ptr<RowSearch> make_search() const;

 private:
  template <class Direction>
  class Cells;
  class ForwardRows;
  class BackwardRows;
  struct ColumnStore;
  // One summed column, added up along each of the core's paths.
  struct PathSums {
    std::vector<double> fixed;
    std::vector<double> varying;
  };

  double sum_along(PathId path, std::size_t column) const;

  TimedGraph graph_;
  std::optional<TimedCore> core_;
  MatrixTimes times_;
  const SummedColumns& summed_;
  std::vector<PathSums> path_sums_;
  std::vector<VertexId> origins_;  // distinct and rising
  std::vector<VertexId> destinations_;
  std::unique_ptr<ColumnStore> columns_;  // for deadlines
};

}  // namespace pathmill::timed
