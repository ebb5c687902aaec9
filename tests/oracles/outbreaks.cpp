#include "tests/oracles/outbreaks.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <optional>

namespace pathmill {
namespace {

template <class Value>
double cell_or(const IdVector<VertexId, Value>& column, VertexId person, double otherwise) {
  return column.empty() || std::isnan(column[person].value) ? otherwise : column[person].value;
}

double contact_value(const Network& network, const char* name, RowId row, double otherwise) {
  const NamedColumn* column = network.contacts->columns.find(name);
  return column == nullptr || column->is_blank(index_of(row)) ? otherwise : column->numbers[index_of(row)];
}

struct Passage {
  RowId row;
  VertexId from;
  VertexId to;
};

std::vector<Passage> passages_of(const ContactTable& contacts, const OutbreakQuery& query) {
  std::vector<Passage> passages;
  for (const RowId row : contacts.time.ids()) {
    if (query.chain.avoided != nullptr && (*query.chain.avoided)[index_of(row)] != 0) continue;
    passages.push_back({row, contacts.source[row], contacts.target[row]});
    if (!contacts.directed) passages.push_back({row, contacts.target[row], contacts.source[row]});
  }
  return passages;
}

// All limits but the waits and the hops.
bool may_pass(const Network& network, const ChainQuery& chain, const Passage& passage, double time) {
  const VertexTable& people = network.vertices;
  for (const VertexId person : {passage.from, passage.to}) {
    if (!people.immune.empty() && people.immune[person] != 0) return false;
    if (time >= cell_or(people.isolated_from, person, INFINITY)) return false;
    if (time < cell_or(people.infected_from, person, -HUGE_VAL)) return false;
  }
  if (passage.from == chain.source ? !chain.first_contact.holds({time}) : !people.is_passable(passage.from))
    return false;
  return time <= chain.last_contact.until.value &&
         time <= cell_or(people.infected_by, passage.to, INFINITY) &&
         time >= cell_or(people.infectious_from, passage.from, -HUGE_VAL) &&
         time <= cell_or(people.infectious_until, passage.from, INFINITY);
}

void add_outcome(ExactOutbreak& exact, unsigned counted, double chance) {
  exact.chance_of_size[static_cast<std::size_t>(std::popcount(counted))] += chance;
  for (const VertexId person : exact.chance_of_person.ids()) {
    if ((counted >> index_of(person) & 1U) != 0) exact.chance_of_person[person] += chance;
  }
}

// The people who count as infected, as bits, if just the contacts in `succeeding` infect.
unsigned play_outbreak(const Network& network, const ChainQuery& chain, const std::vector<Passage>& passages,
                       unsigned succeeding) {
  using Arrival = std::pair<double, Hops>;
  IdVector<VertexId, std::optional<Arrival>> infected(network.vertex_count);
  infected[chain.source] = {-HUGE_VAL, 0};
  for (unsigned counted = 0;;) {
    std::optional<std::pair<Arrival, VertexId>> next;
    for (const Passage& passage : passages) {
      const std::optional<Arrival>& since = infected[passage.from];
      if ((succeeding >> index_of(passage.row) & 1U) == 0 || !since || infected[passage.to]) continue;
      const double time = network.contacts->time[passage.row].value;
      const double gap = time - since->first;
      const bool keeps_waits =
          gap >= cell_or(network.vertices.min_wait, passage.from, chain.min_wait.value) &&
          gap <= cell_or(network.vertices.max_wait, passage.from, chain.max_wait.value);
      const std::pair option{Arrival{time, since->second + 1}, passage.to};
      if ((keeps_waits || passage.from == chain.source) && since->second < chain.max_hops &&
          may_pass(network, chain, passage, time) && (!next || option < *next)) {
        next = option;
      }
    }
    if (!next) return counted;
    infected[next->second] = next->first;
    if (next->first.first >= chain.last_contact.from.value) counted |= 1U << index_of(next->second);
  }
}

ExactOutbreak no_outcomes(const Network& network) {
  return {std::vector<double>(network.vertex_count), IdVector<VertexId, double>(network.vertex_count)};
}

// Adds to `to` what moves when `share` of each set's chance in `from` takes the passage.
void add_flow(const Passage& passage, double share, const std::vector<double>& from,
              std::vector<double>& to) {
  const unsigned giver = 1U << index_of(passage.from);
  const unsigned taker = 1U << index_of(passage.to);
  for (unsigned set = 0; set < from.size(); ++set) {
    if ((set & giver) == 0 || (set & taker) != 0) continue;
    to[set] -= from[set] * share;
    to[set | taker] += from[set] * share;
  }
}

}  // namespace

ExactOutbreak enumerate_outbreaks(const Network& network, const OutbreakQuery& query) {
  const ContactTable& contacts = *network.contacts;
  const std::vector<Passage> passages = passages_of(contacts, query);
  ExactOutbreak exact = no_outcomes(network);
  for (unsigned succeeding = 0; succeeding < 1U << contacts.size(); ++succeeding) {
    double chance = 1;
    for (const RowId row : contacts.time.ids()) {
      const double probability = contact_value(network, "probability", row, query.contagion.probability);
      chance *= (succeeding >> index_of(row) & 1U) != 0 ? probability : 1 - probability;
    }
    if (chance > 0) add_outcome(exact, play_outbreak(network, query.chain, passages, succeeding), chance);
  }
  return exact;
}

ExactOutbreak integrate_outbreaks(const Network& network, const OutbreakQuery& query) {
  const ContactTable& contacts = *network.contacts;
  const std::vector<Passage> passages = passages_of(contacts, query);
  const unsigned source = 1U << index_of(query.chain.source);
  std::vector<double> chances(std::size_t{1} << network.vertex_count);
  chances[source] = 1;
  const auto last = static_cast<int>(std::max_element(contacts.end.begin(), contacts.end.end())->value);
  for (int tick = 0; tick <= last; ++tick) {
    const Instant now{static_cast<double>(tick)};
    std::vector<double> term = chances;
    for (const Passage& passage : passages) {
      if (contacts.time[passage.row] == now && contacts.end[passage.row] == now && !contacts.open_end &&
          may_pass(network, query.chain, passage, now.value)) {
        add_flow(passage, contact_value(network, "probability", passage.row, query.contagion.probability),
                 term, chances);
      }
    }
    // The power series of the matrix exponential, over one unit of time.
    term = chances;
    for (int power = 1; power < 60; ++power) {
      std::vector<double> next(chances.size());
      for (const Passage& passage : passages) {
        if (contacts.time[passage.row] <= now && now < contacts.end[passage.row] &&
            may_pass(network, query.chain, passage, now.value + 0.5)) {
          add_flow(passage, contact_value(network, "rate", passage.row, query.contagion.rate) / power, term,
                   next);
        }
      }
      term = next;
      for (std::size_t set = 0; set < term.size(); ++set) chances[set] += term[set];
    }
  }
  ExactOutbreak exact = no_outcomes(network);
  for (unsigned set = 0; set < chances.size(); ++set) add_outcome(exact, set & ~source, chances[set]);
  return exact;
}

}  // namespace pathmill
