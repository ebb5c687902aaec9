// The part of tour_search.hpp that goes leg by leg, without breaks and a battery.
//
// Each leg hands on the earliest arrival in each stance, and ties go to the one whose earlier stops were
// reached sooner. That settles the tour, unless a wait can absorb a delay: then a schedule that reaches some
// stop sooner, and others later, may end as early. So the tour is driven once more, and takes at each stop
// the earliest arrival from which it can still end in time. What is learnt about that spares most further
// searches.
#include <algorithm>
#include <utility>

#include "kernels/roads/itinerary/tour_search.hpp"

namespace pathmill::itinerary {

// Also settles which stops the journey visits: all that are not over a limit, and that have a route.
TourSearch::Best TourSearch::leg_by_leg(Journey& journey, std::span<const Stop> stops,
                                        std::vector<Reason>& misses) {
  journey.stops = {stops.data()};
  std::vector<LabelId> arrivals{start_afresh(journey)};
  earliest_.assign(1, journey.traffic.start().value);
  leeway_.assign(1, {Leeway{}});
  rigid_from_ = 0;
  for (std::size_t next = 1; next < stops.size(); ++next) {
    if (misses[next] == Reason::over_limit) continue;
    const std::size_t stop = journey.stops.size();
    journey.stops.push_back(&stops[next]);
    Arrivals found =
        run(journey, {arrivals, stop, next + 1 == stops.size() ? Seek::earliest : Seek::each_stance});
    if (!found.is_complete) return {.earliest_end = earliest_.back()};
    misses[next] = found.labels.empty() ? Reason::unreachable : Reason::none;
    if (found.labels.empty()) {
      journey.stops.pop_back();
      continue;
    }
    earliest_.push_back(time_of(found.labels.front()));
    if (found.may_absorb_delays) rigid_from_ = stop;
    if (earliest_.back() < stops[next].opens.value) rigid_from_ = stop + 1;
    // That holds only if the tour turns out rigid from here on.
    leeway_.emplace_back(stops[next].stances.size(), Leeway{.too_late = -HUGE_VAL});
    for (const LabelId id : found.labels)
      leeway_of(id).too_late = std::max(leeway_of(id).too_late, clearly_after(time_of(id), journey));
    arrivals = ranked(std::move(found.labels), journey);
  }
  for (std::size_t stop = 0; stop < std::min(rigid_from_, leeway_.size()); ++stop)
    std::ranges::fill(leeway_[stop], Leeway{});
  const auto is_earliest = [&](LabelId id) {
    return time_of(id) <= clearly_after(earliest_.back(), journey);
  };
  return {*std::ranges::find_if(arrivals, is_earliest), true, earliest_.back()};
}

// Copies of the arrivals, with marks that rise by their own marks, and then by their times. They lie above
// all the earlier marks, as tracing back needs.
std::vector<LabelId> TourSearch::ranked(std::vector<LabelId> arrivals, const Journey& journey) {
  if (arrivals.size() == 1 || !journey.waits_anywhere) return arrivals;
  const auto mark_of = [&](LabelId id) { return labels_.lower_corner_of(id)[mark]; };
  std::ranges::stable_sort(arrivals, {}, mark_of);
  double rank = mark_of(arrivals.back());
  std::vector<LabelId> copies;
  for (std::size_t index = 0; index < arrivals.size(); ++index) {
    const LabelId id = arrivals[index];
    if (index > 0 && (mark_of(id) > mark_of(arrivals[index - 1]) ||
                      time_of(id) > clearly_after(time_of(arrivals[index - 1]), journey)))
      ++rank;
    State state = labels_.corners_of(id).front();
    state[mark] = rank;
    Label copy = labels_[id];
    copy.parent = id;
    copies.push_back(labels_.add(copy, {&state, 1}));
  }
  return copies;
}

// Mostly the earliest arrival will do, stop after stop. So that is tried first, and only a stretch on which
// it fails is gone over with care.
void TourSearch::take_earliest_that_can_finish(const Journey& journey, double due, Best& best) {
  const std::size_t last_stop = journey.stops.size() - 1;
  std::ranges::fill(leeway_.back(), Leeway{clearly_after(due, journey), -HUGE_VAL});
  note_enough(best.arrival.value(), 1, journey);
  std::vector<LabelId> taken{LabelId{}};
  std::size_t careful_until = 0;
  while (!taken.empty() && labels_[taken.front()].stop < last_stop) {
    const std::size_t stop = labels_[taken.front()].stop + 1;
    std::vector<LabelId> choices = hopeful_after(taken, journey, due);
    if (stop > careful_until) {
      std::vector<LabelId> ahead = choices;
      ahead = take_earliest(ahead, journey);
      for (careful_until = stop; !ahead.empty() && !has_enough(ahead, stop, journey); ++careful_until) {
        ahead = hopeful_after(ahead, journey, due);
        ahead = take_earliest(ahead, journey);
      }
      taken = std::move(ahead);
      if (!taken.empty()) continue;
    }
    do {
      taken = take_earliest(choices, journey);
    } while (!taken.empty() && !can_finish(taken, journey, due));
  }
  best.is_proved = !allowance_->is_halted();
  if (best.is_proved && !taken.empty()) best.arrival = taken.front();
}

// The arrivals at the next stop that are not known to be too late, by rising time.
std::vector<LabelId> TourSearch::hopeful_after(const std::vector<LabelId>& starts, const Journey& journey,
                                               double due) {
  const std::size_t stop = labels_[starts.front()].stop + 1;
  double latest = -HUGE_VAL;
  for (const Leeway& leeway : leeway_[stop]) latest = std::max({latest, leeway.enough, leeway.too_late});
  const Seek seek = stop + 1 == journey.stops.size() ? Seek::earliest : Seek::each_stance;
  Arrivals found = run(journey, {starts, stop, seek, std::min(latest, clearly_after(due, journey))});
  std::erase_if(found.labels, [&](LabelId id) {
    return !found.is_complete ||
           (time_of(id) > leeway_of(id).enough && time_of(id) >= leeway_of(id).too_late);
  });
  return std::move(found.labels);
}

// Removes the first of them, with those that tie with it.
std::vector<LabelId> TourSearch::take_earliest(std::vector<LabelId>& arrivals, const Journey& journey) const {
  const auto later = std::ranges::find_if(
      arrivals, [&](LabelId id) { return time_of(id) > clearly_after(time_of(arrivals.front()), journey); });
  std::vector<LabelId> earliest(arrivals.begin(), later);
  arrivals.erase(arrivals.begin(), later);
  return earliest;
}

// Whether one of them is known to be in time. Then so is the way to it.
bool TourSearch::has_enough(std::span<const LabelId> arrivals, std::size_t first_stop,
                            const Journey& journey) {
  const auto found =
      std::ranges::find_if(arrivals, [&](LabelId id) { return time_of(id) <= leeway_of(id).enough; });
  if (found != arrivals.end()) note_enough(*found, first_stop, journey);
  return found != arrivals.end();
}

void TourSearch::note_enough(LabelId arrival, std::size_t first_stop, const Journey& journey) {
  for (LabelId id = arrival; labels_[id].stop >= first_stop; id = labels_[id].parent) {
    if (labels_[id].move != Move::arrive) continue;
    const double ready = std::max(time_of(id), journey.stops[labels_[id].stop]->opens.value);
    leeway_of(id).enough =
        std::max(leeway_of(id).enough, ready + roundings_allowed * journey.rounding_near(ready)[clock]);
  }
}

bool TourSearch::can_finish(std::vector<LabelId> arrivals, const Journey& journey, double due) {
  const std::size_t first_stop = labels_[arrivals.front()].stop;
  std::vector<LabelId> tried;
  for (; !arrivals.empty(); arrivals = hopeful_after(arrivals, journey, due)) {
    if (has_enough(arrivals, first_stop, journey)) return true;
    tried.insert(tried.end(), arrivals.begin(), arrivals.end());
  }
  for (const LabelId id : tried) leeway_of(id).too_late = std::min(leeway_of(id).too_late, time_of(id));
  return false;
}

}  // namespace pathmill::itinerary
