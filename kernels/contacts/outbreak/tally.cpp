#include "kernels/contacts/outbreak/tally.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {
namespace {

// Days are rounded to whole ticks, since a sum of fractions would depend on its order.
constexpr double ticks_in_a_day = 0x1p24;

}  // namespace

void RunCounts::add(const RunCounts& other) {
  for (const auto& [value, runs] : other.runs_of_value_) add(value, runs);
}

std::uint64_t RunCounts::runs() const {
  std::uint64_t total = 0;
  for (const auto& entry : runs_of_value_) total += entry.second;
  return total;
}

double RunCounts::mean() const {
  std::int64_t total = 0;
  for (const auto& [value, runs] : runs_of_value_) total += value * runs;
  return static_cast<double>(total) / static_cast<double>(runs());
}

double RunCounts::standard_error() const {
  const auto count = static_cast<double>(runs());
  if (count < 2) return NAN;
  const double centre = mean();
  double squares = 0;
  for (const auto& [value, runs] : runs_of_value_) {
    const double gap = static_cast<double>(value) - centre;
    squares += gap * gap * runs;
  }
  return std::sqrt(squares / (count - 1) / count);
}

std::int64_t RunCounts::percentile(unsigned percent) const {
  const std::uint64_t wanted = runs() * percent;
  std::uint64_t within = 0;
  for (const auto& [value, runs] : runs_of_value_) {
    within += runs;
    if (100 * within >= wanted) return value;
  }
  return 0;
}

double RunCounts::share_from(double least) const {
  std::uint64_t reached = 0;
  for (const auto& [value, runs] : runs_of_value_) reached += static_cast<double>(value) >= least ? runs : 0;
  return static_cast<double>(reached) / static_cast<double>(runs());
}

void OutbreakTally::add(const OutbreakTally& other) {
  sizes.add(other.sizes);
  ongoing_runs += other.ongoing_runs;
  for (const auto& [day, counts] : other.incidence) incidence[day].add(counts);
  for (std::size_t restriction = 0; restriction < restriction_count; ++restriction)
    lost_ticks[restriction] += other.lost_ticks[restriction];
  std::vector<InfectionCount> both(people.size() + other.people.size());
  std::merge(people.begin(), people.end(), other.people.begin(), other.people.end(), both.begin(),
             [](const InfectionCount& a, const InfectionCount& b) { return a.person < b.person; });
  people.clear();
  for (const InfectionCount& count : both) {
    if (people.empty() || people.back().person != count.person) people.push_back({count.person, 0});
    people.back().runs += count.runs;
  }
}

void OutbreakTally::add_days_lost(Restriction restriction, double days) {
  const double ticks = std::min(days * ticks_in_a_day + 0.5, 0x1p100);
  lost_ticks[index_of(restriction)] +=
      ticks < 0x1p63 ? static_cast<std::uint64_t>(ticks) : static_cast<__uint128_t>(ticks);
}

double OutbreakTally::mean_days_lost(Restriction restriction) const {
  return static_cast<double>(lost_ticks[index_of(restriction)]) / ticks_in_a_day /
         static_cast<double>(sizes.runs());
}

}  // namespace pathmill
