// Answers a row that starts or ends along an edge on the network as it is prepared, so that the index serves.
//
// A point on a two-way road has two ways into the network, and two ways out of it. Each pair of a first and a
// last leg is one search between vertices, under the budget and the limits that its legs leave. The best of
// them is the answer, unless both points lie on one edge and driving straight there is better.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "jobs/roads/view/drivable_network.hpp"

namespace pathmill {

// Whether the batch has points, and its rows on base weights can be answered in this way. A large batch is
// better off with the points cut into the network, which costs a preparation and then one search a row.
bool suits_mid_edge_trips(const Network& plain, const QueryTable& batch);

// Returns one answer with its steps for each query on roads.network(), in any order.
using SolveBetweenVertices = std::function<std::vector<Answer>(std::span<const Query>)>;

// `roads` has no points cut into it. The answer names the user's own edges and vertices.
Answer solve_mid_edge_trip(const DrivableNetwork& roads, std::span<const EdgePoint> points,
                           const Query& query, const SolveBetweenVertices& solve);

}  // namespace pathmill
