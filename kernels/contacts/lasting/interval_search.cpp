// The search between two ends. That from one end is in interval_reach.cpp.
#include "kernels/contacts/lasting/interval_search.hpp"

#include <algorithm>
#include <utility>

#include "kernels/contacts/instants/chain_search.hpp"

namespace pathmill {
namespace {

// How many shortest walks to try as chains before the exact methods take over.
constexpr std::size_t meetings_to_try = 8;
constexpr std::uint64_t least_turn = 4096;

}  // namespace

std::unique_ptr<ChainFinder> make_chain_finder(const TimedContacts& contacts, InstructionSet instructions) {
  if (contacts.index.has_ends) return std::make_unique<IntervalSearch>(contacts);
  return std::make_unique<ChainSearch>(contacts.network, contacts.index, instructions);
}

IntervalSearch::IntervalSearch(const TimedContacts& contacts)
    : contacts_(contacts),
      sides_{Side(contacts.network.vertex_count), Side(contacts.network.vertex_count)},
      trial_(contacts.network.vertex_count) {}

// Frontiers of depths f and b that have not met rule out every walk of up to f + b hops.
void IntervalSearch::meet(HopBounds& bounds, Allowance& allowance) {
  IntervalFrontier& forward = side(TimeDirection::forward).frontier;
  IntervalFrontier& backward = side(TimeDirection::backward).frontier;
  for (std::size_t meetings = 0; meetings == 0 && !allowance.is_halted();) {
    if (forward.is_exhausted() || backward.is_exhausted()) return bounds.rule_out_below(endless_hops + 1);
    bounds.rule_out_below(forward.depth() + backward.depth() + 1);
    if (bounds.is_settled()) return;
    const bool is_forward = forward.queue_size() <= backward.queue_size();
    IntervalFrontier& own = is_forward ? forward : backward;
    const IntervalFrontier& other = is_forward ? backward : forward;
    const auto join = [&](WalkId walk, VertexId person, RowId row, TickRange moments) {
      const WalkId twin = other.best_label(person, moments.mirrored());
      if (twin == no_id<WalkId> || ++meetings > meetings_to_try) return true;
      Chain steps = is_forward ? own.walk_of(walk, row, person) : other.walk_of(twin);
      const Chain rest = is_forward ? other.walk_of(twin) : own.walk_of(walk, row, person);
      steps.insert(steps.end(), rest.begin(), rest.end());
      if (is_chain(steps)) bounds.offer(std::move(steps));
      return true;
    };
    for (const Hops depth = own.depth(); own.depth() == depth && meetings < meetings_to_try &&
                                         !bounds.is_settled() && !allowance.is_halted();)
      own.expand_next(allowance, join);
  }
}

void IntervalSearch::grow(TimeDirection direction, const HopBounds& bounds, Allowance& allowance) {
  IntervalFrontier& frontier = side(direction).frontier;
  while (!frontier.is_exhausted() && frontier.depth() + 1 < bounds.upper() && !allowance.is_halted())
    frontier.expand_next(allowance, [](auto... /*contact*/) { return true; });
}

// Raises the lower bound by iterative deepening, or lowers the upper one by ever shorter chains.
void IntervalSearch::deepen(TimeDirection direction, bool from_below, HopBounds& bounds,
                            Allowance& allowance) {
  Side& own = side(direction);
  while (!bounds.is_settled() && !allowance.is_halted()) {
    auto [chain, least_hops] = own.depth_first.run(own.graph, side(opposite(direction)).frontier,
                                                   from_below ? bounds.lower() : bounds.upper(), allowance);
    if (!chain.empty()) bounds.offer(std::move(chain));
    bounds.exhaust(least_hops >= endless_hops ? endless_hops : least_hops - 1);
  }
}

// Makes critical the person of a walk's shortest loop. Returns whether that changes anything.
bool IntervalSearch::learn(const Chain& walk, const TransmissionGraph& forward) {
  std::vector<std::pair<VertexId, std::size_t>> stops;
  for (std::size_t step = 0; step < walk.size(); ++step) stops.emplace_back(walk[step].vertex, step);
  std::sort(stops.begin(), stops.end());
  std::size_t came = 0;
  std::size_t returned = walk.size();
  for (std::size_t at = 1; at < stops.size(); ++at) {
    if (stops[at].first == stops[at - 1].first && stops[at].second - stops[at - 1].second < returned - came) {
      came = stops[at - 1].second;
      returned = stops[at].second;
    }
  }
  const std::vector<Tick> ticks = forward.schedule(walk);
  TickRange window{ticks[came], ticks[std::min(returned + 1, walk.size() - 1)]};
  auto known = std::find_if(critical_.begin(), critical_.end(),
                            [&](const CriticalPerson& each) { return each.person == walk[came].vertex; });
  if (known == critical_.end()) {
    if (critical_.size() == IntervalFrontier::most_critical_people) return false;
    known = critical_.insert(known, {walk[came].vertex, window});
  } else if (known->window.from == -last_tick && known->window.until == last_tick) {
    return false;
  }
  // People who stay together offer the same loop a little earlier and a little later.
  window = {std::min(window.from, known->window.from), std::max(window.until, known->window.until)};
  const Tick margin = std::max(window.until - window.from, last_tick >> 32);
  known->window = TickRange{window.from - margin, window.until + margin} & TickRange{};
  return true;
}

// One pass of the state-space relaxation. Returns whether another would differ.
bool IntervalSearch::relax(TimeDirection direction, HopBounds& bounds, Allowance& allowance) {
  Side& own = side(direction);
  const IntervalFrontier& guide = side(opposite(direction)).frontier;
  Chain shortest;
  const auto admit = [&](WalkId walk, VertexId person, RowId row, TickRange moments) {
    const Hops potential = guide.potential(person, moments);
    if (potential >= endless_hops || trial_.label(walk).hops + 1 + potential > bounds.upper()) return false;
    if (person == own.graph.goal() && shortest.empty()) shortest = trial_.walk_of(walk, row, person);
    return true;
  };
  trial_.start(own.graph, critical_);
  while (shortest.empty() && !trial_.is_exhausted()) {
    trial_.expand_next(allowance, admit);
    if (allowance.is_halted()) return false;
  }
  bounds.exhaust(shortest.empty() ? endless_hops : static_cast<Hops>(shortest.size() - 1));
  if (shortest.empty()) return false;
  std::swap(own.frontier, trial_);
  if (!is_chain(shortest)) return learn(shortest, side(TimeDirection::forward).graph);
  bounds.offer(std::move(shortest));
  return false;
}

ChainResult IntervalSearch::settle_within(const ChainQuery& query, TickRange last_contact, HopBounds bounds,
                                          Allowance& allowance) {
  constexpr std::array directions{TimeDirection::forward, TimeDirection::backward};
  for (const TimeDirection direction : directions) {
    Side& own = side(direction);
    own.graph = TransmissionGraph(contacts_, query, direction, last_contact);
    own.frontier.start(own.graph);
    own.depth_first.forget();
  }
  critical_.clear();
  const std::uint64_t spent_before = allowance.spent();
  meet(bounds, allowance);
  const auto is_open = [&] { return !bounds.is_settled() && !allowance.is_halted(); };
  for (std::uint64_t turn = least_turn + allowance.spent() - spent_before; is_open(); turn += turn / 2) {
    for (const TimeDirection direction : directions) {
      for (const bool from_below : {true, false})
        with_quota(allowance, turn, [&](Allowance& part) { deepen(direction, from_below, bounds, part); });
    }
    for (const TimeDirection direction : directions) {
      with_quota(allowance, 2 * turn, [&](Allowance& part) {
        for (bool has_learnt = true; has_learnt && is_open();) has_learnt = relax(direction, bounds, part);
      });
      if (is_open()) with_quota(allowance, turn, [&](Allowance& part) { grow(direction, bounds, part); });
    }
  }
  return {bounds.chain(), bounds.is_settled(), bounds.lower()};
}

ChainResult IntervalSearch::settle(const ChainQuery& query, Kernel /*kernel*/, HopBounds bounds,
                                   Allowance& allowance) {
  return settle_within(query, contacts_.timeline.range_of(query.last_contact), std::move(bounds), allowance);
}

Tick IntervalSearch::earliest_walk(const ChainQuery& query, TickRange last_contact, Allowance& allowance) {
  Tick earliest = last_contact.until;
  trial_.start(TransmissionGraph(contacts_, query, TimeDirection::forward, last_contact));
  while (!trial_.is_exhausted() && trial_.depth() < query.max_hops && !allowance.is_halted()) {
    trial_.expand_next(allowance, [&](WalkId /*walk*/, VertexId person, RowId /*row*/, TickRange moments) {
      if (person == query.target && moments.meets(last_contact))
        earliest = std::min(earliest, (moments & last_contact).from);
      return moments.from <= earliest;
    });
  }
  return earliest;
}

// The earliest walk mostly has a chain. If not, each chain asks for an earlier one, in turns with a
// bisection.
ChainResult IntervalSearch::earliest_arrival(ChainQuery query, Kernel /*kernel*/, Allowance& allowance) {
  const Tick slack = contacts_.timeline.slack();
  const TickRange allowed = contacts_.timeline.range_of(query.last_contact);
  const HopBounds any_chain(query.max_hops, HopBounds::Aim::any_chain);
  ChainResult best = settle_within(query, allowed, any_chain, allowance);
  if (best.chain.empty()) return best;
  const TransmissionGraph graph(contacts_, query, TimeDirection::forward);
  Tick arrival = graph.schedule(best.chain).back();
  const auto probe = [&](Tick until, const HopBounds& bounds) {
    ChainResult found = settle_within(query, allowed & TickRange{-last_tick, until}, bounds, allowance);
    best.is_decided = found.is_decided;
    if (found.chain.empty()) return false;
    best.chain = std::move(found.chain);
    arrival = graph.schedule(best.chain).back();
    return true;
  };

  Tick earliest = earliest_walk(query, allowed & TickRange{-last_tick, arrival}, allowance);
  best.is_decided = !allowance.is_halted();
  for (std::size_t round = 0; best.is_decided && earliest < arrival - slack; ++round) {
    Tick until = round % 2 == 1 ? arrival - slack - 1 : earliest + (arrival - slack - 1 - earliest) / 2;
    if (round == 0) until = std::min(earliest + slack, arrival - slack - 1);
    if (!probe(until, any_chain)) earliest = until + 1;
  }
  if (best.is_decided) probe(arrival + slack, HopBounds(static_cast<Hops>(best.chain.size() - 1)));
  return best;
}

std::vector<Instant> IntervalSearch::moments(const ChainQuery& query, const Chain& chain) const {
  const Network& network = contacts_.network;
  const TransmissionRule rule(query, network.vertices);
  const std::vector<Tick> ticks = TransmissionGraph(contacts_, query, TimeDirection::forward).schedule(chain);
  std::vector<Instant> times;
  times.reserve(chain.size());
  VertexId from = query.source;
  for (const Step& step : chain) {
    TimeWindow allowed = rule.moments(*network.contacts, step.row, from, step.vertex);
    if (times.empty()) allowed = allowed & first_contact_of(query, network.vertices, from);
    if (times.size() + 1 == chain.size()) allowed = allowed & query.last_contact;
    if (query.cuts != nullptr && query.cuts->is_cut(step.row)) {
      const Tick tick = ticks[times.size()];
      for (const ContactCuts::Part& part : query.cuts->parts_of(step.row)) {
        if (contacts_.timeline.range_of_part(part).meets({tick, tick})) allowed = allowed & window_of(part);
      }
    }
    // A tick may lie outside by the slack.
    const Instant time = contacts_.timeline.instant_of(ticks[times.size()]);
    times.push_back(std::max(allowed.from, std::min(time, allowed.until)));
    from = step.vertex;
  }
  return times;
}

}  // namespace pathmill
