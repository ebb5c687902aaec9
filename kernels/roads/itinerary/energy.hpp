// Returns a level for each vertex such that no edge gains more energy than the level falls along it, or a
// cycle that gains energy, in which case there are no such levels.
//
// An edge's energy plus the fall of the level is at least 0, so searches and hierarchies can use it as a
// length. The levels are the distances of Bellman and Ford's algorithm from all vertices at once, as in
// Johnson's reweighting.
#pragma once

#include <span>
#include <vector>

#include "kernels/model/network.hpp"

namespace pathmill::itinerary {

struct EnergyLevels {
  IdVector<VertexId, double> level;
  std::vector<RowId> gaining_cycle =
      {};  // in the order of driving; an undirected edge may be a cycle by itself
};

// `energy` has a value for each row, and NaN counts as 0. Closed edges are left out.
EnergyLevels energy_levels(const Network& network, std::span<const double> energy);

}  // namespace pathmill::itinerary
