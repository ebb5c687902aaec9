// The columns that --sum names.
#pragma once

#include <span>

#include "kernels/model/answer.hpp"

namespace pathmill {

// An edge column to add up along routes. Short decimals are made whole, so that their sums are exact in any
// order, and a route has the same total in a batch and in a matrix.
struct SummedColumn {
  explicit SummedColumn(std::span<const double> values);

  double total(const Answer& route) const;

  IdVector<RowId, double> ticks;
  double ticks_per_unit = 1;
};

}  // namespace pathmill
