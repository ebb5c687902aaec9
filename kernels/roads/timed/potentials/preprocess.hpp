// Decides, from a sample of the batch, whether a hierarchy pays and which hours get a customisation of their
// own.
#pragma once

#include <optional>
#include <span>

#include "kernels/roads/timed/potentials/hierarchy_potentials.hpp"

namespace pathmill::timed {

// A sample of fewer trips is not surveyed, so its preprocessing depends on the graph and the wage alone.
inline constexpr std::size_t most_survey_routes = 24;

struct SampledTrip {
  VertexId source;  // in the topology
  VertexId target;
  Instant depart;
  Instant deadline;  // never, if there is none
  double stretch;    // the trip takes at most this many times as long as the fastest; may be infinite
  bool is_window;
  bool is_backward = false;  // it must arrive by `depart`, and leaves as late as it can
  bool has_rules = false;
};

struct BatchSample {
  std::span<const SampledTrip> trips;
  double batch_size;
  Multiplier wage{};           // the usual one
  std::size_t view_count = 1;  // the batch's graphs, which share the memory for customisations
};

// Tries a few of the searches without a hierarchy, and compares their size with the network's.
bool is_hierarchy_worthwhile(const TimedGraph& graph, BatchSample sample);

// Groups the trips whose windows see similar tolls and traffic, wherever they lie in the day, and customises
// the hierarchy for each group that is large enough to repay it. Trips that only ask for a time get
// snapshots instead, where those promise more. All are kept in `store`, which must be that of the graph's own
// weights.
Preprocessing preprocess(const TimedGraph& graph, std::optional<Hierarchy> hierarchy, BatchSample sample,
                         InstructionSet instructions, ArrayStore* store = nullptr);

}  // namespace pathmill::timed
