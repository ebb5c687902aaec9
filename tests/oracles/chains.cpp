#include "tests/oracles/chains.hpp"

#include <algorithm>
#include <cmath>
#include <set>
#include <tuple>

namespace pathmill::oracle {
namespace {

struct Crossing {
  VertexId from;
  VertexId to;
  double time;
};

std::vector<Crossing> crossings_of(const Network& network) {
  std::vector<Crossing> crossings;
  const ContactTable& contacts = *network.contacts;
  for (const RowId row : contacts.time.ids()) {
    crossings.push_back({contacts.source[row], contacts.target[row], contacts.time[row].value});
    if (!contacts.directed)
      crossings.push_back({contacts.target[row], contacts.source[row], contacts.time[row].value});
  }
  return crossings;
}

bool is_between(double time, const Fields& limits, Field low, Field high) {
  return !(time < limits.number(low)) && !(time > limits.number(high));
}

bool may_follow(const Network& network, const Fields& limits, const Crossing& before, const Crossing& next) {
  if (next.from != before.to || !network.vertices.is_passable(next.from)) return false;
  double longest = limits.number(Field::max_wait);
  const auto& personal = network.vertices.max_wait;
  if (!personal.empty() && !std::isnan(personal[next.from].value)) longest = personal[next.from].value;
  const double gap = next.time - before.time;
  return gap >= limits.number_or(Field::min_wait, 0) && !(gap > longest);
}

struct ChainLister {
  const Network& network;
  const Fields& limits;
  std::vector<Crossing> crossings;
  std::vector<VertexId> people;
  std::map<VertexId, BestChains> best;

  void cross(const Crossing& crossing) {
    const std::size_t hops = people.size();
    if (std::count(people.begin(), people.end(), crossing.to) > 0) return;
    if (static_cast<double>(hops) > limits.number(Field::max_hops)) return;
    if (is_between(crossing.time, limits, Field::arrive_after, Field::arrive_by)) {
      BestChains& known = best.try_emplace(crossing.to, BestChains{hops, crossing.time, hops}).first->second;
      known.fewest_hops = std::min(known.fewest_hops, hops);
      if (std::tie(crossing.time, hops) < std::tie(known.first_arrival, known.hops_of_first))
        known = {known.fewest_hops, crossing.time, hops};
    }
    people.push_back(crossing.to);
    for (const Crossing& next : crossings) {
      if (may_follow(network, limits, crossing, next)) cross(next);
    }
    people.pop_back();
  }
};

}  // namespace

Network contact_network(std::size_t people, const std::vector<Contact>& contacts, bool directed) {
  Network network;
  network.vertex_count = people;
  ContactTable& table = network.contacts.emplace();
  table.directed = directed;
  for (const Contact& contact : contacts) {
    table.source.push_back(VertexId{contact.source});
    table.target.push_back(VertexId{contact.target});
    table.time.push_back({contact.time});
  }
  return network;
}

Network random_contact_network(Random& random) {
  const std::size_t people = 5 + random.below(9);
  const auto anyone = [&] { return static_cast<std::uint32_t>(random.below(people)); };
  std::vector<Contact> contacts;
  // A wanderer lays down a walk that often comes back to somebody.
  for (std::uint64_t walks = 1 + random.below(2); walks > 0; --walks) {
    std::vector<std::uint32_t> seen{anyone()};
    double time = static_cast<double>(random.below(4)) - 2;
    for (std::uint64_t steps = 5 + random.below(10); steps > 0; --steps) {
      const bool returns = seen.size() > 3 && random.chance(0.3);
      seen.push_back(returns ? seen[seen.size() - 3 - random.below(2)] : anyone());
      time += random.chance(0.15) ? 0 : 1;
      contacts.push_back({seen[seen.size() - 2], seen.back(), time});
    }
  }
  for (std::uint64_t extra = random.below(12); extra > 0; --extra)
    contacts.push_back({anyone(), anyone(), static_cast<double>(random.below(24)) / 2});
  if (random.chance(0.3)) contacts.push_back(contacts[random.below(contacts.size())]);
  for (std::size_t at = contacts.size(); at > 1; --at)
    std::swap(contacts[at - 1], contacts[random.below(at)]);

  Network network = contact_network(people, contacts, random.chance(0.4));
  if (random.chance(0.25)) {
    for (std::size_t person = 0; person < people; ++person) {
      network.vertices.through.push_back(random.chance(0.1) ? 0 : 1);
      network.vertices.max_wait.push_back(
          {random.chance(0.3) ? static_cast<double>(random.below(4)) : not_given});
    }
  }
  return network;
}

Fields random_chain_limits(Random& random) {
  Fields limits;
  const auto perhaps = [&](double chance, Field field, double least, std::uint64_t choices) {
    if (random.chance(chance)) limits.set(field, least + static_cast<double>(random.below(choices)));
  };
  perhaps(0.95, Field::max_wait, random.chance(0.1) ? 0 : 1, 2);
  perhaps(0.25, Field::min_wait, 0, 2);
  perhaps(0.25, Field::max_hops, 0, 9);
  perhaps(0.15, Field::depart, -1, 4);
  perhaps(0.3, Field::depart_by, 0, 5);
  perhaps(0.3, Field::arrive_after, 3, 7);
  perhaps(0.15, Field::arrive_by, 6, 7);
  return limits;
}

Network line_with_shortcuts(std::uint32_t saving) {
  std::vector<Contact> contacts;
  const auto add = [&](std::uint32_t from, std::uint32_t to, std::uint32_t time) {
    contacts.push_back({from, to, static_cast<double>(time)});
  };
  for (std::uint32_t person = 0; person < 60; ++person) add(person, person + 1, person);
  std::uint32_t stop = 61;
  for (const std::uint32_t start : {27U, 28U}) {
    add(start, stop, start);
    add(stop, start + saving + 2, start + saving + 1);
    for (std::uint32_t hop = 0; hop + 1 < saving; ++hop)
      add(stop + hop, stop + (hop + 1) % (saving - 1), start + hop + 1);
    stop += saving;
  }
  return contact_network(stop, contacts);
}

std::map<VertexId, BestChains> best_chains(const Network& network, VertexId source, const Fields& limits) {
  ChainLister lister{network, limits, crossings_of(network), {source}, {}};
  for (const Crossing& first : lister.crossings) {
    if (first.from == source && is_between(first.time, limits, Field::depart, Field::depart_by))
      lister.cross(first);
  }
  return lister.best;
}

std::size_t fewest_walk_hops(const Network& network, VertexId source, VertexId target, const Fields& limits) {
  const auto crossings = crossings_of(network);
  std::set<const Crossing*> level;
  for (const Crossing& first : crossings) {
    if (first.from == source && is_between(first.time, limits, Field::depart, Field::depart_by))
      level.insert(&first);
  }
  for (std::size_t hops = 1; hops <= crossings.size(); ++hops) {
    std::set<const Crossing*> next_level;
    for (const Crossing* last : level) {
      if (last->to == target && is_between(last->time, limits, Field::arrive_after, Field::arrive_by))
        return hops;
      if (last->to == target || last->to == source || last->to == last->from) continue;
      for (const Crossing& next : crossings) {
        if (next.to != last->from && may_follow(network, limits, *last, next)) next_level.insert(&next);
      }
    }
    level = std::move(next_level);
  }
  return 0;
}

std::size_t temporal_distance(const Network& network, VertexId person, double time, VertexId target) {
  std::map<VertexId, double> earliest{{person, time}};
  for (std::size_t hops = 1; hops < network.vertex_count; ++hops) {
    const auto before = earliest;
    for (const Crossing& crossing : crossings_of(network)) {
      const auto from = before.find(crossing.from);
      if (from == before.end() || from->second > crossing.time) continue;
      double& arrival = earliest.try_emplace(crossing.to, crossing.time).first->second;
      arrival = std::min(arrival, crossing.time);
    }
    if (earliest.contains(target)) return hops;
  }
  return 0;
}

}  // namespace pathmill::oracle
