// The parts of edges by which a trip gets from a point along an edge into the network, and from there to
// another point.
#pragma once

#include <span>
#include <vector>

#include "jobs/roads/view/drivable_network.hpp"

namespace pathmill {

// The part of an edge between a point and a vertex, or between two points.
struct EdgeLeg {
  // Where a search starts after the leg, or finishes before it. With turn rules it is the vertex of the split
  // network that knows the way of arriving.
  VertexId vertex = no_id<VertexId>;
  Heading heading = no_id<Heading>;  // no_id for an end that is a vertex, and so needs no leg
  double share = 0;                  // of the edge that is driven
  Cost turn_cost{};                  // of turning onto a last leg
  Duration turn_time{};

  bool is_empty() const { return heading == no_id<Heading>; }
};

// These three are for roads that have no points cut into them, and that ignore the clock.
std::vector<EdgeLeg> first_legs(const DrivableNetwork& roads, const EdgePoint& source);
std::vector<EdgeLeg> last_legs(const DrivableNetwork& roads, const EdgePoint& target);
// Those that lead straight from one point to the other, if both lie on one edge.
std::vector<EdgeLeg> direct_legs(const Network& plain, const EdgePoint& source, const EdgePoint& target);

// A network with one row for each leg, which holds its share of the weights and columns. A view of it gives
// the legs what a view of the roads gives whole edges. An empty leg is a free turn.
SplitNetwork network_of_legs(const Network& plain, std::span<const EdgeLeg> legs);

}  // namespace pathmill
