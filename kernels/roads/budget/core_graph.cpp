#include "kernels/roads/budget/core_graph.hpp"

namespace pathmill {

CoreGraph::CoreGraph(const EliminationTree& hierarchy, const ParetoCore& core, const CoreArcs& arcs,
                     const LagrangianMetric& lagrangian, InstructionSet instructions)
    : core_(core),
      arcs_(arcs),
      ends_(hierarchy, core),
      bounds_(hierarchy, core, ends_, lagrangian.lanes, {LagrangianLanes(lagrangian.setting()), core},
              instructions) {}

std::optional<SearchEnds> CoreGraph::start(Ends ends, Duration /*budget*/, Allowance& allowance) {
  const SearchEnds joined = ends_.join(ends);
  return bounds_.measure(allowance) ? std::optional(joined) : std::nullopt;
}

[[gnu::flatten]] void CoreGraph::append_arcs(SearchVertex tail, std::vector<SearchArc>& arcs) {
  if (ends_.is_in_core(tail)) {
    for (const CoreArc& arc : arcs_.leaving(id_at<Rank>(index_of(tail))))
      arcs.push_back({arc.totals, id_at<SearchVertex>(index_of(arc.head)), arc.subpath});
  }
  ends_.for_each_subpath(tail, [&](Subpath subpath, SearchVertex head) {
    arcs.push_back({core_.totals[subpath], head, subpath});
  });
}

Potentials CoreGraph::potential(SearchVertex vertex) {
  return bounds_.weigher().lagrangian.potentials(bounds_.at(vertex));
}

void CoreGraph::unpack(std::vector<Subpath>& stack, std::vector<RowId>& rows) {
  unpacker_.unpack(core_.parts, stack, rows);
}

}  // namespace pathmill
