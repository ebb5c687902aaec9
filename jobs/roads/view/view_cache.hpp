// Gives a family's adapter `avoid` and `minimise`, by running one adapter on each view of the network (see
// make_view). All views share the network's topology and vertex order.
//
// The commonest views are prepared once and stay in memory, as many as fit a fixed allowance. Any other is
// made by the worker that answers its rows, and then dropped. Either way the family's own planner decides
// whether the rows pay for a customisation, so a row with a view of its own is searched without one.
#pragma once

#include <functional>
#include <memory>

#include "jobs/adapter.hpp"

namespace pathmill {

// The store holds those of the arrays under "shape/" that are made already, for a survey to use.
using AdapterFactory =
    std::function<std::unique_ptr<Adapter>(const Network&, const SolveOptions&, const ArrayStore&)>;

// `viewed` holds Field::avoid, and Field::minimise too if the family's kernels are to see that sum as the
// cost. The adapter on the network itself checks and verifies all rows.
std::unique_ptr<Adapter> make_view_adapter(const Network& network, const SolveOptions& options,
                                           FieldSet viewed, AdapterFactory make_family);

}  // namespace pathmill
