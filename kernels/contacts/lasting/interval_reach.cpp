// The search from one end.
#include "kernels/contacts/lasting/interval_search.hpp"

namespace pathmill {
namespace {

constexpr std::uint64_t repair_quota = 1 << 15;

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
void IntervalSearch::repair(ChainQuery query, TimeDirection direction, ReachedTable& table,
                            Allowance& allowance) {
  const Timeline& timeline = contacts_.timeline;
  Side& back = side(opposite(direction));
  back.depth_first.forget();
  for (ReachedTable::Entry& entry : table.entries()) {
    if (entry.hops == 0 || entry.result.is_decided) continue;
    (direction == TimeDirection::forward ? query.target : query.source) = entry.person;
    TickRange last_contact = timeline.range_of(query.last_contact);
    if (table.is_timed()) last_contact = last_contact & timeline.range_of({Instant::always(), entry.arrival});
    back.graph = TransmissionGraph(contacts_, query, opposite(direction), last_contact);
    const bool takes_any = table.objective() == ChainObjective::any_chain;
    HopBounds bounds(table.is_timed() ? entry.hops : query.max_hops,
                     takes_any ? HopBounds::Aim::any_chain : HopBounds::Aim::fewest_hops);
    bounds.rule_out_below(entry.hops);
    for (const bool from_below : {true, false}) {
      with_quota(allowance, repair_quota,
                 [&](Allowance& part) { deepen(opposite(direction), from_below, bounds, part); });
    }
    if (allowance.is_halted()) return;
    if (!table.is_timed()) entry.result = {{}, bounds.is_settled(), bounds.lower()};
    if (bounds.chain().empty()) continue;
    table.offer(entry, query.source, bounds.chain());
    entry.result.is_decided = bounds.is_settled();
  }
}

Hops IntervalSearch::search_walks(const ChainQuery& query, TimeDirection direction, ReachedTable& table,
                                  Allowance& allowance) {
  const Timeline& timeline = contacts_.timeline;
  const Duration tolerance = timeline.instant_of(timeline.slack()) - Instant{0};
  Side& own = side(direction);
  own.graph = TransmissionGraph(contacts_, query, direction);
  IntervalFrontier& frontier = own.frontier;
  frontier.start(own.graph);
  Hops hops = 1;
  const auto enter = [&](WalkId walk, VertexId person, RowId row, TickRange moments) {
    if (!table.wants(person)) return true;
    const TickRange finish = moments & own.graph.finish_of(person);
    if (finish.is_empty()) return true;
    if (ReachedTable::Entry* const entry =
            table.enter(person, hops, timeline.instant_of(finish.from), tolerance)) {
      table.offer(*entry, own.graph.is_forward() ? query.source : person,
                  frontier.walk_of(walk, row, person));
      (void)(allowance.spend(hops) && allowance.may_hold(frontier.bytes() + table.bytes()));
    }
    return true;
  };
  for (; !frontier.is_exhausted() && hops <= query.max_hops && table.needs_longer_walks(); ++hops) {
    if (table.has_few_wanted()) frontier.stop_at(last_deadline(own.graph, table));
    while (frontier.depth() < hops) {
      frontier.expand_next(allowance, enter);
      if (allowance.is_halted()) return hops;
    }
  }
  repair(query, direction, table, allowance);
  return endless_hops;
}

}  // namespace pathmill
