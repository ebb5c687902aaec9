// What the timed searches of one graph share, and the choice of how much of it a batch repays.
#pragma once

#include <cstddef>
#include <memory>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "kernels/roads/timed/core/core_potentials.hpp"
#include "kernels/roads/timed/core/hour_metrics.hpp"
#include "kernels/roads/timed/slices/toll_table.hpp"

namespace pathmill::timed {

struct SampledTrip {
  VertexId source;  // in the topology
  VertexId target;
  Instant depart;
  Instant deadline;  // never, if there is none
  bool is_window;
  bool is_backward = false;    // it must arrive by `depart`, and leaves as late as it can
  bool needs_fastest = false;  // it is a window that is measured by its fastest route
  bool has_rules = false;
};

struct BatchSample {
  std::span<const SampledTrip> trips;
  double batch_size = 0;
  Multiplier value_of_time{};  // the usual one
};

// It also serves any graph that differs from its own only in having more arcs closed. Such a one takes its
// bounds, and searches its own arcs.
class Preprocessing {
 public:
  // Borrows the graph. Without `criteria` there is no core. `store` is that of the graph's own weights, or
  // null.
  Preprocessing(const TimedGraph& graph, std::optional<Criteria> criteria, BatchSample sample,
                InstructionSet instruction_set, ArrayStore* store = nullptr);

  // Null if there is none, or its shortcuts may use arcs that are closed in `graph`.
  const TimedCore* core_for(const TimedGraph& graph) const {
    return core && &graph == &graph_ ? &*core : nullptr;
  }
  bool serves_windows() const { return criteria_ == Criteria::cost_and_time; }
  const TollTable& toll_table() const;

  InstructionSet instructions;
  std::optional<TimedCore> core;
  CoreMetric all_hours;
  std::vector<HourMetric> hours;

 private:
  const TimedGraph& graph_;
  std::optional<Criteria> criteria_;
  mutable std::once_flag has_toll_table_;
  mutable std::optional<TollTable> toll_table_;
};

// The core that the sampled trips would use, or nothing if all of them go by slices of time.
std::optional<Criteria> criteria_for(const TimedGraph& graph, BatchSample sample);

// Tries a few of the searches without a core, and compares their size with the network's.
bool is_core_worthwhile(const TimedGraph& graph, BatchSample sample);

// Whether the least tolls of a window are far below the usual ones, so that only slices can bound the cost.
bool do_tolls_swing(const TimedGraph& graph, const Traffic& traffic, Instant deadline,
                    Multiplier value_of_time);

}  // namespace pathmill::timed
