// Reads a profile at a time of a search's own clock, and walks from there through its points and periods.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "kernels/model/network.hpp"

namespace pathmill::timed {

// How the `at` of a profile maps to a search's own clock.
struct Calendar {
  double period = 0;  // 0: the profiles do not repeat
  double shift = 0;   // added to the `at` of a profile that does not repeat

  // Where the points of a profile probably lie: evenly, in a range that starts at `first`. It only saves
  // time.
  double first = 0;
  double per_length = 0;

  // What to add to the `at` of the points round this time.
  double day_of(Instant time) const {
    return period > 0 && (time.value < 0 || time.value >= period) ? std::floor(time.value / period) * period
                                                                  : shift;
  }
  double share_at(double at) const {
    const double share = (at - first) * per_length;
    return share > 0 ? share < 1 ? share : 1 : 0;
  }
  static std::size_t point_at(double share, std::size_t point_count) {
    const auto last = static_cast<double>(static_cast<std::ptrdiff_t>(point_count - 1));
    return static_cast<std::size_t>(static_cast<std::ptrdiff_t>(share * last));
  }
  std::size_t likely_point(double at, std::size_t point_count) const {
    return point_at(share_at(at), point_count);
  }
};

// The value at `time` of a line that starts with `first` and rises by `rise` between two finite times.
inline double on_line(Instant begin, Instant end, double first, double rise, Instant time) {
  return std::max(0.0, first + rise * (time - begin).value / (end - begin).value);
}

// Stands between two neighbouring points of a profile, and steps through the periods.
// Beyond the ends of a profile that does not repeat, the stretch is endless and its value constant.
class ProfileCursor {
 public:
  [[gnu::always_inline]] ProfileCursor(std::span<const ProfilePoint> points, const Calendar& calendar,
                                       Instant time)
      : points_(points), period_(calendar.period), day_(calendar.day_of(time)) {
    next_ = count_up_to(time.value, calendar.likely_point(time.value - day_, size()));
    wrap();
  }

  Instant begin() const {
    if (next_ > 0) return {at(next_ - 1)};
    return period_ > 0 ? Instant{day_ - period_ + points_.back().at.value} : Instant::always();
  }
  Instant end() const { return is_last() ? Instant::never() : Instant{at(next_)}; }
  double first_value() const { return points_[next_ > 0 ? next_ - 1 : period_ > 0 ? size() - 1 : 0].value; }
  double last_value() const { return points_[is_last() ? next_ - 1 : next_].value; }

  double interpolated(Instant time) const {
    const double first = first_value();
    const double rise = last_value() - first;
    return rise == 0 ? first : on_line(begin(), end(), first, rise, time);
  }

  // False at the end of the profile, and once a whole period has been seen, which has all there is to see.
  bool advance() {
    if (is_last() || ++steps_ > size()) return false;
    step_on();
    return true;
  }

  // These go on through any number of periods. The stretch must have an end on that side.
  void step_on() {
    ++next_;
    wrap();
  }
  void step_back() {
    if (next_ == 0) {
      next_ = size();
      day_ -= period_;
    }
    --next_;
  }

  std::size_t size() const { return points_.size(); }

 private:
  double at(std::size_t point) const { return day_ + points_[point].at.value; }
  bool is_last() const { return next_ == size(); }

  void wrap() {
    if (period_ == 0 || !is_last()) return;
    next_ = 0;
    day_ += period_;
  }

  // Tries the four points round the likely one side by side. Else it bisects, without branches, which the
  // times of a search would mispredict.
  [[gnu::always_inline]] std::size_t count_up_to(double time, std::size_t likely) const {
    if (size() >= 4) {
      const std::size_t first = std::min(std::max<std::size_t>(likely, 1) - 1, size() - 4);
      const auto is_past = [&](std::size_t step) { return at(first + step) <= time ? 1U : 0U; };
      const std::size_t count = is_past(0) + is_past(1) + is_past(2) + is_past(3);
      if (((count > 0) | (first == 0)) & ((count < 4) | (first + 4 == size()))) [[likely]]
        return first + count;
    }
    std::size_t low = 0;
    for (std::size_t width = size(); width > 1; width -= width / 2)
      low += at(low + width / 2) <= time ? width / 2 : 0;
    return low + (at(low) <= time ? 1 : 0);
  }

  std::span<const ProfilePoint> points_;
  double period_;
  double day_;
  std::size_t next_ = 0;
  std::size_t steps_ = 0;
};

// The least value from the cursor to `to` of a profile read as steps.
inline double least_step(ProfileCursor cursor, Instant to) {
  double least = cursor.first_value();
  while (cursor.end() <= to && cursor.advance()) least = std::min(least, cursor.first_value());
  return least;
}

// The least value from `from`, where the cursor stands, to `to` of a profile read as straight lines.
inline double least_interpolated(ProfileCursor cursor, Instant from, Instant to) {
  double least = cursor.interpolated(from);
  while (cursor.end() <= to) {
    if (!cursor.advance()) return least;
    least = std::min(least, cursor.first_value());
  }
  return std::min(least, cursor.interpolated(to));
}

}  // namespace pathmill::timed
