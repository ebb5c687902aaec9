// Returns the customisation of a hierarchy for eight weightings at once, as lower bounds in 32-bit lanes.
//
// The two passes are those of shortest_shortcuts.hpp. A shortcut stays if any lane needs it.
//
// Source: Dibbelt, Strasser and Wagner, "Customizable Contraction Hierarchies".
#pragma once

#include <functional>

#include "kernels/base/instruction_set.hpp"
#include "kernels/roads/hierarchy/hierarchy.hpp"
#include "kernels/roads/hierarchy/lanes.hpp"

namespace pathmill {

// The shortcuts of one direction that lie on a shortest path in some lane, by their lower rank.
struct LaneShortcuts {
  Frozen<Rank, std::uint32_t> first;
  Frozen<std::size_t, Rank> upper;
  Frozen<std::size_t, Lanes> length;
};

// A hierarchy's lengths under eight weightings of the edges.
struct LaneMetric {
  LaneShortcuts up;
  LaneShortcuts down;

  void arrays(auto visit) {
    visit("up_first", up.first);
    visit("up_upper", up.upper);
    visit("up_length", up.length);
    visit("down_first", down.first);
    visit("down_upper", down.upper);
    visit("down_length", down.length);
  }
};

// Larger than the metric itself. One who makes several metrics keeps it, to spare the page faults.
using LaneWorkspace = IdBuffer<Shortcut, Lanes>;

// Sets the lengths of a row, each at most Lanes::far, which closes it. It is called concurrently.
using LaneWeigher = std::function<void(RowId, Lanes&)>;

LaneMetric customise_lanes(const Hierarchy& hierarchy, const Topology& topology, const LaneWeigher& weigh,
                           InstructionSet instructions, LaneWorkspace& workspace);

// The same from any starting lengths. seed(rank, link_at, lengths) shortens the shortcuts of one rank, which
// are indexed by Shortcut and start at Lanes::far. `link_at` holds the rank's links.
using LaneSeeder = std::function<void(Rank, const IdBuffer<Depth, LinkId>&, Lanes*)>;

LaneMetric customise_lanes(const Hierarchy& hierarchy, const LaneSeeder& seed, InstructionSet instructions);

}  // namespace pathmill
