// Yields the Pareto-optimal routes within a ceiling on cost and time, by rising cost.
//
// Labels are settled by cost plus potential, so a label is dominated exactly if an earlier one at its vertex
// took no longer. One that cannot stay within the ceiling by some lane's potential is dropped, and so is an
// arc that no such label could take.
//
// Source: Hernández Ulloa, Yeoh, Baier, Zhang, Suazo and Koenig, "A Simple and Fast Bi-Objective Search
// Algorithm".
#pragma once

#include <optional>

#include "kernels/roads/budget/label_queue.hpp"
#include "kernels/roads/budget/lagrangian_search.hpp"

namespace pathmill {

// The lane or the Lagrangian search that a label search leans on most.
struct Guide {
  Multiplier multiplier;
  std::size_t lane = 0;
  const LagrangianSearch* search = nullptr;  // replaces the lane
};

class LabelSetting {
 public:
  explicit LabelSetting(QueryGraph& graph) : graph_(graph) {}

  void start(Totals ceiling, const Guide& guide);

  // The next route. Nothing once there is none, or the allowance has run out.
  std::optional<Totals> next(Allowance& allowance);
  void stack_subpaths(std::vector<Subpath>& stack) const;

  // No route that is still to come costs less.
  Cost least_cost_to_come() const { return {queue_.least_key_or(ceiling_.cost.value)}; }
  std::size_t label_count() const { return labels_.size(); }
  void release_if_large();

 private:
  struct Label {
    Cost cost;
    std::uint32_t parent;
    Subpath subpath;
  };
  struct UsefulArc {
    QueryArc arc;
    double weight_ahead;  // by the guide, this arc included
  };
  // Arcs are first sifted into a list of these without a branch, since it would be mispredicted.
  struct Choice {
    std::uint32_t arc;
    double weight_ahead;
  };
  struct VertexState {
    Duration least_time = Duration::infinite();
    std::uint32_t first_arc = 0;
    std::uint32_t last_arc = 0;
  };

  void set_ceiling(Totals ceiling);
  void select_arcs(LocalVertex tail);
  void extend(LocalVertex tail, Totals totals);
  bool fits(Totals totals, const Potentials& potential) const;
  bool is_useful(const QueuedLabel& queued) const;
  std::size_t bytes() const;

  QueryGraph& graph_;
  Totals ceiling_;
  Guide guide_;
  double guide_limit_ = 0;
  Potentials limits_{};
  Multipliers multipliers_;
  IdVector<LocalVertex, VertexState> states_;
  std::vector<UsefulArc> arcs_;
  std::vector<Choice> chosen_;  // has room for the arcs of any vertex that is settled
  std::vector<Label> labels_;
  LabelQueue queue_;
};

}  // namespace pathmill
