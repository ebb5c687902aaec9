#pragma once

#include "kernels/core/array_store.hpp"
#include "kernels/graph/network.hpp"
#include "kernels/graph/route.hpp"

namespace pathmill {

// A tick is the decimal place that makes all weights of a column whole, so that 0.1 + 0.2 is 0.3 and ties are
// real ties. A column with too many digits for that keeps its own unit, and its sums are rounded.
struct TickScale {
  double ticks_per_unit = 1;
  double sum = 0;  // of all open edges, so no path is longer
  std::uint64_t is_whole = 1;

  double units(double ticks) const { return ticks / ticks_per_unit; }
  bool adds_exactly() const { return is_whole != 0 && sum <= 0x1p53; }
};

// The base weights of /edges in ticks. A closed edge has both infinite.
struct EdgeWeights {
  struct Summary {
    TickScale cost;
    TickScale time;
    std::uint64_t free_edges = 0;  // with neither cost nor time, so that a best walk may have a cycle
  };

  Frozen<RowId, Totals> totals;
  Frozen<std::size_t, Summary> summaries;  // one value

  const Summary& summary() const { return summaries[0]; }

  // The longest time, in ticks, that meets a limit of `ticks` on paper.
  Duration time_limit(double ticks) const;

  void arrays(auto visit) {
    visit("totals", totals);
    visit("summary", summaries);
  }
};

EdgeWeights weights_of(const EdgeTable& edges, ArrayStore& store);

}  // namespace pathmill
