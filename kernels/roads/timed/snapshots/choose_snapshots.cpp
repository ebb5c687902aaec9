#include "kernels/roads/timed/snapshots/choose_snapshots.hpp"

#include <limits>
#include <map>
#include <numeric>

#include "kernels/roads/timed/snapshots/snapshot_potentials.hpp"

namespace pathmill::timed {
namespace {

constexpr std::size_t most_drives = 192;
constexpr std::size_t most_common_profiles = 96;
constexpr std::size_t most_sets = 4;
constexpr std::array shares_of_a_trip{0.55,
                                      0.85};  // the bound is sharpest a little past the middle of the rest
constexpr int rounds_of_moving = 3;

// A surveyed route, driven at the time of one search.
struct Drive {
  Instant start;  // of the search, within the period
  std::span<const TimedArc> route;
  Interval hours;

  Duration time() const { return hours.to - hours.from; }
};

class SnapshotChooser {
 public:
  SnapshotChooser(const TimedGraph& graph, const RouteSurvey& survey, std::vector<SearchStart> starts)
      : graph_(graph), network_(graph.network()) {
    for (const TimedArc& arc : survey.arcs) {
      if (arc.factors != no_id<ProfileId>) common_.push_back(arc.factors);
    }
    thin_out(common_, most_common_profiles);
    thin_out(starts, most_drives);
    for (const SearchStart& start : starts)
      drives_.push_back(drive(survey.route(drives_.size() % survey.route_count()), start));
    std::stable_sort(drives_.begin(), drives_.end(),
                     [](const Drive& a, const Drive& b) { return a.start < b.start; });
  }

  bool can_gain() const {
    const Duration step = Progress::step_length(graph_);
    return !common_.empty() && step.value > 0 &&
           step.value < mean([](const Drive& one) { return one.time().value; });
  }

  // The share of a trip's time that a bound misses, on average.
  double gap_of_least_times(bool is_within_hours) const {
    return mean([&](const Drive& one) {
      const Hours hours = is_within_hours ? Hours({one.hours}, network_.period) : Hours();
      Duration least;
      for (const TimedArc& arc : one.route) {
        least += arc.factors == no_id<ProfileId>
                     ? arc.time
                     : arc.time * hours.least_factor(network_.time_profiles[arc.factors]);
      }
      return gap(one, least);
    });
  }

  // Cuts the drives into stretches that see equal amounts of change.
  std::vector<PlannedSnapshots> plan(std::size_t set_count, double& mean_gap) const {
    std::vector<double> change(drives_.size(), 0);
    for (std::size_t index = 1; index < drives_.size(); ++index) {
      change[index] = change[index - 1] + difference(factors_at(moment_of(drives_[index - 1], 0)),
                                                     factors_at(moment_of(drives_[index], 0)));
    }
    std::vector<PlannedSnapshots> sets;
    mean_gap = 0;
    for (std::size_t set = 1, first = 0; first < drives_.size(); ++set) {
      const double most = change.back() * static_cast<double>(set) / static_cast<double>(set_count);
      std::size_t last = first + 1;
      while (last < drives_.size() && (set >= set_count || change[last] <= most)) ++last;
      const std::span<const Drive> own = std::span(drives_).subspan(first, last - first);
      sets.push_back({own.front().start, Progress(graph_, common_, central_moments(own))});
      mean_gap += gaps_of(own, sets.back().progress) / static_cast<double>(drives_.size());
      first = last;
    }
    return sets;
  }

 private:
  using Factors = std::vector<double>;  // of the common profiles

  template <class T>
  static void thin_out(std::vector<T>& values, std::size_t most) {
    const std::size_t count = std::min(most, values.size());
    for (std::size_t index = 0; index < count; ++index) values[index] = values[index * values.size() / count];
    values.resize(count);
  }

  static double gap(const Drive& one, Duration bound) {
    return one.time().value > 0 ? std::max(0.0, 1 - bound.value / one.time().value) : 0;
  }

  static Instant moment_of(const Drive& one, std::size_t share) {
    const Duration part = one.time() * shares_of_a_trip[share];
    return one.start == one.hours.from ? one.start + part : one.start - part;
  }

  static double difference(const Factors& one, const Factors& other) {
    double sum = 0;
    for (std::size_t index = 0; index < one.size(); ++index)
      sum += std::abs(one[index] - other[index]) / (one[index] + other[index] + 1e-9);
    return sum;
  }

  template <class Value>
  double mean(const Value& value) const {
    double sum = 0;
    for (const Drive& one : drives_) sum += value(one);
    return sum / static_cast<double>(drives_.size());
  }

  Drive drive(std::span<const TimedArc> route, SearchStart search) const {
    const Instant start = time_of_period(network_, search.time);
    const auto time_from = [&](Instant depart) {
      const Traffic traffic(network_, depart);
      Instant now = traffic.start();
      for (const TimedArc& arc : route) now = traffic.arrival(arc, now);
      return now - traffic.start();
    };
    const Duration time = time_from(start);
    return {start, route,
            search.is_backward ? Interval{start - time_from(start - time), start}
                               : Interval{start, start + time}};
  }

  Factors factors_at(Instant time) const {
    const Calendar calendar{network_.period.value_or(Duration{}).value, 0};
    Factors factors;
    factors.reserve(common_.size());
    for (const ProfileId id : common_)
      factors.push_back(ProfileCursor(network_.time_profiles[id], calendar, time).interpolated(time));
    return factors;
  }

  // The eight medoids of the traffic that the drives see. Each in turn moves to where it helps most.
  std::array<Instant, lane_count> central_moments(std::span<const Drive> drives) const {
    std::vector<Instant> moments;
    std::vector<Factors> factors;
    for (const Drive& one : drives) {
      for (std::size_t share = 0; share < shares_of_a_trip.size(); ++share)
        factors.push_back(factors_at(moments.emplace_back(moment_of(one, share))));
    }
    const std::size_t count = moments.size();
    std::vector<double> apart(count * count, 0);
    for (std::size_t one = 0; one < count; ++one) {
      for (std::size_t other = 0; other < one; ++other)
        apart[one * count + other] = apart[other * count + one] = difference(factors[one], factors[other]);
    }
    std::array<std::size_t, lane_count> medoids{};
    for (std::size_t move = 0; move < rounds_of_moving * lane_count; ++move) {
      std::vector<double> nearest(count, std::numeric_limits<double>::infinity());
      for (std::size_t lane = 0; lane < lane_count; ++lane) {
        for (std::size_t one = 0; one < count && lane != move % lane_count; ++one)
          nearest[one] = std::min(nearest[one], apart[medoids[lane] * count + one]);
      }
      std::vector<double> loss(count, 0);
      for (std::size_t place = 0; place < count; ++place) {
        for (std::size_t one = 0; one < count; ++one)
          loss[place] += std::min(nearest[one], apart[place * count + one]);
      }
      medoids[move % lane_count] =
          static_cast<std::size_t>(std::min_element(loss.begin(), loss.end()) - loss.begin());
    }
    std::array<Instant, lane_count> chosen;
    for (std::size_t lane = 0; lane < lane_count; ++lane) chosen[lane] = moments[medoids[lane]];
    return chosen;
  }

  double gaps_of(std::span<const Drive> drives, const Progress& progress) const {
    std::map<ProfileId, ProfileLevels> levels;
    const auto levels_of = [&](ProfileId id) -> const ProfileLevels* {
      if (id == no_id<ProfileId>) return nullptr;
      const auto [entry, is_new] = levels.try_emplace(id);
      if (is_new) entry->second = progress.levels_of(network_, id);
      return &entry->second;
    };
    double sum = 0;
    for (const Drive& one : drives) {
      PerLane total{};
      for (const TimedArc& arc : one.route) {
        const PerLane lengths = progress.lengths_of(arc, levels_of(arc.factors));
        for (std::size_t lane = 0; lane < lane_count; ++lane) total[lane] += lengths[lane];
      }
      const Traffic traffic(network_, one.hours.from);
      sum += gap(one, progress.least_time(traffic.start().value + progress.offset_of(traffic), 1, total));
    }
    return sum;
  }

  const TimedGraph& graph_;
  const Network& network_;
  std::vector<ProfileId> common_;
  std::vector<Drive> drives_;  // by rising start
};

}  // namespace

std::vector<PlannedSnapshots> choose_snapshots(const TimedGraph& graph, const RouteSurvey& survey,
                                               std::vector<SearchStart> starts, GroupingLimits limits) {
  if (starts.empty()) return {};
  const double price = limits.least_gain / static_cast<double>(starts.size());
  const SnapshotChooser chooser(graph, survey, std::move(starts));
  if (!chooser.can_gain()) return {};
  // Groups of hours are wider than those of one trip, and it takes many of them.
  double least_loss = std::min(chooser.gap_of_least_times(false), 1.5 * chooser.gap_of_least_times(true) +
                                                                      static_cast<double>(most_sets) * price);
  std::vector<PlannedSnapshots> best;
  for (std::size_t count = 1;
       count <= std::min(most_sets, limits.most_groups) && static_cast<double>(count) * price < least_loss;
       count *= 2) {
    double gap = 0;
    std::vector<PlannedSnapshots> sets = chooser.plan(count, gap);
    const double loss = gap + static_cast<double>(sets.size()) * price;
    if (loss >= least_loss) continue;
    least_loss = loss;
    best = std::move(sets);
  }
  return best;
}

}  // namespace pathmill::timed
