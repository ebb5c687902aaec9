// Returns, for each vertex of a trip's corridor, the least that the rest of a route uses of each limit, and a
// lower bound on its objective that knows how much of the limits is left.
//
// Each arc gets its least weights over the times at which the trip can use it. The second bound is the
// Lagrangian relaxation of all limits at once, with multipliers from some steps of subgradient ascent.
//
// Source: Beasley and Christofides, "An Algorithm for the Resource Constrained Shortest Path Problem".
#pragma once

#include <span>
#include <vector>

#include "kernels/roads/timed/core/corridor.hpp"
#include "kernels/roads/timed/rules/rules.hpp"

namespace pathmill::timed {

class LimitPotentials {
 public:
  explicit LimitPotentials(const TimedGraph& graph) : graph_(graph), slot_(graph.vertex_count(), no_slot) {}

  // The objective is the trip's cost if `is_by_cost`, and else its time. The multipliers aim to prove it
  // above `ceiling`. False if the allowance ran out.
  [[nodiscard]] bool build(const Corridor& corridor, bool is_by_cost, double ceiling, Allowance& allowance);

  // For one who has used so much by `now`. Infinite if the limits cannot be kept.
  double least_left(VertexId vertex, std::span<const double> used, Instant now) const;
  std::size_t bytes() const;

 private:
  static constexpr std::uint32_t no_slot = ~0U;
  struct Entry {
    double distance;
    std::uint32_t slot;
    bool operator<(const Entry& other) const { return distance < other.distance; }
  };

  void gather_arcs(const Corridor& corridor, bool is_by_cost);
  std::span<const double> weights_of(std::size_t arc) const {
    return {weights_.data() + arc * width(), width()};
  }
  std::size_t width() const { return most_.size() + 1; }
  void measure(std::span<const double> factors);
  bool choose_multipliers(std::uint32_t source, double ceiling, Allowance& allowance);

  const TimedGraph& graph_;
  Instant horizon_;
  std::vector<double> most_;  // of each limit, and last of the time
  ScratchMap<VertexId, std::uint32_t> slot_;
  std::vector<std::size_t> first_arc_;  // into each slot
  std::vector<std::uint32_t> tail_;
  std::vector<std::uint32_t> head_;
  std::vector<double> weights_;      // for each arc: one for each of `most_`, then the objective
  std::vector<double> least_uses_;   // for each slot and limit
  std::vector<double> multipliers_;  // as the weights
  std::vector<double> priced_;       // the distances under them
  std::vector<double> distance_;
  std::vector<std::size_t> next_arc_;
  Heap<Entry> queue_;
};

}  // namespace pathmill::timed
