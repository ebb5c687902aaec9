// The report of an equilibrium, as one HTML page: its convergence, a map of the load, the worst bottlenecks,
// and the change against another run.
#pragma once

#include <span>
#include <string>

#include "reports/equilibrium/loaded_edges.hpp"

namespace pathmill::report {

struct EquilibriumFindings {
  const NamedNetwork& named;
  const LoadedEdges& loaded;
  std::span<const double> gaps;  // after each iteration
  double target_gap;
  double trip_count;
  const EarlierFlows* earlier;  // may be null
  std::string command;
  std::span<const std::string> warnings;
};

std::string equilibrium_page(const EquilibriumFindings& findings);

}  // namespace pathmill::report
