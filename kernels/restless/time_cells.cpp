#include "kernels/restless/time_cells.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {

TimeCells::TimeCells(const ContactTable& contacts) {
  if (contacts.time.empty()) return;
  Instant last = first_ = contacts.time.front();
  for (const Instant time : contacts.time) {
    first_ = std::min(first_, time);
    last = std::max(last, time);
  }
  const double cells_per_unit = (count - 0.5) / (last - first_).value;
  if (!std::isnormal(cells_per_unit)) {
    first_ = {};
    return;
  }
  cells_per_unit_ = cells_per_unit;
  std::array<Instant, count> earliest;
  std::array<Instant, count> latest;
  earliest.fill(Instant::never());
  latest.fill(Instant::always());
  for (const Instant time : contacts.time) {
    const std::size_t cell = cell_of(time);
    earliest[cell] = std::min(earliest[cell], time);
    latest[cell] = std::max(latest[cell], time);
  }
  Instant before = first_;
  for (std::size_t cell = 0; cell < count; ++cell) {
    if (earliest[cell] == Instant::never()) continue;
    lull_before_[cell] = earliest[cell] - before;
    before = latest[cell];
  }
}

std::size_t TimeCells::keep_within_reach(Counts& counts, const Counts& goals, bool is_forward,
                                         Duration longest_wait) const {
  std::size_t sum = 0;
  bool is_in_reach = false;
  for (std::size_t step = 0; step < count; ++step) {
    const std::size_t cell = is_forward ? count - 1 - step : step;
    is_in_reach =
        goals[cell] > 0 || (is_in_reach && lull_before_[is_forward ? cell + 1 : cell] <= longest_wait);
    if (!is_in_reach) counts[cell] = 0;
    sum += counts[cell];
  }
  return sum;
}

}  // namespace pathmill
