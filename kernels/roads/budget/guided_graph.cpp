#include "kernels/roads/budget/guided_graph.hpp"

#include <algorithm>
#include <unordered_set>

namespace pathmill {

LaneMetric customise_guiding_lanes(const Hierarchy& hierarchy, const Topology& topology,
                                   const EdgeWeights& weights, const LagrangianLanes::Setting& setting,
                                   InstructionSet instructions) {
  const LagrangianLanes lagrangian(setting);
  const auto weigh_row = [&](RowId row, Lanes& lanes) {
    weights.totals[row].cost.is_finite() ? lagrangian.weigh(weights.totals[row], lanes)
                                         : lanes.fill(Lanes::far);
  };
  LaneWorkspace workspace;
  return customise_lanes(hierarchy, topology, weigh_row, instructions, workspace);
}

GuidedGraph::GuidedGraph(const Topology& topology, const EdgeWeights& weights, const GuidingBounds& bounds,
                         InstructionSet instructions)
    : topology_(topology),
      weights_(weights),
      height_(bounds.hierarchy.height()),
      lagrangian_(bounds.setting),
      distances_(bounds.hierarchy, bounds.lanes, instructions) {}

bool GuidedGraph::is_open(const Route& route) const {
  return std::none_of(route.rows.begin(), route.rows.end(), std::cref(is_closed_));
}

bool GuidedGraph::is_cut_off(Ends ends) const {
  constexpr std::size_t most_vertices = 256;
  std::vector<VertexId> found{ends.target};
  std::unordered_set<VertexId> is_found{ends.target};
  for (std::size_t next = 0; next < found.size(); ++next) {
    for (const ArcId arc : topology_.in.arcs(found[next])) {
      const VertexId tail = topology_.in.head[arc];
      if (!is_usable(topology_.in.row[arc]) || !is_found.insert(tail).second) continue;
      if (tail == ends.source || found.size() == most_vertices) return false;
      found.push_back(tail);
    }
  }
  return true;
}

std::optional<SearchEnds> GuidedGraph::start(Ends ends, Duration /*budget*/, Allowance& allowance) {
  distances_.set_anchor(ends.target);
  if (!allowance.spend(height_)) return std::nullopt;
  return SearchEnds{id_at<SearchVertex>(index_of(ends.source)), id_at<SearchVertex>(index_of(ends.target))};
}

void GuidedGraph::append_arcs(SearchVertex tail, std::vector<SearchArc>& arcs) {
  for (const ArcId arc : topology_.out.arcs(id_at<VertexId>(index_of(tail)))) {
    const RowId row = topology_.out.row[arc];
    if (!is_usable(row)) continue;
    arcs.push_back({weights_.totals[row], id_at<SearchVertex>(index_of(topology_.out.head[arc])),
                    id_at<Subpath>(index_of(row))});
  }
}

Potentials GuidedGraph::potential(SearchVertex vertex) {
  return lagrangian_.potentials(distances_.at(id_at<VertexId>(index_of(vertex))));
}

void GuidedGraph::unpack(std::vector<Subpath>& stack, std::vector<RowId>& rows) {
  for (; !stack.empty(); stack.pop_back()) rows.push_back(id_at<RowId>(index_of(stack.back())));
}

}  // namespace pathmill
