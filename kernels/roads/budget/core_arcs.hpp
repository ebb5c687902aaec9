// The arcs of the Pareto core, laid out for label searches.
#pragma once

#include "kernels/roads/hierarchy/pareto_core.hpp"

namespace pathmill {

struct CoreArc {
  Totals totals;
  Rank head;
  Subpath subpath;
};

// The subpaths within the core as a graph on its ranks, without those that a detour beats.
struct CoreArcs {
  Frozen<Rank, std::uint32_t> first;
  Frozen<std::size_t, CoreArc> arcs;  // by rising head among those of one tail

  std::span<const CoreArc> leaving(Rank tail) const {
    return {arcs.data() + first[tail], arcs.data() + first[next_id(tail)]};
  }

  void arrays(auto visit) {
    visit("first", first);
    visit("arcs", arcs);
  }
};

CoreArcs build_core_arcs(const ParetoCore& core);

}  // namespace pathmill
