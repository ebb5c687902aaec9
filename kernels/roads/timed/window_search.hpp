// The kernel `window-search`. Returns the cheapest schedule within a window, with a proved lower bound.
//
// It is A* over (cost, arrival) labels, with potentials that get sharper, and dearer, as the search proves
// hard: first the hierarchy's, then a corridor's or those of time slices, which are made for the one trip,
// and at last both. Each attempt may expand as many labels as the next potentials would cost. A corridor is
// made for a guessed ceiling on the cost, which keeps it thin; the guess rises until a schedule is found
// below it. Where labels are many, a rough search finds a tight ceiling and a sweep proves the optimum.
// Long trips under swinging tolls go to priced_search.hpp.
//
// Source, for labels pruned by Lagrangian bounds: Dumitrescu and Boland, "Improved Preprocessing, Labeling
// and Scaling Algorithms for the Weight-Constrained Shortest Path Problem".
#pragma once

#include "kernels/roads/timed/label_a_star.hpp"
#include "kernels/roads/timed/potentials/trip_potentials.hpp"
#include "kernels/roads/timed/rule_labels/interval_search.hpp"
#include "kernels/roads/timed/sweep_search.hpp"

namespace pathmill::timed {

// How many labels a search expands before it turns to sharper potentials.
struct LabelLimits {
  std::uint64_t by_hierarchy = 1200;
  std::uint64_t by_corridor = 6000;
  std::uint64_t per_vertex = 40;  // of the potentials that were made for the trip

  std::size_t long_trip_hops =
      256;  // from which slices need a price of time from the start, if the window is tight

  std::uint64_t with_vertices(std::size_t count) const { return by_corridor + per_vertex * count; }
};

class WindowSearch {
 public:
  // `fastest` must have been started on the traffic and the source of each trip.
  WindowSearch(const TimedGraph& graph, const Preprocessing& preprocessing, FastestRoutes& fastest,
               LabelLimits label_limits = {});

  // Settles most trips, without knowing whether any schedule is in time, and gives up on the others.
  // The trip must have no rules.
  Outcome attempt(const Traffic& traffic, const Trip& trip, Allowance& allowance);

  // Takes an outcome with some schedule that is in time, and improves it until it is proved.
  Outcome improve(const Traffic& traffic, const Trip& trip, Outcome known, Allowance& allowance);

  // The earliest or the latest schedule of a trip with rules and no wage.
  Outcome solve_for_time(Goal goal, const Traffic& traffic, const Trip& trip, Allowance& allowance);

  IntervalSearch& intervals();

 private:
  void begin(const Traffic& traffic, const Trip& trip);
  Trip narrowed(Cost ceiling) const;
  bool open(Cost ceiling, Allowance& allowance);
  Cost guess_paid_ceiling();
  void search_with_rules(Cost ceiling, Outcome& known, Allowance& allowance);
  static bool learn(Outcome found, Cutoff cutoff, Outcome& known, const Allowance& allowance);
  void search_below(Cost ceiling, Outcome& known, Allowance& allowance);
  void search_with_slices(Outcome& known, Allowance& allowance);
  void search_by_tolls(Outcome& known, Allowance& allowance);
  bool search_corridor(Cost& ceiling, Outcome& known, Allowance& allowance);
  template <class Search>
  bool search(Search& method, TripPotentials bounds, Cutoff cutoff, Outcome& known, Allowance& allowance);
  bool do_tolls_swing(const Traffic& traffic, const Trip& trip) const;

  const TimedGraph& graph_;
  LabelLimits label_limits_;
  InstructionSet instructions_;
  bool are_most_arcs_tolled_;
  const LagrangianLanes& lagrangian_;
  HierarchyPotentials* hierarchy_;
  SearchSpace space_;
  LabelAStar a_star_;
  SweepSearch sweep_;
  CorridorPotentials corridor_;
  SlicePotentials slices_;
  std::optional<IntervalSearch> intervals_;

  const Traffic* traffic_ = nullptr;
  Trip trip_{};
  Lanes between_ends_{};               // lower bounds, if the trip has a wage
  std::optional<Instant> open_until_;  // the deadline of the search space
  bool has_slices_ = false;            // for that space
};

}  // namespace pathmill::timed
