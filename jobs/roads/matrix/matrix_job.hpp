// What a matrix means: the choice of its kernel, and the step from a kernel's rows to the user's.
#pragma once

#include <optional>
#include <string>

#include "jobs/roads/routes/route_structures.hpp"
#include "kernels/model/query.hpp"
#include "kernels/roads/matrix/downward_graph.hpp"
#include "kernels/roads/matrix/near_pairs.hpp"
#include "kernels/roads/timed/timed_matrix.hpp"

namespace pathmill {

struct MatrixRequest {
  std::vector<VertexId> origins;  // no_id for a place that is not on the network
  std::vector<VertexId> destinations;
  Objective objective = Objective::time;
  timed::MatrixTimes when;  // only with the objective `time`; each time has its own layers
  SummedColumns summed;
  double unreachable = not_given;  // fills the cells that have no route
  Kernel kernel = Kernel::hierarchy;
  // If given, the timed core is left out where these limits keep the searches too short to repay it.
  std::optional<PairLimits> near_only = {};

  bool is_timed() const { return !when.times.empty(); }
  // A search gives one line of the matrix: an origin's row, or backward from a deadline a destination's
  // column.
  bool is_by_columns() const { return when.are_deadlines; }
  const std::vector<VertexId>& roots() const { return is_by_columns() ? destinations : origins; }
  const std::vector<VertexId>& goals() const { return is_by_columns() ? origins : destinations; }
};

bool has_profiles(const EdgeTable& edges);

// The quickest kernel for the whole request, preparation included.
Kernel best_matrix_kernel(const MatrixRequest& request, bool has_index);

// Prepares for a request, and is then shared by the workers. Borrows the network, which must have edges.
class MatrixJob {
 public:
  MatrixJob(const Network& network, MatrixRequest request, InstructionSet instructions, ArrayStore& store);
  MatrixJob(const MatrixJob&) = delete;
  MatrixJob& operator=(const MatrixJob&) = delete;

  // The request's, but `dijkstra` or `timed-dijkstra` for `hierarchy` where it does without one.
  Kernel kernel() const;
  std::unique_ptr<RowSearch> make_search() const;

  // Computes `count` lines from `first` on, each as one of `rows`, and returns the number of their cells
  // without a route. If `stop` is set meanwhile, they must be discarded.
  std::uint64_t solve(RowSearch& search, std::size_t first, std::size_t count, MatrixRows& rows,
                      const std::atomic<bool>& stop) const;

 private:
  friend class PairJob;
  friend class FlowJob;

  bool are_searches_short(PairLimits limits) const;
  VertexId in_topology(VertexId place, bool is_destination) const;
  std::vector<std::uint32_t> columns_at(VertexId goal) const;
  void mend_row(VertexId root, std::size_t row, MatrixRows& rows) const;
  std::uint64_t to_units(MatrixRows& rows) const;

  MatrixRequest request_;
  InstructionSet instructions_;
  RouteStructures structures_;
  std::vector<VertexId> arrivals_;                           // where the search reaches each goal
  std::vector<std::pair<VertexId, std::size_t>> by_vertex_;  // each goal and its place in a line, rising
  std::vector<double> ticks_per_unit_;                       // of each layer of one time
  std::optional<DownwardGraph> downward_;
  std::optional<timed::TimedMatrix> timed_;
};

}  // namespace pathmill
