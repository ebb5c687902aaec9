// Starts from small groups of windows that begin at about the same time, and keeps joining the two whose
// bounds lose least by it. A group's bounds are judged on a sample of the profiled arcs of the surveyed
// routes.
#include "kernels/roads/timed/potentials/hour_groups.hpp"

#include <limits>
#include <numeric>
#include <tuple>

namespace pathmill::timed {
namespace {

constexpr std::size_t seeds_per_length = 40;
constexpr std::size_t arcs_to_judge = 96;  // for tolls, and again for times
constexpr double window_padding = 0.03;    // so that the trips between the sampled ones fit too

struct HourGroup {
  std::vector<Interval> windows;
  std::vector<double> levels;  // the least toll or time of each judged arc, as a share of a route's

  double level() const { return std::accumulate(levels.begin(), levels.end(), 0.0); }
  double size() const { return static_cast<double>(windows.size()); }
};

class LevelGauge {
 public:
  LevelGauge(const Network& network, const RouteSurvey& survey) : network_(network), survey_(survey) {
    for (const TimedArc& arc : survey.arcs) {
      if (arc.tolls != no_id<ProfileId> && survey.cost.value > 0) tolled_.push_back(&arc);
      if (arc.factors != no_id<ProfileId> && survey.time.value > 0) slowed_.push_back(&arc);
    }
  }

  std::vector<double> levels(const Hours& hours) const {
    std::vector<double> levels;
    append(levels, tolled_, [&](const TimedArc& arc) {
      const double route_cost = survey_.cost.value / static_cast<double>(survey_.route_count());
      return std::min(hours.least_toll(network_.cost_profiles[arc.tolls]), route_cost) / survey_.cost.value;
    });
    append(levels, slowed_, [&](const TimedArc& arc) {
      return arc.time.value * hours.least_factor(network_.time_profiles[arc.factors]) / survey_.time.value;
    });
    return levels;
  }

 private:
  template <class Level>
  static void append(std::vector<double>& levels, const std::vector<const TimedArc*>& arcs,
                     const Level& level) {
    const std::size_t stride = arcs.size() / arcs_to_judge + 1;
    for (std::size_t index = 0; index < arcs.size(); index += stride)
      levels.push_back(static_cast<double>(stride) * level(*arcs[index]));
  }

  const Network& network_;
  const RouteSurvey& survey_;
  std::vector<const TimedArc*> tolled_;
  std::vector<const TimedArc*> slowed_;
};

// The longest quarter of the windows gets seeds of its own, or it would blunt the bounds of all the others.
std::vector<HourGroup> seed_groups(std::vector<Interval> windows, std::optional<Duration> period) {
  for (Interval& window : windows) {
    const Duration padding = (window.to - window.from) * window_padding;
    const Duration day = period ? *period * std::floor(window.from.value / period->value) : Duration{};
    window = {window.from - day - padding, window.to - day + padding};
  }
  std::stable_sort(windows.begin(), windows.end(),
                   [](const Interval& a, const Interval& b) { return a.to - a.from < b.to - b.from; });
  std::vector<HourGroup> groups;
  const std::span<Interval> all(windows);
  for (const std::span<Interval> part : {all.first(all.size() * 3 / 4), all.subspan(all.size() * 3 / 4)}) {
    std::stable_sort(part.begin(), part.end(),
                     [](const Interval& a, const Interval& b) { return a.from < b.from; });
    for (std::size_t index = 0; index < part.size(); ++index) {
      if (index % (part.size() / seeds_per_length + 1) == 0) groups.emplace_back();
      groups.back().windows.push_back(part[index]);
    }
  }
  return groups;
}

double loss_of_joining(const HourGroup& a, const HourGroup& b) {
  double loss = 0;
  for (std::size_t arc = 0; arc < a.levels.size(); ++arc) {
    const double excess = a.levels[arc] - b.levels[arc];
    loss += excess > 0 ? excess * a.size() : -excess * b.size();
  }
  return loss;
}

// False if the groups are few enough, and each is worth keeping. The first group stays the first.
bool join_closest(std::vector<HourGroup>& groups, GroupingLimits limits) {
  double least = std::numeric_limits<double>::infinity();
  std::size_t kept = 0;
  std::size_t joined = groups.size() - 1;
  for (std::size_t second = 1; second < groups.size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      const double loss = loss_of_joining(groups[first], groups[second]);
      if (loss < least) std::tie(least, kept, joined) = std::tuple(loss, first, second);
    }
  }
  if (joined == 0 || (groups.size() - 1 <= limits.most_groups && least > limits.least_gain)) return false;
  HourGroup& group = groups[kept];
  group.windows.insert(group.windows.end(), groups[joined].windows.begin(), groups[joined].windows.end());
  for (std::size_t arc = 0; arc < group.levels.size(); ++arc)
    group.levels[arc] = std::min(group.levels[arc], groups[joined].levels[arc]);
  groups.erase(groups.begin() + static_cast<std::ptrdiff_t>(joined));
  return true;
}

}  // namespace

std::vector<Hours> group_hours(const Network& network, const RouteSurvey& survey,
                               std::vector<Interval> windows, GroupingLimits limits) {
  const LevelGauge gauge(network, survey);
  std::vector<HourGroup> groups = seed_groups(std::move(windows), network.period);
  for (HourGroup& group : groups) group.levels = gauge.levels(Hours(group.windows, network.period));
  groups.insert(groups.begin(), HourGroup{{}, gauge.levels(Hours())});
  while (join_closest(groups, limits)) continue;
  groups.erase(groups.begin());
  std::stable_sort(groups.begin(), groups.end(),
                   [](const HourGroup& a, const HourGroup& b) { return a.level() > b.level(); });
  std::vector<Hours> hours;
  hours.reserve(groups.size());
  for (const HourGroup& group : groups) hours.emplace_back(group.windows, network.period);
  return hours;
}

}  // namespace pathmill::timed
