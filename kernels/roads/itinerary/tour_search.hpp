// The kernel `tour-search`. Returns the schedule that drives through some stops in their order, keeps the
// driver's breaks and the battery's reserve, and ends as early as can be. Among those, each stop in turn is
// reached as early as can be. A single trip is a tour of two stops.
//
// Without breaks and a battery, the earliest arrival in each stance is all that a leg hands to the next, so
// the legs are searched one by one. With them, a slower leg may leave more for later, so one search spans the
// whole tour.
//
// That search is spared if the best schedule without them can be kept, as when the battery is ample or a long
// service is the break.
//
// The vehicle is first let wait anywhere, which needs far fewer labels. Only if that schedule waits where it
// may not is the search repeated under the vehicle's own rule.
#pragma once

#include <optional>
#include <span>
#include <utility>

#include "kernels/roads/itinerary/core_legs.hpp"

namespace pathmill::itinerary {

class TourSearch {
 public:
  explicit TourSearch(std::size_t vertex_count) : search_(vertex_count) {}

  // The tour starts at the traffic's start. A stop that cannot be reached is left out, and the tour goes on
  // from the one before it. The first stop is made by first_stop(), and the second lies elsewhere.
  // `core_legs` may be null.
  Itinerary solve(const Terrain& terrain, const timed::Traffic& traffic, const Vehicle& vehicle,
                  std::span<const Stop> stops, CoreLegs* core_legs, Allowance& allowance);

 private:
  // The last arrival of the best schedule so far.
  struct Best {
    std::optional<LabelId> arrival = {};
    bool is_proved = false;
    double earliest_end = -HUGE_VAL;
    std::size_t furthest_stop = 0;
  };

  // What is known of the arrivals in one stance: up to `enough` the tour still ends in time, and from
  // `too_late` on it does not.
  struct Leeway {
    double enough = -HUGE_VAL;
    double too_late = HUGE_VAL;
  };

  Itinerary solve_under(Journey journey, std::span<const Stop> stops);
  LabelId start_afresh(const Journey& journey);
  std::optional<Itinerary> on_the_same_roads(const Journey& journey, const Journey& unburdened, Best best);
  Arrivals from_charger_to_charger(const Journey& journey, Pass pass);
  Best in_one_search(const Journey& journey);
  void reach_each_stop_early(const Journey& journey, Best& best);
  std::optional<LabelId> finish_by(const Journey& journey, std::vector<LabelId> starts, double due);
  std::vector<LabelId> cut_off_after(std::span<const LabelId> arrivals, double time, bool are_marked,
                                     const Journey& journey);

  // These are in tour_legs.cpp.
  Best leg_by_leg(Journey& journey, std::span<const Stop> stops, std::vector<Reason>& misses);
  std::vector<LabelId> ranked(std::vector<LabelId> arrivals, const Journey& journey);
  void take_earliest_that_can_finish(const Journey& journey, double due, Best& best);
  std::vector<LabelId> hopeful_after(const std::vector<LabelId>& starts, const Journey& journey, double due);
  std::vector<LabelId> take_earliest(std::vector<LabelId>& arrivals, const Journey& journey) const;
  bool has_enough(std::span<const LabelId> arrivals, std::size_t first_stop, const Journey& journey);
  void note_enough(LabelId arrival, std::size_t first_stop, const Journey& journey);
  bool can_finish(std::vector<LabelId> arrivals, const Journey& journey, double due);
  double time_of(LabelId arrival) const { return labels_.lower_corner_of(arrival)[clock]; }
  Leeway& leeway_of(LabelId arrival) { return leeway_[labels_[arrival].stop][labels_[arrival].stance]; }

  Arrivals run(const Journey& journey, const Pass& pass) {
    if (core_legs_ != nullptr && journey.waits_anywhere && !journey.vehicle.has_resources()) {
      if (std::optional<Arrivals> found = core_legs_->run(journey, pass, labels_, *allowance_))
        return std::move(*found);
    }
    return search_.run(journey, pass, labels_, *allowance_);
  }

  LegSearch search_;
  CoreLegs* core_legs_ = nullptr;
  Labels labels_;
  Allowance* allowance_ = nullptr;
  std::vector<double> earliest_;  // by stop, what leg_by_leg found: a lower bound on any arrival there
  std::vector<std::vector<Leeway>> leeway_;  // by stop and stance
  std::size_t rigid_from_ = 0;               // from this stop on, any delay makes that tour end later
};

}  // namespace pathmill::itinerary
