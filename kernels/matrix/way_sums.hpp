#pragma once

#include "kernels/hierarchy/exact_metric.hpp"
#include "kernels/matrix/matrix_rows.hpp"

namespace pathmill {

// The sums of edge columns along the ways of a hierarchy, so that no search has to unpack a route.
class WaySums {
 public:
  WaySums(const ExactHierarchy& exact, const SummedColumns& columns);

  std::size_t column_count() const { return column_count_; }

  // One value for each column. `way` is one that ExactHierarchy::for_each_way gave for `lower`.
  const double* of(Rank lower, const ExactWay& way) const {
    return (core_.is_low(lower) ? low_ : high_).data() + index_of(way.piece) * column_count_;
  }

 private:
  const ParetoCore& core_;
  std::size_t column_count_;
  std::vector<double> low_;   // by the pieces of the core
  std::vector<double> high_;  // by those of the metric
};

}  // namespace pathmill
