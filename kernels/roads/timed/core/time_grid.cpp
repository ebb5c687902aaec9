#include "kernels/roads/timed/core/time_grid.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "kernels/roads/timed/model/profile_cursor.hpp"

namespace pathmill::timed {
namespace {

constexpr std::size_t profiles_to_gauge = 64;
constexpr std::size_t most_grid_steps = 336;  // the half hours of a week
// What one more step must take off the relative gap between the bounds, to be worth its memory and time.
constexpr double price_of_a_step = 3e-4;
constexpr float float_margin = 1e-6F;  // outweighs the few roundings of one operation

double relative_gap(const TimeGrid& grid, const Network& network, std::span<const ProfileId> profiles) {
  std::vector<float> lower(grid.point_count());
  std::vector<float> upper(grid.point_count());
  double gap = 0;
  for (const ProfileId profile : profiles) {
    enclose(grid, network, profile, lower, upper);
    const double most = std::accumulate(upper.begin(), upper.end(), 0.0);
    if (most > 0) gap += 1 - std::accumulate(lower.begin(), lower.end(), 0.0) / most;
  }
  return gap / static_cast<double>(profiles.size());
}

}  // namespace

TimeGrid grid_for(const TimedGraph& graph) {
  const Network& network = graph.network();
  std::vector<ProfileId> used;
  for (const TimedArc& arc : graph.sample()) {
    if (arc.factors != no_id<ProfileId>) used.push_back(arc.factors);
  }
  std::vector<ProfileId> gauged;
  for (std::size_t index = 0; index < used.size(); index += used.size() / profiles_to_gauge + 1)
    gauged.push_back(used[index]);

  Instant first = Instant::never();
  Instant last = Instant::always();
  for (const ProfileId profile : IdRange<ProfileId>(network.time_profiles.size())) {
    first = std::min(first, network.time_profiles[profile].front().at);
    last = std::max(last, network.time_profiles[profile].back().at);
  }
  if (!(first < last) && !network.period) return {first == last ? first : Instant{}};
  const auto grid_of = [&](std::size_t count) {
    const Duration length = network.period.value_or(last - first);
    return TimeGrid{network.period ? Instant{} : first, Duration{length.value / static_cast<double>(count)},
                    static_cast<std::uint32_t>(count), network.period ? 1U : 0U};
  };
  TimeGrid best = grid_of(24);
  if (gauged.empty()) return best;
  // Profiles that were sampled at regular times are matched exactly by a grid of their own.
  const std::size_t own_steps = network.time_profiles[gauged.front()].size() - (network.period ? 0 : 1);
  double least_loss = std::numeric_limits<double>::infinity();
  for (const std::size_t count : {std::size_t{24}, std::size_t{48}, std::size_t{96}, std::size_t{168},
                                  std::clamp<std::size_t>(own_steps, 24, most_grid_steps)}) {
    const double loss =
        relative_gap(grid_of(count), network, gauged) + price_of_a_step * static_cast<double>(count);
    if (loss >= least_loss) continue;
    least_loss = loss;
    best = grid_of(count);
  }
  return best;
}

// In each step the chord is moved down and up until it clears the profile's points. A point of the grid then
// takes the outer value of its two steps.
void enclose(const TimeGrid& grid, const Network& network, ProfileId profile, std::span<float> lower,
             std::span<float> upper) {
  constexpr double largest = 1e30;
  std::fill(lower.begin(), lower.end(), std::numeric_limits<float>::infinity());
  std::fill(upper.begin(), upper.end(), 0.0F);
  const auto widen = [&](std::size_t point, double least, double most) {
    lower[point] = std::min(lower[point], float_below(least * (1 - float_margin)));
    upper[point] = std::max(upper[point], static_cast<float>(std::min(most, largest) * (1 + float_margin)));
  };
  const Calendar calendar{network.period.value_or(Duration{}).value, network.period ? 0 : -grid.begin.value};
  ProfileCursor stretch(network.time_profiles[profile], calendar, Instant{});
  double first = stretch.interpolated(Instant{});
  for (std::size_t step = 0; step < grid.step_count; ++step) {
    const Instant from = Instant{} + grid.step * static_cast<double>(step);
    const Instant to = Instant{} + grid.step * static_cast<double>(step + 1);
    ProfileCursor inner = stretch;
    // The last step of profiles that do not repeat takes in all that is left, whatever the rounding.
    const bool takes_the_rest = !network.period && step + 1 == grid.step_count;
    const auto is_within = [&](Instant end) { return takes_the_rest ? end != Instant::never() : end <= to; };
    while (is_within(stretch.end())) stretch.step_on();
    const double last = stretch.interpolated(to);
    double least = std::min(first, last);
    double below = 0;
    double above = 0;
    for (; is_within(inner.end()); inner.step_on()) {
      const double chord = on_line(from, to, first, last - first, std::min(to, inner.end()));
      least = std::min(least, inner.last_value());
      below = std::max(below, chord - inner.last_value());
      above = std::max(above, inner.last_value() - chord);
    }
    const bool would_be_negative = std::min(first, last) < below;
    widen(step, would_be_negative ? least : first - below, first + above);
    widen(step + 1, would_be_negative ? least : last - below, last + above);
    first = last;
  }
  if (grid.is_periodic == 0) return;
  lower.front() = lower.back() = std::min(lower.front(), lower.back());
  upper.front() = upper.back() = std::max(upper.front(), upper.back());
}

// While the first path is driven, the second one's time moves by at most that duration times its steepest
// slope in the steps that are passed. This bound is linear within each step.
template <Side side>
void BoundJoiner::append(float* time, Duration longest, const float* second) {
  const std::size_t steps = grid_.step_count;
  const auto reach =
      static_cast<std::size_t>(std::min(longest.value / grid_.step.value, static_cast<double>(steps))) + 1;
  // Entry k is the rise of step k - 1, continued beyond both ends of the grid.
  rises_.resize(steps + reach + 2);
  steepest_.resize(steps + 1);
  float* const rises = rises_.data();
  float* const steepest = steepest_.data();
#pragma omp simd
  for (std::size_t step = 0; step < steps; ++step) rises[step + 1] = second[step + 1] - second[step];
  rises[0] = grid_.is_periodic != 0 ? rises[steps] : 0;
  for (std::size_t entry = steps + 1; entry < rises_.size(); ++entry)
    rises[entry] = grid_.is_periodic != 0 ? rises[entry - steps] : 0;

  const auto outer = [](float a, float b) { return (side == Side::lower ? a < b : a > b) ? a : b; };
#pragma omp simd
  for (std::size_t point = 0; point <= steps; ++point)
    steepest[point] = outer(outer(rises[point], rises[point + 1]), rises[point + 2]);
  for (std::size_t later = 3; later <= reach + 1; ++later) {
#pragma omp simd
    for (std::size_t point = 0; point <= steps; ++point)
      steepest[point] = outer(steepest[point], rises[point + later]);
  }
  constexpr float outward = side == Side::lower ? 1 - float_margin : 1 + float_margin;
  const auto per_step = static_cast<float>(1 / grid_.step.value);
#pragma omp simd
  for (std::size_t point = 0; point <= steps; ++point) {
    const float growth = outward + steepest[point] * per_step;
    time[point] = (second[point] + time[point] * (growth > 0 ? growth : 0)) * outward;
  }
}

template void BoundJoiner::append<Side::lower>(float*, Duration, const float*);
template void BoundJoiner::append<Side::upper>(float*, Duration, const float*);

}  // namespace pathmill::timed
