#include "tests/oracles/skims.hpp"

namespace pathmill::oracle {

std::vector<std::optional<CostAndTime>> best_totals(const RouteCase& route_case, VertexId source,
                                                    bool is_cost_first) {
  const Network& network = route_case.network;
  const EdgeTable& edges = network.edges.value();
  const auto in_order = [&](CostAndTime totals) {
    return is_cost_first ? totals : CostAndTime{totals.second, totals.first};
  };
  std::vector<std::optional<CostAndTime>> best(network.vertex_count);
  if (source != no_id<VertexId>) best[index_of(source)] = CostAndTime{0, 0};
  bool has_changed = true;
  const auto relax = [&](VertexId from, VertexId to, CostAndTime weights) {
    const std::optional<CostAndTime> before = best[index_of(from)];
    if (!before || (from != source && !network.vertices.is_passable(from))) return;
    const CostAndTime after{before->first + weights.first, before->second + weights.second};
    std::optional<CostAndTime>& known = best[index_of(to)];
    if (known && in_order(*known) <= in_order(after)) return;
    known = after;
    has_changed = true;
  };
  while (std::exchange(has_changed, false)) {
    for (const RowId row : edges.source.ids()) {
      if (!edges.is_open(row)) continue;
      relax(edges.source[row], edges.target[row], route_case.whole[index_of(row)]);
      if (!edges.directed) relax(edges.target[row], edges.source[row], route_case.whole[index_of(row)]);
    }
  }
  return best;
}

}  // namespace pathmill::oracle
