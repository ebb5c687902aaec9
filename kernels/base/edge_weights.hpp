// Costs and times as whole multiples of a small unit, a tick, so that sums are exact.
#pragma once

#include "kernels/base/tick_scale.hpp"
#include "kernels/model/network.hpp"
#include "kernels/model/route.hpp"
#include "kernels/model/support/array_store.hpp"

namespace pathmill {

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

  Duration time_limit(double ticks) const { return {summary().time.limit(ticks)}; }

  void arrays(auto visit) {
    visit("totals", totals);
    visit("summary", summaries);
  }
};

// With `vertices`, a free edge does not count if it ends where no route may go on.
EdgeWeights weights_of(const EdgeTable& edges, ArrayStore& store, const VertexTable& vertices = {});

// A further column of /edges in ticks. An infinite value becomes one that is above any limit, and a closed
// edge's becomes 0.
struct TickColumn {
  Frozen<RowId, double> ticks;
  TickScale scale;
};

// `values` is at least 0 on the open edges.
TickColumn tick_column(const EdgeTable& edges, IdVector<RowId, double> values);

}  // namespace pathmill
