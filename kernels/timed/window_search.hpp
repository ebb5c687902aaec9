// The kernel `window-search`: the cheapest schedule within a window.
//
// It is A* over (cost, arrival) labels, with bounds that get sharper, and dearer, as the search proves hard:
// first a forecast, then blends or slices that are made for the one trip, and at last both. Each attempt has
// the patience that the next bounds would cost. Blends are made for a guessed ceiling on the cost, which
// keeps them to a thin corridor; the guess rises until a schedule is found below it. Where labels are many, a
// rough search finds a tight ceiling and a sweep proves the optimum.
#pragma once

#include "kernels/timed/bounds/blend_bounds.hpp"
#include "kernels/timed/bounds/slice_bounds.hpp"
#include "kernels/timed/guided_search.hpp"
#include "kernels/timed/sweep_search.hpp"

namespace pathmill::timed {

// How many labels a search expands before it turns to sharper bounds.
struct Patience {
  std::uint64_t by_forecast = 1200;
  std::uint64_t by_blends = 6000;
  std::uint64_t per_vertex = 40;  // of the bounds that were made for the trip

  std::uint64_t with_vertices(std::size_t count) const { return by_blends + per_vertex * count; }
};

class WindowSearch {
 public:
  // `fastest` must have been started on the traffic and the source of each trip.
  WindowSearch(const TimedGraph& graph, const Outlook& outlook, FastestRoutes& fastest,
               Patience patience = {});

  // Settles most trips, without knowing whether any schedule is in time, and gives up on the others.
  Outcome attempt(const Traffic& traffic, const Trip& trip, Allowance& allowance);

  // Takes an outcome with some schedule that is in time, and improves it until it is proved.
  Outcome improve(const Traffic& traffic, const Trip& trip, Outcome known, Allowance& allowance);

 private:
  struct TripBounds;

  void search_below(Cost ceiling, Outcome& known, Allowance& allowance);
  void search_with_slices(Outcome& known, Allowance& allowance);
  bool search_blends(Cost& ceiling, Outcome& known, Allowance& allowance);
  template <class Search>
  bool search(Search& method, TripBounds bounds, Cutoff cutoff, Outcome& known, Allowance& allowance);
  bool do_tolls_swing(const Traffic& traffic, const Trip& trip) const;

  const TimedGraph& graph_;
  Patience patience_;
  const Blends& blends_;
  ForecastBounds* forecast_;
  Scope scope_;
  GuidedSearch guided_;
  SweepSearch sweep_;
  BlendBounds blend_bounds_;
  SliceBounds slice_bounds_;
  bool has_slices_ = false;  // for the open scope
};

}  // namespace pathmill::timed
