// Loads trips on the routes of a matrix on the base weights.
#pragma once

#include <array>

#include "jobs/roads/matrix/matrix_job.hpp"
#include "jobs/roads/view/drivable_network.hpp"
#include "kernels/model/edge_flows.hpp"
#include "kernels/roads/matrix/assignment.hpp"

namespace pathmill {

// Borrows its arguments. The matrix must be one on `roads`, or on a view of them.
class FlowJob {
 public:
  FlowJob(const MatrixJob& matrix, const DrivableNetwork& roads);
  FlowJob(const FlowJob&) = delete;
  FlowJob& operator=(const FlowJob&) = delete;

  // These two may run concurrently. `trips` has whole rows of the matrix from `first` on, and keeps those
  // that have no route.
  std::unique_ptr<TripLoader> make_loader() const;
  RouteLoads load(TripLoader& loader, std::size_t first, std::span<double> trips,
                  const std::atomic<bool>& stop) const;

  // The trips on each row of the searched network: towards its target, and the other way.
  using RowLoads = IdVector<RowId, std::array<TripSum, 2>>;

  void add(const RouteLoads& loads) { assignment_.add(loads); }
  void add(const RowLoads& loads);
  RowLoads& row_loads();  // all that has been added
  EdgeFlows finish();

 private:
  void add_to_road(RowId row, VertexId arrival, long double weight, EdgeFlows& flows) const;

  const MatrixJob& matrix_;
  const DrivableNetwork& roads_;
  RowLoads row_loads_;
  Assignment assignment_;
};

}  // namespace pathmill
