// Pareto fronts in whole numbers, by methods too plain to share a mistake with the kernels.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "kernels/model/network.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill::oracle {

using CostAndTime = std::pair<std::int64_t, std::int64_t>;
using Front = std::vector<CostAndTime>;  // by rising cost

// A network whose weights are `whole` divided by `divisor`.
struct RouteCase {
  Network network;
  std::vector<CostAndTime> whole;
  double divisor = 1;
};

// Up to eight vertices, with ties, free cycles, parallel edges, loops, closures and impassable vertices.
// The weights are tiny, decimal, or so large that their sums pass 2^32.
RouteCase random_route_case(Random& random);

// Takes the network's weights, which must be whole.
RouteCase route_case_of(Network network);

// The front from `source` to each vertex, by walking every simple path.
std::vector<Front> fronts_by_enumeration(const RouteCase& route_case, VertexId source);

// The rows of every simple path between two vertices.
std::vector<std::vector<RowId>> every_route(const Network& network, VertexId source, VertexId target);

// The Pareto-optimal ones among `points`.
Front front_of(Front points);

// The front to each vertex, by relaxing all edges until no front changes. Suits some hundreds of vertices.
std::vector<Front> fronts_by_relaxation(const RouteCase& route_case, VertexId source);

// A chain of pairs of parallel edges (w, 0) and (0, w), on which no path dominates another.
Network subset_sum_chain(const std::vector<std::int64_t>& weights);

// The least cost on that chain within `budget`, by meeting in the middle.
std::int64_t least_chain_cost(const std::vector<std::int64_t>& weights, std::int64_t budget);

}  // namespace pathmill::oracle
