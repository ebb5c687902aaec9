#include "tests/oracles/lasting_chains.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>
#include <tuple>

namespace pathmill::oracle {
namespace {

using Moments = std::uint64_t;  // a bit for each whole time
constexpr int moment_count = 63;
constexpr double no_limit = std::numeric_limits<double>::quiet_NaN();

Moments moments_between(double from, double until) {
  Moments moments = 0;
  for (int time = 0; time < moment_count; ++time) {
    if (!(time < from) && !(time > until)) moments |= Moments{1} << time;
  }
  return moments;
}

template <class Column>
double cell_or(const Column& column, VertexId person, double otherwise = no_limit) {
  return column.empty() || std::isnan(column[person].value) ? otherwise : column[person].value;
}

class SequenceLister {
 public:
  SequenceLister(const Network& network, const ChainLimits& limits)
      : people_(network.vertices),
        limits_(limits),
        count_(network.vertex_count),
        can_infect_(count_ * count_) {
    const ContactTable& contacts = *network.contacts;
    for (const RowId row : contacts.time.ids()) {
      const bool is_avoided = !limits.avoided.empty() && limits.avoided[index_of(row)] != 0;
      if (is_avoided && limits.avoided_between.empty()) continue;
      const double last = contacts.end_of(row).value - (contacts.open_end ? 1 : 0);
      Moments moments = moments_between(contacts.time[row].value, last);
      for (std::size_t at = 0; is_avoided && at < limits.avoided_between.size(); at += 2)
        moments &= ~moments_between(limits.avoided_between[at] + 1, limits.avoided_between[at + 1] - 1);
      add(contacts.source[row], contacts.target[row], moments);
      if (!contacts.directed) add(contacts.target[row], contacts.source[row], moments);
    }
  }

  std::map<VertexId, BestLastingChains> list(VertexId source) {
    Moments first = moments_between(limits_.depart, limits_.depart_by);
    if (limits_.depart_is_infection) first &= after_wait(source, limits_.depart);
    path_ = {source};
    extend(first & moments_between(cell_or(people_.infected_from, source), no_limit));
    return best_;
  }

 private:
  void add(VertexId from, VertexId to, Moments moments) {
    for (const VertexId person : {from, to}) {
      if (!people_.immune.empty() && people_.immune[person] != 0) return;
      moments &= moments_between(no_limit, cell_or(people_.isolated_from, person) - 1);
    }
    moments &=
        moments_between(cell_or(people_.infectious_from, from), cell_or(people_.infectious_until, from));
    moments &= moments_between(cell_or(people_.infected_from, to), cell_or(people_.infected_by, to));
    can_infect_[index_of(from) * count_ + index_of(to)] |= moments;
  }

  Moments after_wait(VertexId person, double infected) const {
    const double least =
        cell_or(people_.min_wait, person, std::isnan(limits_.min_wait) ? 0 : limits_.min_wait);
    return moments_between(infected + least, infected + cell_or(people_.max_wait, person, limits_.max_wait));
  }

  void record(VertexId person, Moments infected) {
    infected &= arrivals_;
    if (infected == 0) return;
    const std::size_t hops = path_.size();
    const double time = std::countr_zero(infected);
    BestLastingChains& best =
        best_.try_emplace(person, BestLastingChains{hops, time, time, hops}).first->second;
    if (std::tie(hops, time) < std::tie(best.fewest_hops, best.arrival_of_fewest))
      best = {hops, time, best.first_arrival, best.hops_of_first};
    if (std::tie(time, hops) < std::tie(best.first_arrival, best.hops_of_first))
      best = {best.fewest_hops, best.arrival_of_fewest, time, hops};
  }

  void extend(Moments infectious) {
    if (static_cast<double>(path_.size()) > limits_.max_hops) return;
    for (const VertexId next : IdRange<VertexId>(count_)) {
      const Moments infected = infectious & can_infect_[index_of(path_.back()) * count_ + index_of(next)];
      if (infected == 0 || std::count(path_.begin(), path_.end(), next) > 0) continue;
      record(next, infected);
      if (!people_.is_passable(next)) continue;
      Moments then = 0;
      for (Moments left = infected; left != 0; left &= left - 1)
        then |= after_wait(next, std::countr_zero(left));
      path_.push_back(next);
      extend(then);
      path_.pop_back();
    }
  }

  const VertexTable& people_;
  const ChainLimits& limits_;
  std::size_t count_;
  std::vector<Moments> can_infect_;
  Moments arrivals_ = moments_between(limits_.arrive_after, limits_.arrive_by);
  std::vector<VertexId> path_;
  std::map<VertexId, BestLastingChains> best_;
};

double perhaps(Random& random, double chance, double least, std::uint64_t choices) {
  return random.chance(chance) ? least + static_cast<double>(random.below(choices)) : no_limit;
}

void limit_people(Random& random, Network& network) {
  const auto fill = [&](auto& column, double least, std::uint64_t choices) {
    if (random.chance(0.5)) return;
    while (column.size() < network.vertex_count) column.push_back({perhaps(random, 0.25, least, choices)});
  };
  VertexTable& people = network.vertices;
  fill(people.min_wait, 0, 3);
  fill(people.max_wait, 0, 6);
  fill(people.infected_from, 0, 12);
  fill(people.infected_by, 6, 20);
  fill(people.infectious_from, 0, 12);
  fill(people.infectious_until, 6, 20);
  fill(people.isolated_from, 6, 20);
  const bool has_flags = random.chance(0.4);
  while (has_flags && people.immune.size() < network.vertex_count) {
    people.immune.push_back(random.chance(0.08) ? 1 : 0);
    people.through.push_back(random.chance(0.08) ? 0 : 1);
  }
}

}  // namespace

Network random_lasting_network(Random& random, bool has_ends) {
  Network network;
  network.vertex_count = 5 + random.below(7);
  ContactTable& contacts = network.contacts.emplace();
  contacts.directed = random.chance(0.3);
  contacts.open_end = has_ends && random.chance(0.4);
  const std::uint64_t longest = 2 + random.below(12);
  for (std::uint64_t count = network.vertex_count * (has_ends ? 1 : 4) + random.below(16); count > 0;
       --count) {
    contacts.source.push_back(id_at<VertexId>(random.below(network.vertex_count)));
    contacts.target.push_back(id_at<VertexId>(random.below(network.vertex_count)));
    contacts.time.push_back({static_cast<double>(random.below(20))});
    if (has_ends)
      contacts.end.push_back(contacts.time.back() + Duration{static_cast<double>(random.below(longest))});
  }
  if (random.chance(0.5)) limit_people(random, network);
  return network;
}

ChainLimits random_lasting_limits(Random& random, const Network& network) {
  ChainLimits limits{perhaps(random, 0.4, 0, 3),
                     perhaps(random, 0.85, 0, 4),
                     perhaps(random, 0.2, 0, 7),
                     perhaps(random, 0.3, 0, 8),
                     perhaps(random, 0.4, 4, 8),
                     perhaps(random, 0.3, 5, 15),
                     perhaps(random, 0.2, 12, 15),
                     false,
                     {}};
  if (limits.min_wait > 0) limits.max_wait += limits.min_wait;
  limits.depart_is_infection = !std::isnan(limits.depart) && random.chance(0.5);
  const bool avoids = random.chance(0.25);
  while (avoids && limits.avoided.size() < network.contacts->size())
    limits.avoided.push_back(random.chance(0.2) ? 1 : 0);
  return limits;
}

std::map<VertexId, BestLastingChains> best_lasting_chains(const Network& network, VertexId source,
                                                          const ChainLimits& limits) {
  return SequenceLister(network, limits).list(source);
}

}  // namespace pathmill::oracle
