// What it costs and takes to cross an arc, for a traveller who may wait in front of it.
//
// Times here are on the traveller's own clock, which starts near the departure. Sums of travel times thus
// keep their precision even when the network counts seconds since 1970.
#pragma once

#include "kernels/roads/timed/model/profile_cursor.hpp"
#include "kernels/roads/timed/model/timed_graph.hpp"

namespace pathmill::timed {

struct Crossing {
  Instant leave;
  Instant arrive;
  Cost cost;
};

struct WantedCrossings {
  Cost most_cost = Cost::infinite();
  Instant leave_by = Instant::never();
};

class Traffic {
 public:
  Traffic(const Network& network, Instant depart);

  // The same clock, for one who starts at another local time.
  Traffic starting_at(Instant start) const;

  Instant start() const { return start_; }
  const Calendar& calendar() const { return calendar_; }
  Instant to_local(Instant time) const { return time - origin_; }
  Instant to_network(Instant time) const { return std::max(depart_, time + origin_); }

  // The latest local arrival that meets a deadline on paper. It is finite.
  Instant with_tolerance(Instant deadline) const;
  Duration with_tolerance(Duration limit) const {
    return limit.is_finite() ? with_tolerance(start_ + limit) - start_ : limit;
  }

  // Calls visit(crossing) for the quickest way through each toll piece, for one who is at the arc's tail at
  // `now`. Leaves out those that arrive after `latest`, and most that an earlier piece makes pointless or
  // that are not wanted.
  template <class Visit>
  void for_each_crossing(const TimedArc& arc, Instant now, Instant latest, const Visit& visit,
                         WantedCrossings wanted = {}) const {
    if (arc.tolls == no_id<ProfileId>) {
      const Crossing only = quickest(arc, now, Instant::never(), arc.cost);
      if (only.arrive <= latest) visit(only);
      return;
    }
    ProfileCursor piece = tolls_at(arc, now);
    Crossing soonest{now, Instant::never(), Cost::infinite()};
    Cost cheapest = Cost::infinite();
    for (Instant from = now; from <= std::min(latest, wanted.leave_by);) {
      const Cost cost = arc.cost + Cost{piece.first_value()};
      const bool may_overtake = !arc.is_fifo && cost.is_finite() && from < soonest.arrive;
      if (cost <= wanted.most_cost && (cost < cheapest || may_overtake) && is_before(from, piece.end())) {
        const Crossing crossing = quickest(arc, from, piece.end(), cost);
        if (crossing.arrive <= latest) {
          visit(crossing);
          if (crossing.arrive < soonest.arrive) soonest = crossing;
          cheapest = arc.is_fifo ? cost : soonest.cost;
        } else if (arc.is_fifo) {
          return;
        }
      }
      from = std::max(from, piece.end());
      if (!piece.advance()) return;
    }
  }

  [[gnu::always_inline]] Instant arrival(const TimedArc& arc, Instant leave) const {
    return leave + (arc.factors == no_id<ProfileId> ? arc.time
                                                    : arc.time * factors_at(arc, leave).interpolated(leave));
  }

  // The crossing that arrives first, which is never if the arc stays closed.
  Crossing first_crossing(const TimedArc& arc, Instant now) const {
    return arc.tolls == no_id<ProfileId> ? quickest(arc, now, Instant::never(), arc.cost)
                                         : first_tolled_crossing(arc, now);
  }

  // The crossing that leaves last and arrives by `latest`, which leaves `always` if there is none.
  // Its `arrive` is `latest`.
  Crossing last_crossing(const TimedArc& arc, Instant latest) const {
    const Instant leave =
        arc.factors == no_id<ProfileId> ? latest - arc.time : last_in_time(arc, latest, latest);
    return arc.tolls == no_id<ProfileId> ? Crossing{leave, latest, arc.cost}
                                         : last_open_crossing(arc, leave, latest);
  }

  // For one who cannot wait: calls visit(first, last, cost) for the departures from `from` to `to` in each
  // toll piece that is open.
  template <class Visit>
  void for_each_open_piece(const TimedArc& arc, Instant from, Instant to, const Visit& visit) const {
    if (arc.tolls == no_id<ProfileId>) return visit(from, to, arc.cost);
    for (ProfileCursor piece = tolls_at(arc, from);; piece.step_on()) {
      const Cost cost = arc.cost + Cost{piece.first_value()};
      const bool is_last = is_before(to, piece.end());
      if (cost.is_finite() && is_before(from, piece.end()))
        visit(from, std::max(from, is_last ? to : shortly_before(piece.end())), cost);
      if (is_last) return;
      from = std::max(from, piece.end());
    }
  }

  // Calls visit(first, last) for the departures from `from` to `to` in each stretch of linear travel time.
  template <class Visit>
  void for_each_stretch(const TimedArc& arc, Instant from, Instant to, const Visit& visit) const {
    if (arc.factors != no_id<ProfileId>) {
      for (ProfileCursor stretch = factors_at(arc, from); stretch.end() < to; stretch.step_on()) {
        if (stretch.end() <= from) continue;
        visit(from, stretch.end());
        from = stretch.end();
      }
    }
    visit(from, to);
  }

  // The first moment from `now` to `leave` to cross at the same cost as at `leave`, and arrive by `latest`.
  // The arc must have a time profile.
  Instant first_equal_departure(const TimedArc& arc, Instant now, Instant leave, Instant latest) const;

  // Lower bounds for one who enters the arc between `from` and `to`.
  Cost least_cost(const TimedArc& arc, Instant from, Instant to) const {
    return arc.tolls == no_id<ProfileId> ? arc.cost : arc.cost + Cost{least_step(tolls_at(arc, from), to)};
  }
  Duration least_time(const TimedArc& arc, Instant from, Instant to) const {
    return arc.factors == no_id<ProfileId> ? arc.time
                                           : arc.time * least_interpolated(factors_at(arc, from), from, to);
  }

  // Unless it is inlined, the compiler takes a prefetch for idle and drops the call.
  [[gnu::always_inline]] void prefetch_tolls(const TimedArc& arc, Instant time) const {
    prefetch(network_->cost_profiles, arc.tolls, time);
  }
  [[gnu::always_inline]] void prefetch_factors(const TimedArc& arc, Instant time) const {
    prefetch(network_->time_profiles, arc.factors, time);
  }
  ProfileCursor cursor_at(std::span<const ProfilePoint> points, Instant time) const {
    return {points, calendar_, time};
  }
  [[gnu::always_inline]] ProfileCursor factors_at(const TimedArc& arc, Instant time) const {
    return {network_->time_profiles[arc.factors], calendar_, time};
  }
  [[gnu::always_inline]] ProfileCursor tolls_at(const TimedArc& arc, Instant time) const {
    return {network_->cost_profiles[arc.tolls], calendar_, time};
  }

  // A sum that reaches `boundary` on paper may fall this far short of it. Whole numbers stay apart.
  Duration rounding_near(Instant boundary) const {
    return {std::min(0.5, 1e-12 * std::abs(boundary.value) + least_rounding_)};
  }

 private:
  [[gnu::always_inline]] void prefetch(const ProfileTable& table, ProfileId profile, Instant time) const {
    if (profile == no_id<ProfileId>) return;
    const std::span<const ProfilePoint> points = table[profile];
    const std::size_t likely = calendar_.likely_point(time.value - calendar_.shift, points.size());
    __builtin_prefetch(&points[std::max<std::size_t>(likely, 1) - 1]);
    __builtin_prefetch(&points[std::min(likely + 2, points.size() - 1)]);
  }

  bool is_before(Instant time, Instant boundary) const {
    return time < boundary && time <= boundary - rounding_near(boundary);
  }

  // The earliest arrival for a departure from `from` up to, not including, `end`.
  [[gnu::always_inline]] Crossing quickest(const TimedArc& arc, Instant from, Instant end, Cost cost) const {
    return arc.is_fifo ? Crossing{from, arrival(arc, from), cost} : quickest_by_waiting(arc, from, end, cost);
  }
  Crossing quickest_by_waiting(const TimedArc& arc, Instant from, Instant end, Cost cost) const;
  Instant first_in_time(const TimedArc& arc, Instant from, Instant end, Instant latest) const;
  Instant last_in_time(const TimedArc& arc, Instant last, Instant latest) const;
  Crossing last_open_crossing(const TimedArc& arc, Instant leave, Instant latest) const;
  Instant shortly_before(Instant end) const;
  Instant just_before(Instant end, Instant arrive, double gain) const;
  Crossing first_tolled_crossing(const TimedArc& arc, Instant now) const;

  const Network* network_;
  Instant depart_;
  Duration origin_;
  Instant start_;
  Calendar calendar_;
  double least_rounding_;
};

}  // namespace pathmill::timed
