#include "kernels/base/edge_weights.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

template <class Column>
TickScale choose_scale(const EdgeTable& edges, const Column& column) {
  Buffer<double> open(edges.size());
  parallel_for<RowId>(edges.size(), [&](RowId row) {
    open[index_of(row)] = edges.is_open(row) ? column[row].value : Cost::infinite().value;
  });
  const TickScale scale = tick_scale_of(open);
  give_back(open);
  return scale;
}

EdgeWeights build_weights(const EdgeTable& edges, const VertexTable& vertices) {
  EdgeWeights::Summary summary{choose_scale(edges, edges.cost), choose_scale(edges, edges.time)};
  IdBuffer<RowId, Totals> totals(edges.size());
  parallel_for<RowId>(edges.size(), [&](RowId row) {
    totals[row] = edges.is_open(row) ? Totals{{summary.cost.ticks(edges.cost[row].value)},
                                              {summary.time.ticks(edges.time[row].value)}}
                                     : Totals::infinite();
    if (totals[row] == Totals{} && vertices.is_passable(edges.target[row]))
      ++std::atomic_ref(summary.free_edges);
  });
  return {std::move(totals), std::vector{summary}};
}

}  // namespace

TickColumn tick_column(const EdgeTable& edges, IdVector<RowId, double> values) {
  parallel_for<RowId>(edges.size(), [&](RowId row) {
    if (!edges.is_open(row)) values[row] = 0;
  });
  const TickScale scale = tick_scale_of(values);
  const double beyond = 2 * std::ceil(scale.sum) + 1;
  parallel_for<RowId>(edges.size(), [&](RowId row) {
    values[row] = std::isinf(values[row]) ? beyond : scale.ticks(values[row]);
  });
  return {std::move(values), scale};
}

EdgeWeights weights_of(const EdgeTable& edges, ArrayStore& store, const VertexTable& vertices) {
  return store.find_or_build("routes/weights", [&] { return build_weights(edges, vertices); });
}

}  // namespace pathmill
