#include "kernels/contacts/instants/event_subgraph.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <tuple>

#include "kernels/contacts/instants/lightest_walks.hpp"

namespace pathmill {
namespace {

// Numbers people in order of appearance, through an open hash table.
class PersonNumbers {
 public:
  explicit PersonNumbers(std::size_t most) : table_(std::bit_ceil(2 * most), no_id<PersonId>) {}

  PersonId operator()(VertexId vertex) {
    for (std::size_t at = index_of(vertex) * 0x9e3779b97f4a7c15 >> 32;; ++at) {
      PersonId& person = table_[at & (table_.size() - 1)];
      if (person == no_id<PersonId>) {
        person = id_at<PersonId>(vertices.size());
        vertices.push_back(vertex);
      }
      if (vertices[person] == vertex) return person;
    }
  }

  IdVector<PersonId, VertexId> vertices;

 private:
  std::vector<PersonId> table_;
};

// An arc before it has its place in a graph. The backward graph negates time, so that it rises there too.
struct TimedArc {
  PersonId tail;
  PersonId head;
  Instant time;
  std::uint32_t source;  // where it came from
};

// Sorts by tail and time, stably, and returns where each tail's arcs start.
std::vector<std::size_t> sort_by_tail(std::vector<TimedArc>& timed_arcs, std::size_t person_count) {
  std::vector<std::size_t> first(person_count + 2);
  for (const TimedArc& timed : timed_arcs) ++first[index_of(timed.tail) + 2];
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<TimedArc> sorted(timed_arcs.size());
  for (const TimedArc& timed : timed_arcs) sorted[first[index_of(timed.tail) + 1]++] = timed;
  for (std::size_t person = 0; person < person_count; ++person) {
    std::sort(sorted.data() + first[person], sorted.data() + first[person + 1],
              [](const TimedArc& a, const TimedArc& b) {
                return a.time == b.time ? a.source < b.source : a.time < b.time;
              });
  }
  timed_arcs.swap(sorted);
  return first;
}

EventGraph unlinked_graph(const std::vector<TimedArc>& timed_arcs, const std::vector<std::size_t>& first,
                          PersonId origin, PersonId goal) {
  EventGraph graph{
      {}, {id_at<ArcId>(first[index_of(origin)]), id_at<ArcId>(first[index_of(origin) + 1])}, origin, goal};
  graph.arcs.reserve(timed_arcs.size());
  for (const TimedArc& timed : timed_arcs) graph.arcs.push_back({timed.tail, timed.head, {}, {}, {}, 1});
  return graph;
}

struct SortedArcs {
  std::vector<TimedArc> arcs;
  std::vector<std::size_t> first;
};

// The arcs into a person are those that leave them in the reversed graph, so one merge finds all their
// successors.
void link_successors(EventGraph& graph, const SortedArcs& own, const EventGraph& reversed_graph,
                     const SortedArcs& reversed, const IdVector<PersonId, VertexId>& vertices,
                     const WaitRule& waits) {
  for (std::size_t person = 0; person < vertices.size(); ++person) {
    const Duration shortest = waits.shortest(vertices[id_at<PersonId>(person)]);
    const Duration longest = waits.longest(vertices[id_at<PersonId>(person)]);
    const std::size_t last = own.first[person + 1];
    std::size_t begin = own.first[person];
    std::size_t end = begin;
    for (std::size_t at = reversed.first[person + 1]; at-- > reversed.first[person];) {
      const Instant came{-reversed.arcs[at].time.value};
      while (begin < last && own.arcs[begin].time - came < shortest) ++begin;
      end = std::max(begin, end);
      while (end < last && own.arcs[end].time - came <= longest) ++end;
      Event& arc = graph.arcs[reversed_graph.arcs[id_at<ArcId>(at)].mirror];
      arc.next_begin = id_at<ArcId>(begin);
      arc.next_end = id_at<ArcId>(end);
    }
  }
}

}  // namespace

EventSubgraph::EventSubgraph(std::vector<DirectedContact> contacts, const ChainQuery& question,
                             const WaitRule& waits, Hops limit)
    : limit_(limit) {
  PersonNumbers numbers(2 * contacts.size() + 2);
  const PersonId source = numbers(question.source);
  const PersonId target = numbers(question.target);
  SortedArcs along;
  along.arcs.reserve(contacts.size());
  for (const DirectedContact& contact : contacts) {
    along.arcs.push_back({numbers(contact.from), numbers(contact.to), contact.time,
                          static_cast<std::uint32_t>(along.arcs.size())});
  }
  person_count_ = numbers.vertices.size();
  along.first = sort_by_tail(along.arcs, person_count_);

  SortedArcs against;
  against.arcs.reserve(contacts.size());
  contacts_.reserve(contacts.size());
  for (const TimedArc& timed : along.arcs) {
    against.arcs.push_back(
        {timed.head, timed.tail, {-timed.time.value}, static_cast<std::uint32_t>(contacts_.size())});
    contacts_.push_back(contacts[timed.source]);
  }
  against.first = sort_by_tail(against.arcs, person_count_);

  auto& [forward, backward] = graphs_;
  forward = unlinked_graph(along.arcs, along.first, source, target);
  backward = unlinked_graph(against.arcs, against.first, target, source);
  for (const ArcId arc : backward.arcs.ids()) {
    backward.arcs[arc].mirror = id_at<ArcId>(against.arcs[index_of(arc)].source);
    forward.arcs[backward.arcs[arc].mirror].mirror = arc;
  }
  link_successors(forward, along, backward, against, numbers.vertices, waits);
  link_successors(backward, against, forward, along, numbers.vertices, waits);
}

Hops EventSubgraph::least_hops() const {
  Hops least = 1;
  for (const EventGraph& graph : graphs_) {
    Hops best = limit_ + 1;
    for (const ArcId arc : graph.starts) best = std::min(best, graph.arcs[arc].potential);
    least = std::max(least, best);
  }
  return least;
}

std::vector<Step> EventSubgraph::walk_of(const std::vector<ArcId>& arcs, TimeDirection direction) const {
  std::vector<Step> walk;
  walk.reserve(arcs.size());
  for (const ArcId arc : arcs) {
    const DirectedContact& crossed =
        contacts_[direction == TimeDirection::forward ? arc : graph(direction).arcs[arc].mirror];
    walk.push_back({crossed.row, crossed.to});
  }
  if (direction == TimeDirection::backward) std::reverse(walk.begin(), walk.end());
  return walk;
}

void EventSubgraph::spread_potentials(Hops limit, Allowance& allowance) {
  LightestWalks walks(*this);
  for (const TimeDirection direction : {TimeDirection::backward, TimeDirection::forward}) {
    const auto& arcs = graph(direction).arcs;
    auto& mirrors = graphs_[index_of(opposite(direction))].arcs;
    const auto depth_of = [&](ArcId id, Hops before) {
      const Event& arc = arcs[id];
      const Hops depth = std::max(before + 1, mirrors[arc.mirror].potential);
      return depth - 1 + arc.potential > std::min({limit, limit_, endless_hops - 1}) ? endless_hops : depth;
    };
    const auto depths = walks.weigh_all(graph(direction), depth_of, allowance);
    if (allowance.is_halted()) return;
    for (Event& arc : mirrors) arc.potential = depths[arc.mirror];
  }
}

void EventSubgraph::tighten(Allowance& allowance) {
  spread_potentials(limit_, allowance);
  if (!allowance.is_halted()) *this = narrowed(limit_);
}

EventSubgraph EventSubgraph::narrowed(Hops limit) const {
  EventSubgraph result;
  result.limit_ = std::min(limit, limit_);
  result.person_count_ = person_count_;
  // For each graph and each arc, how many arcs before it stay.
  std::array<IdVector<ArcId, ArcId>, 2> ranks;
  for (std::size_t side = 0; side < 2; ++side) {
    auto& kept = result.graphs_[side].arcs;
    ranks[side].reserve(size() + 1);
    for (const ArcId id : contacts_.ids()) {
      const Event& arc = graphs_[side].arcs[id];
      ranks[side].push_back(id_at<ArcId>(kept.size()));
      const Hops so_far = graphs_[1 - side].arcs[arc.mirror].potential;
      if (std::max(so_far, arc.potential) >= endless_hops || so_far - 1 + arc.potential > result.limit_)
        continue;
      kept.push_back(arc);
      if (side == index_of(TimeDirection::forward)) result.contacts_.push_back(contacts_[id]);
    }
    ranks[side].push_back(id_at<ArcId>(kept.size()));
  }
  for (std::size_t side = 0; side < 2; ++side) {
    const EventGraph& old = graphs_[side];
    EventGraph& graph = result.graphs_[side];
    graph.starts = {ranks[side][*old.starts.begin()], ranks[side][*old.starts.end()]};
    graph.origin = old.origin;
    graph.goal = old.goal;
    for (Event& arc : graph.arcs) {
      arc.next_begin = ranks[side][arc.next_begin];
      arc.next_end = ranks[side][arc.next_end];
      arc.mirror = ranks[1 - side][arc.mirror];
    }
  }
  return result;
}

}  // namespace pathmill
