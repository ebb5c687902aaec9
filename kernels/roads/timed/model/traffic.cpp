#include "kernels/roads/timed/model/traffic.hpp"

#include <limits>

namespace pathmill::timed {
namespace {

constexpr double machine_epsilon = std::numeric_limits<double>::epsilon();
constexpr double end_of_time = 1e300;
constexpr double most_lateness = 4e-7;  // well within the 1e-6 to which schedules hold

Duration origin_for(const Network& network, Instant depart) {
  if (!network.period) return {std::max(0.0, std::floor(depart.value))};
  return *network.period * std::floor(depart.value / network.period->value);
}

// The profiles of one network mostly cover the same times, so the first stands for all.
Calendar calendar_for(const Network& network, Duration origin) {
  Calendar calendar = network.period ? Calendar{network.period->value, 0} : Calendar{0, -origin.value};
  const ProfileTable& table =
      network.time_profiles.size() > 0 ? network.time_profiles : network.cost_profiles;
  if (table.size() == 0 || table[ProfileId{0}].size() < 2) return calendar;
  calendar.first = table[ProfileId{0}].front().at.value;
  calendar.per_length = 1 / (table[ProfileId{0}].back().at.value - calendar.first);
  return calendar;
}

}  // namespace

Traffic::Traffic(const Network& network, Instant depart)
    : network_(&network),
      depart_(depart),
      origin_(origin_for(network, depart)),
      start_(depart - origin_),
      calendar_(calendar_for(network, origin_)),
      least_rounding_(4 * machine_epsilon * (std::abs(origin_.value) + calendar_.period) +
                      1e-12 * std::abs(start_.value)) {}

Traffic Traffic::starting_at(Instant start) const {
  Traffic moved = *this;
  moved.start_ = start;
  moved.depart_ = start + origin_;
  return moved;
}

Instant Traffic::with_tolerance(Instant deadline) const {
  if (deadline.value >= end_of_time) return {end_of_time};
  const double length = std::abs((deadline - start_).value);
  const double misread = 2 * machine_epsilon * (std::abs(deadline.value) + std::abs(origin_.value));
  const double usual = std::min(most_lateness, duration_tolerance * length + misread);
  return deadline + Duration{std::max(usual, std::min(0.25, 2 * machine_epsilon * length))};
}

// The arrival time is linear between the profile's points, so its least value is at one of them or at an end.
Crossing Traffic::quickest_by_waiting(const TimedArc& arc, Instant from, Instant end, Cost cost) const {
  ProfileCursor stretch = factors_at(arc, from);
  const auto leaving_at = [&](Instant leave) {
    return Crossing{leave, leave + arc.time * stretch.interpolated(leave), cost};
  };
  Crossing best = leaving_at(from);
  const auto consider = [&](const Crossing& later) {
    if (later.arrive + rounding_near(later.arrive) < best.arrive) best = later;
  };
  while (is_before(stretch.end(), end)) {
    from = std::max(from, stretch.end());
    if (from >= best.arrive || !stretch.advance()) return best;
    consider(leaving_at(from));
  }
  if (end == Instant::never()) return best;
  const double fall =
      (stretch.first_value() - stretch.last_value()) / (stretch.end() - stretch.begin()).value;
  const double gain = arc.time.value * fall - 1;
  if (gain > 0) consider(leaving_at(std::max(from, just_before(end, leaving_at(end).arrive, gain))));
  return best;
}

// Where waiting gains time until a toll piece ends, there is no last moment to leave. This one arrives so
// little after the limit `arrive` that nobody can tell, yet late enough to miss a deadline of exactly that
// limit.
Instant Traffic::just_before(Instant end, Instant arrive, double gain) const {
  const double lateness = std::min(2 * most_lateness, 64 * duration_tolerance * (arrive - start_).value);
  const Instant leave = end - std::max(rounding_near(end), Duration{lateness / gain});
  return std::min(leave, Instant{std::nextafter(end.value, -end_of_time)});
}

Instant Traffic::first_equal_departure(const TimedArc& arc, Instant now, Instant leave,
                                       Instant latest) const {
  if (arc.tolls == no_id<ProfileId>) return std::min(leave, first_in_time(arc, now, leave, latest));
  const double toll = tolls_at(arc, leave + rounding_near(leave) * 0.5).first_value();
  ProfileCursor piece = tolls_at(arc, now);
  for (Instant from = now; from < leave;) {
    if (piece.first_value() == toll) {
      const Instant first = first_in_time(arc, from, std::min(leave, piece.end()), latest);
      if (first < leave && is_before(first, piece.end())) return first;
    }
    from = std::max(from, piece.end());
    if (!piece.advance()) break;
  }
  return leave;
}

// The first departure from `from` that arrives by `latest`. If there is none before `end`, any time from
// there on.
Instant Traffic::first_in_time(const TimedArc& arc, Instant from, Instant end, Instant latest) const {
  ProfileCursor stretch = factors_at(arc, from);
  const auto excess_at = [&](Instant leave) {
    return leave + arc.time * stretch.interpolated(leave) - latest;
  };
  while (from < end) {
    const Duration excess = excess_at(from);
    if (excess <= std::min(rounding_near(latest), Duration{most_lateness})) return from;
    const Instant next = std::max(from, std::min(end, stretch.end()));
    const Duration next_excess = excess_at(next);
    if (next_excess.value < 0) return from + (next - from) * (excess.value / (excess - next_excess).value);
    from = next;
    if (!stretch.advance()) break;
  }
  return end;
}

// A toll piece has no last moment. This one stands for it: it is told from the end in spite of rounding, and
// of the tolerance of a deadline.
Instant Traffic::shortly_before(Instant end) const {
  return end - Duration{std::min(0.5, std::max(2.5 * most_lateness, 4 * rounding_near(end).value))};
}

// The last departure up to `last` that arrives by `latest`, whatever the tolls.
Instant Traffic::last_in_time(const TimedArc& arc, Instant last, Instant latest) const {
  if (arc.factors == no_id<ProfileId>) return std::min(last, latest - arc.time);
  const Duration rounding = std::min(rounding_near(latest), Duration{most_lateness});
  ProfileCursor stretch = factors_at(arc, last);
  Duration excess = (last - latest) + arc.time * stretch.interpolated(last);
  for (; excess > rounding; stretch.step_back()) {
    const Instant first = stretch.begin();
    const Duration time = arc.time * stretch.first_value();
    if (first == Instant::always()) return latest - time;
    const Duration first_excess = (first - latest) + time;
    if (first_excess.value < 0) {
      if (stretch.first_value() == stretch.last_value()) return latest - time;
      return first + Duration{(last - first).value * first_excess.value / (first_excess - excess).value};
    }
    last = first;
    excess = first_excess;
  }
  return last;
}

// `leave` is the last departure that would be in time if the arc were never closed.
Crossing Traffic::last_open_crossing(const TimedArc& arc, Instant leave, Instant latest) const {
  for (;;) {
    ProfileCursor piece = tolls_at(arc, leave);
    if (!is_before(leave, piece.end())) piece.step_on();
    if (std::isfinite(piece.first_value()))
      return {std::max(leave, piece.begin()), latest, arc.cost + Cost{piece.first_value()}};
    for (std::size_t count = 0; !std::isfinite(piece.first_value()); piece.step_back()) {
      if (piece.begin() == Instant::always() || ++count > piece.size())
        return {Instant::always(), latest, Cost::infinite()};
    }
    const Instant last = std::max(piece.begin(), shortly_before(piece.end()));
    leave = last_in_time(arc, last, latest);
    if (leave == last) return {leave, latest, arc.cost + Cost{piece.first_value()}};
  }
}

Crossing Traffic::first_tolled_crossing(const TimedArc& arc, Instant now) const {
  Crossing first{now, Instant::never(), Cost::infinite()};
  ProfileCursor piece = tolls_at(arc, now);
  for (Instant from = now; from < first.arrive;) {
    const Cost cost = arc.cost + Cost{piece.first_value()};
    if (cost.is_finite() && is_before(from, piece.end())) {
      const Crossing crossing = quickest(arc, from, piece.end(), cost);
      if (arc.is_fifo) return crossing;
      if (crossing.arrive < first.arrive) first = crossing;
    }
    from = std::max(from, piece.end());
    if (!piece.advance()) break;
  }
  return first;
}

}  // namespace pathmill::timed
