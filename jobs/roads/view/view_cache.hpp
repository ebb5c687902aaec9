// Sorts a batch's rows by their view, and decides where each view's rows are answered.
//
//   kept     The commonest views are prepared once and stay in memory, as many as --memory has room for.
//   guest    The rows of a rare filter use the bounds of a kept view that has the same weights and no filter.
//   passing  Any other view is made by the worker that answers its rows, within that worker's memory, and is
//            then dropped.
//
// Each view has an adapter of its own, which decides whether its rows pay for a customisation. All share the
// topology and the vertex order.
#pragma once

#include <memory>

#include "jobs/roads/view/road_family.hpp"

namespace pathmill {

// Borrows `roads`. Its queries, answers and store are those of roads.network().
std::unique_ptr<Adapter> make_view_cache(const RoadFamily& family, const DrivableNetwork& roads,
                                         const SolveOptions& options);

}  // namespace pathmill
