#include "kernels/contacts/outbreak/tally.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace pathmill {

void OutbreakTally::add(const OutbreakTally& other) {
  runs_of_size.resize(std::max(runs_of_size.size(), other.runs_of_size.size()));
  for (std::size_t size = 0; size < other.runs_of_size.size(); ++size)
    runs_of_size[size] += other.runs_of_size[size];
  std::vector<InfectionCount> both(people.size() + other.people.size());
  std::merge(people.begin(), people.end(), other.people.begin(), other.people.end(), both.begin(),
             [](const InfectionCount& a, const InfectionCount& b) { return a.person < b.person; });
  people.clear();
  for (const InfectionCount& count : both) {
    if (people.empty() || people.back().person != count.person) people.push_back({count.person, 0});
    people.back().runs += count.runs;
  }
}

std::uint64_t OutbreakTally::runs() const {
  return std::accumulate(runs_of_size.begin(), runs_of_size.end(), std::uint64_t{0});
}

double OutbreakTally::mean() const {
  std::uint64_t infections = 0;
  for (std::size_t size = 0; size < runs_of_size.size(); ++size) infections += size * runs_of_size[size];
  return static_cast<double>(infections) / static_cast<double>(runs());
}

double OutbreakTally::standard_error() const {
  const auto count = static_cast<double>(runs());
  if (count < 2) return NAN;
  const double centre = mean();
  double squares = 0;
  for (std::size_t size = 0; size < runs_of_size.size(); ++size) {
    const double gap = static_cast<double>(size) - centre;
    squares += gap * gap * runs_of_size[size];
  }
  return std::sqrt(squares / (count - 1) / count);
}

std::size_t OutbreakTally::percentile(unsigned percent) const {
  const std::uint64_t wanted = runs() * percent;
  std::uint64_t within = 0;
  for (std::size_t size = 0; size < runs_of_size.size(); ++size) {
    within += runs_of_size[size];
    if (100 * within >= wanted) return size;
  }
  return 0;
}

}  // namespace pathmill
