// Returns a network without turn rules whose routes are those that the rules allow on a given one.
//
// A junction where the way of arriving matters gets one vertex for each way that must be told apart: the last
// edge, the part of a banned sequence just driven, and the stretch of the route for access-only roads. A row
// from there is a turn together with the edge after it. This is the edge-based graph (Caldwell, "On finding
// minimum routes in a network with turn penalties"), but all other junctions stay as they are. The junction's
// own vertex only starts and ends routes, so queries keep their ids. Points along edges are such vertices
// too.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <utility>
#include <vector>

#include "kernels/model/edge_point.hpp"
#include "kernels/model/turn_rules.hpp"

namespace pathmill {

// The places between vertices that a batch asks about.
struct MidEdgeEnds {
  std::span<const EdgePoint> points;
  std::vector<std::pair<VertexId, VertexId>> along_one_edge;  // the trips whose two points share an edge
};

enum class Clock : bool { ignored, followed };  // whether routes are priced by the time of day

// Which U-turns the split network prices. The others are free in it; see tracked_headings.hpp.
enum class UTurnScope : std::uint8_t { near_rules, everywhere };

struct SplitNetwork {
  Network network;
  IdVector<VertexId, RowId> first_row;  // the rows are sorted by their source
  IdVector<RowId, double> share;        // of its road that each row drives; empty if there are no points

  IdRange<RowId> rows_from(VertexId vertex) const { return {first_row[vertex], first_row[next_id(vertex)]}; }
};

// Nothing if `plain` serves as it is. The result borrows `plain`.
// Where the clock is followed, a turn that takes time is a row of its own. Where it is ignored, points have
// every U-turn priced. One that is split near rules for the clock, and has no points, leaves the edges'
// further columns to `plain`.
std::optional<SplitNetwork> split_junctions(const Network& plain, const MidEdgeEnds& ends, Clock clock,
                                            UTurnScope scope);

}  // namespace pathmill
