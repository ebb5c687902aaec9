// The search from one end.
#include <algorithm>
#include <limits>
#include <tuple>
#include <utility>

#include "kernels/contacts/lasting/interval_search.hpp"

namespace pathmill {
namespace {

constexpr std::uint64_t repair_quota = 1 << 15;
// Each hub that a frontier remembers may double its labels.
constexpr std::size_t most_hubs = 8;
constexpr std::uint64_t least_hub_quota = 1 << 19;
// Once so many more walks have loops than not, a person's further walks are not worth a look.
constexpr std::ptrdiff_t most_vain_tries = 4096;
constexpr std::size_t failures_to_learn_from = 4;
constexpr std::uint64_t frontiers_for_learning = 12;

// Somebody who is on the walk three times, or no_id.
VertexId hub_of(const Chain& walk) {
  std::vector<VertexId> people;
  for (const Step& step : walk) people.push_back(step.vertex);
  std::sort(people.begin(), people.end());
  for (std::size_t at = 2; at < people.size(); ++at) {
    if (people[at] == people[at - 2]) return people[at];
  }
  return no_id<VertexId>;
}

// Of the wanted people whose answer can still change.
Tick last_deadline(const TransmissionGraph& graph, ReachedTable& table) {
  Tick last = -last_tick;
  for (const ReachedTable::Entry& entry : table.entries()) {
    if (!entry.result.is_decided || table.objective() == ChainObjective::earliest_arrival)
      last = std::max(last, graph.deadline_of(entry.person));
  }
  return last;
}

}  // namespace

// Looks back from each person whose best walk is not a chain. The one frontier leads all these searches
// straight to the origin, and they share their nogoods.
std::vector<const ReachedTable::Entry*> IntervalSearch::repair(ChainQuery query, TimeDirection direction,
                                                               ReachedTable& table, Allowance& allowance,
                                                               std::uint64_t quota,
                                                               std::size_t most_failures) {
  std::vector<const ReachedTable::Entry*> failed;
  const Timeline& timeline = contacts_.timeline;
  Side& back = side(opposite(direction));
  back.depth_first.forget();
  // The nearest come first, since their walks have no loops but those that all the others share.
  std::vector<ReachedTable::Entry*> open;
  for (ReachedTable::Entry& entry : table.entries()) {
    if (entry.hops > 0 && !entry.result.is_decided) open.push_back(&entry);
  }
  std::ranges::stable_sort(open, {}, &ReachedTable::Entry::hops);
  for (ReachedTable::Entry* const each : open) {
    ReachedTable::Entry& entry = *each;
    (direction == TimeDirection::forward ? query.target : query.source) = entry.person;
    TickRange last_contact = timeline.range_of(query.last_contact);
    if (table.is_timed()) last_contact = last_contact & timeline.range_of({Instant::always(), entry.arrival});
    back.graph = TransmissionGraph(contacts_, query, opposite(direction), last_contact);
    const bool takes_any = table.objective() == ChainObjective::any_chain;
    HopBounds bounds(table.is_timed() ? entry.hops : query.max_hops,
                     takes_any ? HopBounds::Aim::any_chain : HopBounds::Aim::fewest_hops);
    bounds.rule_out_below(entry.hops);
    for (const bool from_below : {true, false}) {
      with_quota(allowance, quota,
                 [&](Allowance& part) { deepen(opposite(direction), from_below, bounds, part); });
    }
    if (allowance.is_halted()) break;
    if (!table.is_timed()) entry.result = {{}, bounds.is_settled(), bounds.lower()};
    if (!bounds.chain().empty()) {
      table.offer(entry, query.source, bounds.chain());
      entry.result.is_decided = bounds.is_settled();
    }
    if (!entry.result.is_decided) failed.push_back(&entry);
    if (failed.size() == most_failures) break;
  }
  return failed;
}

// Returns whether the next frontier would differ.
bool IntervalSearch::learn_from(ChainQuery query, TimeDirection direction,
                                const std::vector<const ReachedTable::Entry*>& failed) {
  bool has_learnt = false;
  for (const ReachedTable::Entry* entry : failed) {
    if (entry->last_row == no_id<RowId>) continue;
    const Chain walk =
        side(direction).frontier.walk_of(id_at<WalkId>(entry->walk), entry->last_row, entry->person);
    if (direction == TimeDirection::backward) query.source = entry->person;
    if (!is_chain(walk))
      has_learnt |= learn(walk, TransmissionGraph(contacts_, query, TimeDirection::forward));
  }
  return has_learnt;
}

// A loop that no repair gets round mostly lies on the best walks to very many people. So after a few failures
// the frontier starts again and remembers who has repeated, which settles all of those people at once.
void IntervalSearch::settle_loops(const ChainQuery& query, TimeDirection direction, ReachedTable& table,
                                  Allowance& allowance, std::uint64_t frontier_effort) {
  std::uint64_t left = least_hub_quota + frontiers_for_learning * frontier_effort;
  const std::uint64_t first_quota = std::min(repair_quota, frontier_effort / 8);
  for (;;) {
    const auto failed = repair(query, direction, table, allowance, first_quota, failures_to_learn_from);
    if (failed.empty() || allowance.is_halted()) return;
    if (left == 0 || !learn_from(query, direction, failed)) break;
    std::vector<ReachedTable::Entry> reopened = table.reopen();
    std::swap(side(direction).frontier, trial_);
    const std::uint64_t spent_before = allowance.spent();
    Hops unseen_hops = 0;
    with_quota(allowance, left,
               [&](Allowance& part) { unseen_hops = enter_walks(query, direction, table, part, nullptr); });
    left -= std::min(left, allowance.spent() - spent_before + 1);
    if (unseen_hops == endless_hops) continue;
    table.restore(std::move(reopened));
    std::swap(side(direction).frontier, trial_);
    break;
  }
  repair(query, direction, table, allowance, repair_quota, std::numeric_limits<std::size_t>::max());
}

Hops IntervalSearch::enter_walks(const ChainQuery& query, TimeDirection direction, ReachedTable& table,
                                 Allowance& allowance, VertexId* hub) {
  const Timeline& timeline = contacts_.timeline;
  const Duration tolerance = timeline.instant_of(timeline.slack()) - Instant{0};
  Side& own = side(direction);
  IntervalFrontier& frontier = own.frontier;
  frontier.start(own.graph, critical_);
  Hops hops = 1;
  std::ptrdiff_t loops_over_chains = 0;
  const auto enter = [&](WalkId walk, VertexId person, RowId row, TickRange moments) {
    if (!table.wants(person)) return true;
    const TickRange finish = moments & own.graph.finish_of(person);
    if (finish.is_empty()) return true;
    if (ReachedTable::Entry* const entry =
            table.enter(person, hops, timeline.instant_of(finish.from), tolerance)) {
      const bool is_second_try = !table.is_timed() && entry->last_row != no_id<RowId>;
      if (is_second_try && loops_over_chains > most_vain_tries) return true;
      table.offer(*entry, own.graph.is_forward() ? query.source : person,
                  frontier.walk_of(walk, row, person));
      if (hops == entry->hops)
        std::tie(entry->walk, entry->last_row) = std::pair(static_cast<std::uint32_t>(walk), row);
      loops_over_chains += entry->result.is_decided ? -1 : 1;
      if (hub != nullptr && *hub == no_id<VertexId> && !entry->result.is_decided && loops_over_chains > 0)
        *hub = hub_of(frontier.walk_of(walk, row, person));
      (void)(allowance.spend(hops) && allowance.may_hold(frontier.bytes() + table.bytes()));
    }
    return true;
  };
  for (; !frontier.is_exhausted() && hops <= query.max_hops && table.needs_longer_walks(); ++hops) {
    if (table.has_few_wanted()) frontier.stop_at(last_deadline(own.graph, table));
    while (frontier.depth() < hops) {
      frontier.expand_next(allowance, enter);
      if (allowance.is_halted() || (hub != nullptr && *hub != no_id<VertexId>)) return hops;
    }
  }
  return endless_hops;
}

// Walks can keep an infection alive for as long as one person stays, by passing it back and forth between
// them and their visitors, while chains end after a few steps. The search then starts again, and visits that
// hub only once. If hubs make it much slower, it does without them.
Hops IntervalSearch::search_walks(const ChainQuery& query, TimeDirection direction, ReachedTable& table,
                                  Allowance& allowance) {
  side(direction).graph = TransmissionGraph(contacts_, query, direction);
  critical_.clear();
  const std::uint64_t spent_before = allowance.spent();
  VertexId hub = no_id<VertexId>;
  Hops unseen_hops = enter_walks(query, direction, table, allowance, &hub);
  if (hub != no_id<VertexId> && !allowance.is_halted()) {
    with_quota(allowance, least_hub_quota + allowance.spent() - spent_before, [&](Allowance& part) {
      while (hub != no_id<VertexId> && critical_.size() < most_hubs && !part.is_halted()) {
        critical_.push_back({std::exchange(hub, no_id<VertexId>), {}});
        table.start_again();
        unseen_hops = enter_walks(query, direction, table, part, &hub);
      }
    });
    if (unseen_hops != endless_hops && !allowance.is_halted()) {
      critical_.clear();
      table.start_again();
      unseen_hops = enter_walks(query, direction, table, allowance, nullptr);
    }
  }
  if (unseen_hops == endless_hops)
    settle_loops(query, direction, table, allowance, allowance.spent() - spent_before);
  return unseen_hops;
}

}  // namespace pathmill
