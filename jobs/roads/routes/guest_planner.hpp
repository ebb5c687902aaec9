// Decides whether the rows with a rare `avoid` repay bounds from the hierarchy, and plans those rows.
// See road_family.hpp for guests, and guided_graph.hpp for their searches.
#pragma once

#include <span>
#include <vector>

#include "jobs/adapter.hpp"
#include "jobs/roads/routes/route_structures.hpp"

namespace pathmill {

// The other rows need kernels that read every edge, and so a view of their own.
bool can_be_guided(const Query& query);

// For `guest_count` rows that can be guided. `needs` is what the view's own rows have asked for.
bool do_guests_repay_bounds(std::size_t guest_count, const Network& network, const Topology& topology,
                            const RouteNeeds& needs, const SolveOptions& options, const ArrayStore& store);

// The structures must serve budgets.
void add_guiding_bounds(RouteStructures& structures, const Network& network, const SolveOptions& options,
                        ArrayStore& store);

// For rows of one view.
std::vector<Group> plan_guests(std::span<const Query> rows);

}  // namespace pathmill
