// The adapter of a family of road queries on the user's own network.
//
// It splits the network for the turn rules, hands the rows to the views (see view_cache.hpp), and maps their
// answers back. Points along edges are either cut into the split network, or, where an index would be lost by
// that, are the starts and finishes of searches (see mid_edge_trips.hpp).
#pragma once

#include <memory>

#include "jobs/roads/view/road_family.hpp"

namespace pathmill {

// Borrows the network, which must have edges, and the points of `batch`.
std::unique_ptr<Adapter> make_road_adapter(const RoadFamily& family, const Network& network,
                                           const SolveOptions& options, const QueryTable& batch);

}  // namespace pathmill
