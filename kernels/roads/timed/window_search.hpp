// The kernel `window-search`. Returns the cheapest schedule within a window, with a proved lower bound.
//
// Which search suits a trip depends on where its cost comes from.
//
//   The roads, mostly   A corridor is made on the core for a guessed ceiling on the cost, and A* runs within
//                       it. The guess rises until a schedule is found below it.
//   Tolls that swing    The bounds must know when each toll applies, which slices of time do. If A* still
//                       needs too many labels, the trip goes to slices/priced_search.hpp.
//
// A trip with rules gets a corridor of the graph's own arcs, since a shortcut may hide a place to wait.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "kernels/roads/timed/core/corridor_search.hpp"
#include "kernels/roads/timed/rules/presence_search.hpp"
#include "kernels/roads/timed/slices/slice_search.hpp"

namespace pathmill::timed {

// How many labels a search expands before it turns to sharper potentials.
struct LabelLimits {
  std::uint64_t at_least = 30000;
  std::uint64_t per_vertex = 60;  // of the potentials that were made for the trip

  std::uint64_t with_vertices(std::size_t count) const { return at_least + per_vertex * count; }
};

class WindowSearch {
 public:
  WindowSearch(const TimedGraph& graph, const Preprocessing& preprocessing, LabelLimits label_limits = {});

  // For a trip without rules. `fastest` gives its fastest route, which costs a search of its own, and so is
  // only called for a hard or a hopeless trip.
  Outcome solve(const Traffic& traffic, const Trip& trip, const std::function<Outcome()>& fastest,
                Allowance& allowance);

  // For a trip with rules. Takes an outcome with some schedule that keeps them, and improves it until it is
  // proved.
  Outcome improve(const Traffic& traffic, const Trip& trip, Outcome known, Allowance& allowance);

  // The earliest or the latest schedule of a trip with rules and no paid time.
  Outcome solve_for_time(Goal goal, const Traffic& traffic, const Trip& trip, Allowance& allowance);

  PresenceSearch& presence_search();

 private:
  // These take much memory, and most batches need only some.
  struct Slices {
    Slices(const TimedGraph& graph, const Preprocessing& preprocessing)
        : windows(graph),
          coarse(graph, preprocessing.toll_table(), windows, preprocessing.instructions),
          search(graph, windows, coarse),
          fine(graph, windows, preprocessing.instructions) {}
    TripWindows windows;
    CoarseSlices coarse;
    SliceSearch search;
    FineSlices fine;
  };

  void begin(const Traffic& traffic, const Trip& trip, Outcome known, Allowance& allowance);
  Trip narrowed(Cost ceiling) const;
  Slices& slices();
  Corridor& corridor();
  bool learn(Outcome found, Cost ceiling);
  bool search_by_slices();
  void search_with_prices();
  void search_corridors(double most_margin);
  bool search_below(Cost ceiling);
  bool build_fine_slices();

  const TimedGraph& graph_;
  const Preprocessing& preprocessing_;
  LabelLimits label_limits_;
  std::optional<CorePotentials> potentials_;
  std::optional<Corridor> core_corridor_;
  std::optional<Corridor> plain_corridor_;
  std::optional<CorridorSearch> corridor_search_;
  std::optional<PresenceSearch> presence_search_;
  std::optional<Slices> slices_;

  // Of the trip in hand.
  const Traffic* traffic_ = nullptr;
  Trip trip_{};
  Allowance* allowance_ = nullptr;
  Outcome known_;
  Lanes between_ends_{};  // lower bounds
  double margin_ = 0;     // of the next ceiling over the proved bound
  bool has_fine_slices_ = false;
};

}  // namespace pathmill::timed
