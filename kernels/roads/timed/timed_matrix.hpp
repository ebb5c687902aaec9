// Returns a matrix under the profiles: its rows of earliest arrivals for some departures, or its columns of
// latest departures for some deadlines. The time runs from the departure or up to the deadline, and so
// includes every wait.
//
// Each origin gets one Dijkstra search for each departure, and each destination one backward for each
// deadline. They run on the core and the arcs that lead down from it to the other places, or else on the
// whole graph. A search for the near places alone stops at their radius.
//
// Sources: Dreyfus, "An Appraisal of Some Shortest-Path Algorithms"; for the arcs down to many places,
// Delling, Goldberg and Werneck, "Faster Batched Shortest Paths in Road Networks".
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "kernels/roads/matrix/matrix_rows.hpp"
#include "kernels/roads/matrix/near_pairs.hpp"
#include "kernels/roads/timed/core/timed_core.hpp"

namespace pathmill::timed {

struct MatrixTimes {
  std::vector<Instant> times;
  bool are_deadlines = false;
};

// All workers share it. Its searches lead from origins to destinations, or for deadlines the other way round.
class TimedMatrix {
 public:
  // Borrows the network and the columns. The core is taken from `store`, or kept there; if that is null there
  // is none.
  TimedMatrix(const Network& network, const Topology& topology, ArrayStore* store, MatrixTimes times,
              const SummedColumns& summed);

  bool has_core() const { return core_.has_value(); }

  // These borrow their arguments. The goals are vertices of the topology.
  // A row has the layers of one time after those of another.
  std::unique_ptr<RowSearch> make_search(std::span<const VertexId> goals) const;
  // For the first time. The limits may change between searches, and a goal that is no_id is never found.
  std::unique_ptr<PairSearch> make_pair_search(std::span<const VertexId> goals,
                                               const PairLimits& limits) const;

 private:
  template <class Direction>
  class Cells;
  template <class Direction>
  class WholeRows;
  template <class Direction>
  class NearCells;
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
};

}  // namespace pathmill::timed
