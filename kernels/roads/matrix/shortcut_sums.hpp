// Gives matrices their --sum layers.
#pragma once

#include "kernels/roads/hierarchy/exact_metric.hpp"
#include "kernels/roads/matrix/matrix_rows.hpp"

namespace pathmill {

// The sums of edge columns along the shortcuts of a hierarchy, so that no search has to unpack a route.
class ShortcutSums {
 public:
  ShortcutSums(const ExactHierarchy& exact, const SummedColumns& columns);

  std::size_t column_count() const { return column_count_; }

  // One value for each column. `shortcut` is one that ExactHierarchy::for_each_shortcut gave for `lower`.
  const double* of(Rank lower, const ExactShortcut& shortcut) const {
    return (core_.is_low(lower) ? low_ : high_).data() + index_of(shortcut.subpath) * column_count_;
  }

 private:
  const ParetoCore& core_;
  std::size_t column_count_;
  std::vector<double> low_;   // by the subpaths of the core
  std::vector<double> high_;  // by those of the metric
};

}  // namespace pathmill
