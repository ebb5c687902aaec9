#include "kernels/roads/timed/snapshots/progress.hpp"

#include <limits>

namespace pathmill::timed {
namespace {

constexpr std::size_t fewest_steps = 96;
constexpr std::size_t most_steps = 2048;
constexpr std::size_t steps_of_all_profiles = 4'000'000;  // beyond this the steps get coarser
constexpr std::size_t profiles_per_outlier = 40;
constexpr double most_rate = 64;
constexpr double length_rounding = 1e-9;
constexpr int newton_steps = 3;

}  // namespace

std::size_t Progress::step_count(const TimedGraph& graph) {
  return std::clamp(steps_of_all_profiles / (graph.network().time_profiles.size() + 1), fewest_steps,
                    most_steps);
}

// Without a period, the first and the last step lie outside all changes.
Duration Progress::step_length(const TimedGraph& graph) {
  const auto count = static_cast<double>(step_count(graph));
  if (const std::optional<Duration> period = graph.network().period) return *period * (1 / count);
  return (graph.last_change() - graph.first_change()) * (1 / (count - 2));
}

Progress::Progress(const TimedGraph& graph, std::span<const ProfileId> common,
                   const std::array<Instant, lane_count>& moments)
    : period_(graph.network().period.value_or(Duration{}).value),
      begin_(period_ > 0 ? Instant{} : graph.first_change() - step_length(graph)),
      width_(step_length(graph).value),
      steps_per_unit_(1 / width_),
      last_step_(static_cast<double>(step_count(graph) - 1)),
      needed_(step_count(graph)),
      steps_(needed_.size()) {
  find_needed_rates(graph.network(), common, moments);
  // Most crossings end by the next step, which therefore keeps the rate.
  for (std::size_t step = 0; step < steps_.size(); ++step) {
    const PerLane& earlier = needed_[step > 0 ? step - 1 : period_ > 0 ? steps_.size() - 1 : 0];
    steps_[step].before = whole_;
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      steps_[step].rate[lane] = std::max(needed_[step][lane], earlier[lane]);
      whole_[lane] += steps_[step].rate[lane] * width_;
    }
  }
  find_discounts();
}

std::size_t Progress::step_after(std::size_t step, std::size_t count) const {
  return period_ > 0 ? (step + count) % steps_.size() : std::min(step + count, steps_.size() - 1);
}

// Calls visit(step, least factor during it).
template <class Visit>
void Progress::for_each_least_factor(std::span<const ProfilePoint> points, const Visit& visit) const {
  ProfileCursor stretch(points, {period_, -begin_.value}, Instant{});
  double at_start = stretch.interpolated(Instant{});
  for (std::size_t step = 0; step < steps_.size(); ++step) {
    const Instant end{static_cast<double>(step + 1) * width_};
    double least = at_start;
    while (stretch.end() <= end) {
      stretch.step_on();
      least = std::min(least, stretch.first_value());
    }
    at_start = stretch.interpolated(end);
    visit(step, std::min(least, at_start));
  }
}

void Progress::find_needed_rates(const Network& network, std::span<const ProfileId> common,
                                 const std::array<Instant, lane_count>& moments) {
  std::vector<PerLane> frozen(common.size());
  std::vector<double> least(steps_.size() * common.size());
  for (std::size_t index = 0; index < common.size(); ++index) {
    const std::span<const ProfilePoint> points = network.time_profiles[common[index]];
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      frozen[index][lane] = ProfileCursor(points, {period_, 0}, moments[lane]).interpolated(moments[lane]);
    for_each_least_factor(
        points, [&](std::size_t step, double factor) { least[step * common.size() + index] = factor; });
  }
  // Arcs without a profile need a rate of 1 at all times.
  std::vector<double> highest(common.size() / profiles_per_outlier + 1);
  for (std::size_t step = 0; step < steps_.size(); ++step) {
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      std::fill(highest.begin(), highest.end(), 1.0);
      for (std::size_t index = 0; index < common.size(); ++index) {
        const double factor = least[step * common.size() + index];
        if (frozen[index][lane] <= highest.front() * factor) continue;
        highest.front() = factor > 0 ? std::min(most_rate, frozen[index][lane] / factor) : most_rate;
        std::sort(highest.begin(), highest.end());
      }
      needed_[step][lane] = std::max(1.0, highest.front());
    }
  }
}

void Progress::find_discounts() {
  std::vector<PerLane> least;  // from each step to the one `reach` later
  least.reserve(steps_.size());
  for (const TimeStep& step : steps_) least.push_back(step.rate);
  for (std::size_t reach = 0; reach < steps_.size(); reach = std::max<std::size_t>(1, 2 * reach)) {
    const std::vector<PerLane> shorter = least;
    PerLane& discount = discounts_.emplace_back();
    discount.fill(1);
    for (std::size_t step = 0; step < steps_.size(); ++step) {
      const PerLane& later = shorter[step_after(step, std::max<std::size_t>(1, reach))];
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        least[step][lane] = std::min(shorter[step][lane], later[lane]);
        discount[lane] = std::min(discount[lane], least[step][lane] / needed_[step][lane]);
      }
    }
  }
}

ProfileLevels Progress::levels_of(const Network& network, ProfileId profile) const {
  constexpr double no_bound = std::numeric_limits<double>::infinity();
  ProfileLevels levels{{}, no_bound, 0};
  levels.factor.fill(no_bound);
  for (const ProfilePoint& point : network.time_profiles[profile]) {
    levels.least_factor = std::min(levels.least_factor, point.value);
    levels.most_factor = std::max(levels.most_factor, point.value);
  }
  for_each_least_factor(network.time_profiles[profile], [&](std::size_t step, double factor) {
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      levels.factor[lane] = std::min(levels.factor[lane], needed_[step][lane] * factor);
  });
  return levels;
}

PerLane Progress::lengths_of(const TimedArc& arc, const ProfileLevels* levels) const {
  const double time = arc.time.value * (1 - length_rounding);
  PerLane lengths;
  lengths.fill(time);
  if (levels == nullptr) return lengths;
  std::size_t entry = 0;
  for (double longest = width_;
       longest < arc.time.value * levels->most_factor && entry + 1 < discounts_.size(); longest *= 2)
    ++entry;
  for (std::size_t lane = 0; lane < lane_count; ++lane)
    lengths[lane] *= std::max(levels->least_factor, levels->factor[lane] * discounts_[entry][lane]);
  return lengths;
}

Duration Progress::least_time(double position, double sense, const PerLane& lengths) const {
  const PerLane first = at(position);
  double time = 0;
  for (int step = 0; step < newton_steps; ++step) {
    const PerLane last = at(position + sense * time);
    const PerLane& rate = rate_at(position + sense * time);
    double more = -time;
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      more = std::max(more, (lengths[lane] - sense * (last[lane] - first[lane])) / rate[lane]);
    time += more;
  }
  return {time};
}

}  // namespace pathmill::timed
