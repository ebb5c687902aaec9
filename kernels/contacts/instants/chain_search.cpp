#include "kernels/contacts/instants/chain_search.hpp"

#include <algorithm>
#include <bit>

#include "kernels/contacts/instants/above_bound.hpp"
#include "kernels/contacts/instants/cascade.hpp"
#include "kernels/contacts/instants/sieve.hpp"

namespace pathmill {
namespace {

// From the question alone, so that an answer does not depend on the batch, the thread or the shard.
std::uint64_t seed_of(const ChainQuery& question) {
  std::uint64_t seed = index_of(question.source) << 32 | index_of(question.target);
  for (const double value : {question.min_wait.value, question.max_wait.value,
                             question.first_contact.from.value, question.last_contact.until.value})
    seed = Random(seed).bits() ^ std::bit_cast<std::uint64_t>(value);
  return seed;
}

// The times at which a chain could reach the target, each once.
std::vector<Instant> arrival_times(const TemporalAdjacency& incoming, const ChainQuery& question) {
  const Instant* begin = incoming.time.data() + incoming.first[index_of(question.target)];
  const Instant* end = incoming.time.data() + incoming.first[index_of(question.target) + 1];
  begin = std::lower_bound(begin, end, std::max(question.first_contact.from, question.last_contact.from));
  std::vector<Instant> times;
  std::unique_copy(begin, std::upper_bound(begin, end, question.last_contact.until),
                   std::back_inserter(times));
  return times;
}

}  // namespace

ChainSearch::ChainSearch(const Network& network, const ContactIndex& index, InstructionSet instructions)
    : people_(network.vertices),
      contacts_(*network.contacts),
      index_(index),
      instructions_(instructions),
      walks_(network, index) {}

ChainResult ChainSearch::settle(const ChainQuery& question, Kernel kernel, HopBounds bounds,
                                Allowance& allowance) {
  Chain shortest = walks_.find_shortest(question, bounds, allowance);
  // A forced kernel has to find its own chain.
  if (kernel == Kernel::cascade && !shortest.empty()) bounds.offer(std::move(shortest));

  // Each subgraph may cost more than the search before it, or as much as all the work so far.
  Kernel answered_by = kernel;
  const std::uint64_t spent_before = allowance.spent();
  std::size_t visits = walks_.visit_count() * 3 / 2;
  while (!bounds.is_settled() && !allowance.is_halted()) {
    auto subgraph = walks_.collect(question, bounds.lower(), bounds.upper(), visits, allowance);
    if (subgraph) subgraph->tighten(allowance);
    if (!subgraph || allowance.is_halted()) break;
    bounds.rule_out_below(subgraph->least_hops());
    const std::uint64_t seed = seed_of(question) + bounds.lower();
    if (kernel == Kernel::sieve) {
      sieve_chains(*subgraph, instructions_, seed, bounds, allowance);
    } else if (kernel == Kernel::above_bound) {
      above_bound(*subgraph, instructions_, seed, bounds, allowance);
    } else if (const Kernel used = cascade(*subgraph, instructions_, seed, bounds, allowance);
               used != kernel) {
      answered_by = used;
    }
    visits = std::max(4 * walks_.visit_count(), allowance.spent() - spent_before);
  }
  return {bounds.chain(), bounds.is_settled(), bounds.lower(), answered_by};
}

// Bisects the target's contact times. A probe asks only whether any chain arrives in its part of them.
ChainResult ChainSearch::earliest_arrival(ChainQuery question, Kernel kernel, Allowance& allowance) {
  const HopBounds any_chain(question.max_hops, HopBounds::Aim::any_chain);
  ChainResult best = settle(question, kernel, any_chain, allowance);
  if (best.chain.empty()) return best;
  const auto keep = [&](ChainResult probe) {
    if (probe.kernel != kernel) best.kernel = probe.kernel;
    if (!probe.chain.empty()) best.chain = std::move(probe.chain);
    best.is_decided = probe.is_decided;
  };

  const std::vector<Instant> times = arrival_times(index_.incoming, question);
  auto earliest = times.begin();
  while (best.is_decided) {
    const auto known = std::lower_bound(earliest, times.end(), contacts_.time[best.chain.back().row]);
    if (known == earliest) break;
    const auto middle = earliest + (known - earliest - 1) / 2;
    question.last_contact = {*earliest, *middle};
    ChainResult probe = settle(question, kernel, any_chain, allowance);
    if (probe.chain.empty()) earliest = middle + 1;
    keep(std::move(probe));
  }
  if (!best.is_decided) return best;
  question.last_contact = {*earliest, *earliest};
  question.max_hops = static_cast<Hops>(best.chain.size() - 1);
  keep(between(question, ChainObjective::fewest_hops, kernel, allowance, best.least_hops));
  return best;
}

void ChainSearch::enter_level(const ChainQuery& question, TimeDirection direction, ReachedTable& table,
                              Allowance& allowance) {
  const WalkFrontier& frontier = walks_.frontier(direction);
  const bool is_forward = direction == TimeDirection::forward;
  const VertexId origin = is_forward ? question.source : question.target;
  for (const Visit& visit : frontier.last_level()) {
    if (visit.person == origin || !table.wants(visit.person)) continue;
    const TimeWindow far_window =
        is_forward ? question.last_contact : first_contact_of(question, people_, visit.person);
    if (!far_window.holds(visit.time)) continue;
    ReachedTable::Entry* const entry = table.enter(visit.person, visit.hops(), visit.time, {0});
    if (entry == nullptr) continue;
    table.offer(*entry, is_forward ? origin : visit.person, frontier.walk_to(visit));
    if (!allowance.spend(visit.hops()) ||
        !allowance.may_hold(2 * frontier.visits().size() * sizeof(Visit) + table.bytes()))
      return;
  }
}

Hops ChainSearch::search_walks(const ChainQuery& question, TimeDirection direction, ReachedTable& table,
                               Allowance& allowance) {
  WalkFrontier& frontier = walks_.frontier(direction);
  Hops depth = 1;
  frontier.start(question, allowance);
  while (!allowance.is_halted() && frontier.level_size() > 0 && depth <= question.max_hops) {
    enter_level(question, direction, table, allowance);
    if (allowance.is_halted() || ++depth > question.max_hops || !table.needs_longer_walks()) break;
    frontier.expand(nullptr, WalkFrontier::Among::all, 1, allowance);
    frontier.close_level();
  }
  return allowance.is_halted() ? depth : endless_hops;
}

std::vector<Instant> ChainSearch::moments(const ChainQuery& /*question*/, const Chain& chain) const {
  std::vector<Instant> times;
  times.reserve(chain.size());
  for (const Step& step : chain) times.push_back(contacts_.time[step.row]);
  return times;
}

}  // namespace pathmill
