#include "kernels/timed/traffic.hpp"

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

}  // namespace

Traffic::Traffic(const Network& network, Instant depart)
    : network_(&network),
      depart_(depart),
      origin_(origin_for(network, depart)),
      start_(depart - origin_),
      calendar_(network.period ? Calendar{network.period->value, 0} : Calendar{0, -origin_.value}),
      least_rounding_(4 * machine_epsilon * (std::abs(origin_.value) + calendar_.period) +
                      1e-12 * std::abs(start_.value)) {}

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
