#pragma once

#include <optional>

#include "kernels/budget/blend_search.hpp"
#include "kernels/budget/label_queue.hpp"

namespace pathmill {

// The lane or the survey that a label search leans on most.
struct Guide {
  Slope slope;
  std::size_t lane = 0;
  const BlendSearch* survey = nullptr;  // replaces the lane
};

// Yields the Pareto-optimal routes within a ceiling on cost and time, by rising cost.
//
// Labels are settled by cost plus the cost still to go, so a label is dominated exactly if an earlier one at
// its spot took no longer (Hernández et al. 2020). One that cannot stay within the ceiling by some lane's
// bound is dropped, and so is an arc that no such label could take.
class LabelSetting {
 public:
  explicit LabelSetting(RouteCorridor& corridor) : corridor_(corridor) {}

  void start(Totals ceiling, const Guide& guide);

  // The next route. Nothing once there is none, or the allowance has run out.
  std::optional<Totals> next(Allowance& allowance);
  void stack_pieces(std::vector<Piece>& stack) const;

  // No route that is still to come costs less.
  Cost least_cost_to_come() const { return {queue_.least_key_or(ceiling_.cost.value)}; }
  std::size_t label_count() const { return labels_.size(); }
  void release_if_large();

 private:
  struct Label {
    Cost cost;
    std::uint32_t parent;
    Piece piece;
  };
  struct UsefulArc {
    CorridorArc arc;
    double blend_to_go;  // by the guide, this arc included
  };
  struct SpotState {
    Duration least_time = Duration::infinite();
    std::uint32_t first_arc = 0;
    std::uint32_t last_arc = 0;
  };

  void set_ceiling(Totals ceiling);
  void select_arcs(Spot tail);
  void extend(Spot tail, Totals totals);
  bool fits(Totals totals, const ToGo& to_go) const;
  bool is_useful(const QueuedLabel& queued) const;
  std::size_t bytes() const;

  RouteCorridor& corridor_;
  Totals ceiling_;
  Guide guide_;
  double guide_limit_ = 0;
  ToGo limits_{};
  Slopes slopes_;
  IdVector<Spot, SpotState> spots_;
  std::vector<UsefulArc> arcs_;
  std::vector<Label> labels_;
  LabelQueue queue_;
};

}  // namespace pathmill
