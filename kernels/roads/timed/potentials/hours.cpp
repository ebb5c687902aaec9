#include "kernels/roads/timed/potentials/hours.hpp"

#include <limits>

namespace pathmill::timed {
namespace {

double least_point(std::span<const ProfilePoint> points) {
  double least = std::numeric_limits<double>::infinity();
  for (const ProfilePoint& point : points) least = std::min(least, point.value);
  return least;
}

}  // namespace

Hours::Hours(const std::vector<Interval>& intervals, std::optional<Duration> period)
    : is_everything_(false), period_(period ? period->value : 0) {
  std::vector<Interval> copies;
  for (const Interval& interval : intervals) {
    const Duration day = day_of(interval.from);
    const Interval first{interval.from - day, interval.to - day};
    copies.push_back(first);
    if (!period) continue;
    for (const Duration shift : {*period * -1, *period})
      copies.push_back({first.from + shift, first.to + shift});
  }
  std::sort(copies.begin(), copies.end(),
            [](const Interval& a, const Interval& b) { return a.from < b.from; });
  for (const Interval& interval : copies) {
    if (!intervals_.empty() && interval.from <= intervals_.back().to) {
      intervals_.back().to = std::max(intervals_.back().to, interval.to);
    } else {
      intervals_.push_back(interval);
    }
  }
  if (!period) return;
  std::erase_if(intervals_,
                [&](const Interval& one) { return one.to.value < 0 || one.from.value > period_; });
}

Duration Hours::day_of(Instant time) const {
  return {period_ > 0 ? std::floor(time.value / period_) * period_ : 0};
}

Instant Hours::lasts_until(Instant from) const {
  if (is_everything_) return Instant::never();
  const Duration day = day_of(from);
  const Duration doubt{1e-12 * (std::abs(from.value) + period_)};  // a search's clock rounds differently
  for (const Interval& interval : intervals_) {
    if (interval.from + doubt <= from - day && from - day <= interval.to) return interval.to + day - doubt;
  }
  return Instant::always();
}

double Hours::least_toll(std::span<const ProfilePoint> points) const {
  if (is_everything_) return least_point(points);
  double least = std::numeric_limits<double>::infinity();
  for (const Interval& interval : intervals_)
    least = std::min(least, least_step({points, {period_, 0}, interval.from}, interval.to));
  return least;
}

double Hours::least_factor(std::span<const ProfilePoint> points) const {
  if (is_everything_) return least_point(points);
  double least = std::numeric_limits<double>::infinity();
  for (const Interval& interval : intervals_)
    least = std::min(least,
                     least_interpolated({points, {period_, 0}, interval.from}, interval.from, interval.to));
  return least;
}

}  // namespace pathmill::timed
