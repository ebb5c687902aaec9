#pragma once

#include <memory>

#include "jobs/adapter.hpp"
#include "kernels/timed/bounds/forecast.hpp"

namespace pathmill {

// Answers groups whose queries share a kernel, a source and a departure time.
std::unique_ptr<Solver> make_timed_solver(const timed::TimedGraph& graph, const timed::Outlook& outlook,
                                          const SolveOptions& options);

}  // namespace pathmill
