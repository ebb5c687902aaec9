// What searches and preparation cost, for the planners that decide whether a batch pays for a hierarchy.
//
// The values are microseconds on one core for the DIMACS roads of New York, which have 264,346 vertices. Each
// names the timing that it was rounded from. Only their ratios matter, and they choose a method, never a
// value of an answer.
#pragma once

#include <algorithm>
#include <cstddef>

#include "kernels/base/topology.hpp"

namespace pathmill::cost_model {

// A vertex of Dijkstra's search, or a label: a row of `matrix --kernel dijkstra`, over the vertices.
inline constexpr double settled_vertex = 0.2;

// For each vertex of the network: the shares of `prepare` that a profiler shows.
inline constexpr double order_per_vertex = 3;           // the nested dissection and the links
inline constexpr double core_per_vertex = 1;            // the Pareto core
inline constexpr double exact_metric_per_vertex = 0.3;  // by cost, or by time
inline constexpr double budget_metrics_per_vertex = 1;  // both, the Lagrangian metric and the core's arcs
inline constexpr double resource_core_per_vertex = 3;  // a Pareto core in three weights, and their potentials
inline constexpr double view_per_vertex = 0.06;        // the weights under an `avoid` or a `minimise`
// The lanes for some hours: twice what one more adds to a timed run's `prepare`, since it also crowds the
// cache.
inline constexpr double customisation_per_vertex = 2;

// One query: a run's `solve` seconds, over its rows.
inline constexpr double tree_search = 30;
inline constexpr double swept_pair = 0.5;
inline constexpr double core_search = 200;
inline constexpr double limit_search = 5000;  // on a core, with one column under a limit
inline constexpr double searches_per_limit =
    3.5;  // and without one, against the plain search between the same ends

// Timed queries, against the plain search for the earliest arrival between the same ends.
inline constexpr double searches_per_window = 4;   // that one, the times left, a corridor and the labels
inline constexpr double potentials_speed_up = 20;  // with a hierarchy, against a search of all vertices
inline constexpr double searches_per_two_step = 20;

// The order and links of this graph, and `per_vertex` more. Both take longer the more neighbours a vertex
// has, and in a dense network they may be in vain.
double hierarchy(const Topology& topology, double per_vertex);

// From how many rows of one block a sweep is quicker than their tree searches. It first passes over all
// ranks.
inline std::size_t fewest_pairs_to_sweep(const Topology& topology) {
  return std::clamp<std::size_t>(topology.vertex_count() / 100, 1024, 16384);
}

// How many searches of a whole road network are worth its hierarchy with one exact metric. The shares above
// would give about half as many, but a matrix's checkpoints name the kernel that this chooses, so it must not
// change.
inline constexpr double searches_per_hierarchy = 48;

}  // namespace pathmill::cost_model
