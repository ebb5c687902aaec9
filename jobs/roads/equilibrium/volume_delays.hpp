// Reads how each edge's time grows with its flow from the network's columns.
#pragma once

#include <optional>
#include <string>

#include "kernels/model/network.hpp"
#include "kernels/roads/equilibrium/carriageway.hpp"

namespace pathmill {

struct DelayOptions {
  std::optional<double> b = {};  // for the edges that have none of their own
  std::optional<double> power = {};
  bool is_capacity_per_lane = false;
};

struct EdgeDelays {
  IdVector<RowId, VolumeDelay> of_edge;
  IdVector<RowId, double> capacity;  // NaN where an edge that does not congest has none

  // If this is not empty, the rest is of no use. It gives the cause and the remedy.
  std::string fault = {};
  RowId faulty_edge = no_id<RowId>;  // unless the fault is that of no single edge
};

EdgeDelays delays_of(const EdgeTable& edges, const DelayOptions& options);

}  // namespace pathmill
