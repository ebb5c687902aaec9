// What it costs and takes to drive an arc of the core: quick lower bounds, and the exact values.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "kernels/roads/timed/core/timed_core.hpp"
#include "kernels/roads/timed/model/trip.hpp"

namespace pathmill::timed {

class PathTraffic {
 public:
  // Without a core, every path is one arc of the graph.
  PathTraffic(const TimedGraph& graph, const TimedCore* core);

  // The traffic must outlive the calls that follow.
  void follow(const Traffic& traffic);

  // Nobody who is at the tail at `now` or later arrives sooner than this after `now`.
  [[gnu::always_inline]] Duration least_time_from(const CoreArc& arc, Instant now) const {
    if (arc.path.is_varying()) return time_by_factor(arc, factor_at(factors_of(arc), position_of(now)));
    if (arc.path.is_fixed()) return {arc.least_time};
    const TimedArc& plain = graph_.arc(arc.path.arc());
    return plain.is_fifo ? traffic_->least_time(plain, now, now) * (1 - rounding_margin)
                         : Duration{arc.least_time};
  }

  // Nobody who arrives by `latest` leaves later than this before `latest`.
  [[gnu::always_inline]] Duration least_time_until(const CoreArc& arc, Instant latest) const {
    if (arc.path.is_fixed()) return {arc.least_time};
    // Two steps towards the fixed point give a guess. If that start is too late, so are all later ones.
    const Duration first = least_time_from(arc, latest - Duration{arc.least_time});
    const Duration second = least_time_from(arc, latest - first);
    const Duration guess = second * (1 - 1e-6) - Duration{std::abs((second - first).value) / 4};
    return guess.value > arc.least_time && least_time_from(arc, latest - guess) > guess
               ? guess
               : Duration{arc.least_time};
  }

  // Lower bounds for one who enters the arc between `from` and `to`.
  [[gnu::always_inline]] Duration least_time(const CoreArc& arc, Instant from, Instant to) const {
    if (arc.path.is_fixed()) return {arc.least_time};
    if (arc.path.is_arc()) return traffic_->least_time(graph_.arc(arc.path.arc()), from, to);
    const double length = (to - from).value * steps_per_unit_;
    if (!(length < step_count_)) return {arc.least_time};
    const std::uint16_t* const factors = factors_of(arc);
    const double first = position_of(from);
    double last = position_of(to);
    double least = std::min(factor_at(factors, first), factor_at(factors, last));
    if (last < first) last += step_count_;
    for (int point = static_cast<int>(first) + 1; point < last; ++point)
      least = std::min<double>(least, factors[point < step_count_ ? point : point - step_count_]);
    return time_by_factor(arc, least);
  }
  [[gnu::always_inline]] Cost least_cost(const CoreArc& arc, Instant from, Instant to) const {
    return arc.path.is_arc() ? traffic_->least_cost(graph_.arc(arc.path.arc()), from, to)
                             : Cost{arc.least_cost};
  }

  // Starts to fetch the bounds for one who enters the arcs at about `now`.
  [[gnu::always_inline]] void prefetch_bounds(std::span<const CoreArc> arcs, Instant now) const {
    if (least_factors_ == nullptr) return;
    const std::uint16_t* const first = least_factors_ + static_cast<int>(position_of(now));
    const std::size_t width = static_cast<std::size_t>(step_count_) + 1;
    for (const CoreArc& arc : arcs)
      __builtin_prefetch(first + arc.path.index() * (arc.path.is_varying() ? width : 0));
  }

  // As those of Traffic.
  Crossing first_crossing(PathId path, Instant now);
  Crossing last_crossing(PathId path, Instant latest);

  // Valid until the next call of any function that is not const.
  std::span<const ArcId> arcs_of(PathId path);

 private:
  // The part of a time profile that was read last. A search's times rise slowly, so it is mostly needed
  // again.
  struct Stretch {
    ProfileId profile = no_id<ProfileId>;
    Instant begin = Instant::always();
    Instant end = Instant::never();
    Instant origin{};  // a finite time, at which the factor is `first`
    double first = 1;
    double slope = 0;
  };

  const std::uint16_t* factors_of(const CoreArc& arc) const {
    return least_factors_ + arc.path.index() * static_cast<std::size_t>(step_count_ + 1);
  }
  static Duration time_by_factor(const CoreArc& arc, double factor) {
    return {arc.least_time * std::max(1.0, factor * TimedCore::factor_unit)};
  }
  // In steps of the grid, from 0 to their count.
  [[gnu::always_inline]] double position_of(Instant time) const {
    const double position = (time - begin_).value * steps_per_unit_;
    if (position >= 0 && position < step_count_) return position;
    return std::clamp<double>(
        is_periodic_ ? position - std::floor(position / step_count_) * step_count_ : position, 0,
        step_count_);
  }
  [[gnu::always_inline]] double factor_at(const std::uint16_t* factors, double position) const {
    const int step = std::min(static_cast<int>(position), step_count_ - 1);
    return factors[step] + (factors[step + 1] - factors[step]) * (position - step);
  }
  const Stretch& stretch_at(const TimedArc& arc, Instant time);

  const TimedGraph& graph_;
  const TimedCore* core_;
  const Traffic* traffic_ = nullptr;
  const std::uint16_t* least_factors_ = nullptr;
  int step_count_ = 1;
  bool is_periodic_ = false;
  double steps_per_unit_ = 1;
  Instant begin_;  // of the grid, on the traffic's clock
  // By the profile's number; those far apart share one. The last is for the arcs without a profile.
  std::array<Stretch, 257> stretches_{};
  std::vector<ArcId> unpacked_;
};

}  // namespace pathmill::timed
