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

  // A time, as the bounds of many arcs are read at it.
  struct Moment {
    const std::uint16_t* before;  // the rows of the two nearest points of the grid
    const std::uint16_t* after;
    double share;  // of the way between them
  };
  [[gnu::always_inline]] Moment moment_at(Instant time) const { return moment_of(position_of(time)); }

  // Nobody who is at the tail at that moment or later arrives sooner than this after it. It has no branch,
  // and therefore gives an arc of the graph only its least time.
  [[gnu::always_inline]] Duration least_time_from(const CoreArc& arc, const Moment& now) const {
    return time_by_factor(arc, factor_at(now, column_of(arc)));
  }
  // One who leaves at that moment takes at most so much longer.
  [[gnu::always_inline]] Duration most_excess(const CoreArc& arc) const {
    const std::uint16_t excess = row_of(step_count_ + 1)[column_of(arc)];
    return arc.path.is_arc() || excess == TimedCore::no_factor
               ? Duration::infinite()
               : Duration{arc.least_time * (excess * TimedCore::factor_unit)};
  }

  // The same lower bound, and a sharp one for an arc of the graph too.
  [[gnu::always_inline]] Duration least_time_from(const CoreArc& arc, Instant now) const {
    if (!arc.path.is_arc()) return least_time_from(arc, moment_at(now));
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
    const std::size_t column = arc.path.index();
    const double first = position_of(from);
    double last = position_of(to);
    double least = std::min(factor_at(moment_of(first), column), factor_at(moment_of(last), column));
    if (last < first) last += step_count_;
    for (int point = static_cast<int>(first) + 1; point < last; ++point)
      least = std::min<double>(least, row_of(point < step_count_ ? point : point - step_count_)[column]);
    return time_by_factor(arc, least);
  }
  [[gnu::always_inline]] Cost least_cost(const CoreArc& arc, Instant from, Instant to) const {
    return arc.path.is_arc() ? traffic_->least_cost(graph_.arc(arc.path.arc()), from, to)
                             : Cost{arc.least_cost};
  }

  // Starts to fetch what driving the path reads first.
  [[gnu::always_inline]] void prefetch(PathId path) const {
    if (core_ == nullptr) return;
    __builtin_prefetch(core_->fixed.data() + (path.is_fixed() ? path.index() : 0));
    __builtin_prefetch(core_->first_listed.data() + path.among_varying(varying_count_));
  }
  [[gnu::always_inline]] void prefetch_listed(PathId path) const {
    if (!path.is_varying()) return;
    const std::span<const ArcId> listed = core_->listed_arcs(path);
    __builtin_prefetch(listed.data());
    __builtin_prefetch(listed.data() + std::min<std::size_t>(listed.size(), 12));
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

  std::size_t column_of(const CoreArc& arc) const { return arc.path.among_varying(varying_count_); }
  const std::uint16_t* row_of(int point) const {
    return least_factors_ + static_cast<std::size_t>(point) * (std::size_t{varying_count_} + 1);
  }
  static Duration time_by_factor(const CoreArc& arc, double factor) {
    const double sharper = arc.least_time * (factor * TimedCore::factor_unit);
    return {sharper > arc.least_time ? sharper : arc.least_time};
  }
  // In steps of the grid, from 0 to their count.
  [[gnu::always_inline]] double position_of(Instant time) const {
    const double position = (time - begin_).value * steps_per_unit_;
    if (position >= 0 && position < step_count_) return position;
    return std::clamp<double>(
        is_periodic_ ? position - std::floor(position / step_count_) * step_count_ : position, 0,
        step_count_);
  }
  [[gnu::always_inline]] Moment moment_of(double position) const {
    const int step = std::min(static_cast<int>(position), step_count_ - 1);
    return {row_of(step), row_of(step + 1), position - step};
  }
  [[gnu::always_inline]] static double factor_at(const Moment& moment, std::size_t column) {
    return moment.before[column] + (moment.after[column] - moment.before[column]) * moment.share;
  }
  const Stretch& stretch_at(const TimedArc& arc, Instant time);

  const TimedGraph& graph_;
  const TimedCore* core_;
  const Traffic* traffic_ = nullptr;
  static constexpr std::array<std::uint16_t, 3> factors_without_core{};
  const std::uint16_t* least_factors_ = factors_without_core.data();
  std::uint32_t varying_count_ = 0;
  int step_count_ = 1;
  bool is_periodic_ = false;
  double steps_per_unit_ = 1;
  Instant begin_;  // of the grid, on the traffic's clock
  // By the profile's number; those far apart share one. The last is for the arcs without a profile.
  std::array<Stretch, 257> stretches_{};
  std::vector<ArcId> unpacked_;
};

}  // namespace pathmill::timed
