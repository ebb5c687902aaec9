#include "kernels/restless/corridor.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <tuple>

#include "kernels/restless/slot_set.hpp"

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

// An arc before it has its place in a lane. The backward lane negates time, so that it rises there too.
struct Draft {
  PersonId tail;
  PersonId head;
  Instant time;
  std::uint32_t source;  // where it came from
};

// Sorts by tail and time, stably, and returns where each tail's drafts start.
std::vector<std::size_t> sort_drafts(std::vector<Draft>& drafts, std::size_t person_count) {
  std::vector<std::size_t> first(person_count + 2);
  for (const Draft& draft : drafts) ++first[index_of(draft.tail) + 2];
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<Draft> sorted(drafts.size());
  for (const Draft& draft : drafts) sorted[first[index_of(draft.tail) + 1]++] = draft;
  for (std::size_t person = 0; person < person_count; ++person) {
    std::sort(sorted.data() + first[person], sorted.data() + first[person + 1],
              [](const Draft& a, const Draft& b) {
                return a.time == b.time ? a.source < b.source : a.time < b.time;
              });
  }
  drafts.swap(sorted);
  return first;
}

// std::partition_point without the branches, which would be mispredicted.
template <class Holds>
const Draft* first_failing(const Draft* begin, const Draft* end, Holds holds) {
  if (begin == end) return end;
  for (auto size = static_cast<std::size_t>(end - begin); size > 1; size -= size / 2)
    begin += size / 2 & -std::size_t{holds(begin[size / 2])};
  return begin + std::size_t{holds(*begin)};
}

Lane make_lane(std::vector<Draft>& drafts, const IdVector<PersonId, VertexId>& vertices, PersonId origin,
               PersonId goal, const WaitRule& waits) {
  const auto first = sort_drafts(drafts, vertices.size());
  const auto id_of = [&](const Draft* draft) { return static_cast<ArcId>(draft - drafts.data()); };
  Lane lane{
      {}, {id_at<ArcId>(first[index_of(origin)]), id_at<ArcId>(first[index_of(origin) + 1])}, origin, goal};
  lane.arcs.reserve(drafts.size());
  for (const Draft& draft : drafts) {
    const Duration longest = waits.longest(vertices[draft.head]);
    const Draft* begin = drafts.data() + first[index_of(draft.head)];
    const Draft* end = drafts.data() + first[index_of(draft.head) + 1];
    begin = first_failing(begin, end,
                          [&](const Draft& next) { return next.time - draft.time < waits.shortest(); });
    end = first_failing(begin, end, [&](const Draft& next) { return next.time - draft.time <= longest; });
    lane.arcs.push_back({draft.tail, draft.head, id_of(begin), id_of(end), no_id<ArcId>, 1});
  }
  return lane;
}

// The fewest hops of a walk without U-turns up to each arc, among the walks that can end within the limit.
IdVector<ArcId, Hops> walk_depths(const Corridor& corridor, Heading heading, Allowance& allowance) {
  const Lane& lane = corridor.lane(heading);
  IdVector<PersonId, UTurnScan<PersonId>> scans(corridor.person_count());
  IdVector<ArcId, Hops> depths(lane.arcs.size(), endless_hops);
  SlotSet taken(lane.arcs.size());
  std::vector<ArcId> queue;
  const auto take = [&](ArcId arc, Hops before) {
    taken.take(index_of(arc));
    if (before + lane.arcs[arc].to_go > corridor.limit()) return;
    depths[arc] = before + 1;
    queue.push_back(arc);
  };
  for (const ArcId arc : lane.starts) take(arc, 0);
  for (std::size_t at = 0; at < queue.size();) {
    const ArcId came = queue[at++];
    const LaneArc& arc = lane.arcs[came];
    const std::size_t end = index_of(arc.next_end);
    std::size_t work = 1;
    std::size_t next = scans[arc.head].resume(arc.head, arc.tail, index_of(arc.next_begin));
    for (; (next = taken.next_free(next, end)) < end; ++next, ++work) {
      if (lane.arcs[id_at<ArcId>(next)].head != arc.tail) take(id_at<ArcId>(next), depths[came]);
    }
    scans[arc.head].pause(end);
    if (!allowance.spend(work)) break;
  }
  return depths;
}

}  // namespace

Corridor::Corridor(std::vector<Passage> passages, const ChainQuestion& question, const WaitRule& waits,
                   Hops limit)
    : limit_(limit) {
  PersonNumbers numbers(2 * passages.size() + 2);
  const PersonId source = numbers(question.source);
  const PersonId target = numbers(question.target);
  std::vector<Draft> drafts;
  drafts.reserve(passages.size());
  for (const Passage& passage : passages) {
    drafts.push_back({numbers(passage.from), numbers(passage.to), passage.time,
                      static_cast<std::uint32_t>(drafts.size())});
  }
  person_count_ = numbers.vertices.size();

  auto& [forward, backward] = lanes_;
  forward = make_lane(drafts, numbers.vertices, source, target, waits);
  passages_.reserve(drafts.size());
  for (Draft& draft : drafts) {
    passages_.push_back(passages[draft.source]);
    draft = {draft.head, draft.tail, {-draft.time.value}, static_cast<std::uint32_t>(passages_.size() - 1)};
  }
  backward = make_lane(drafts, numbers.vertices, target, source, waits);
  for (const ArcId arc : backward.arcs.ids()) {
    backward.arcs[arc].mirror = id_at<ArcId>(drafts[index_of(arc)].source);
    forward.arcs[backward.arcs[arc].mirror].mirror = arc;
  }
}

Hops Corridor::least_hops() const {
  Hops least = 1;
  for (const Lane& lane : lanes_) {
    Hops best = limit_ + 1;
    for (const ArcId arc : lane.starts) best = std::min(best, lane.arcs[arc].to_go);
    least = std::max(least, best);
  }
  return least;
}

std::vector<Step> Corridor::walk_of(const std::vector<ArcId>& arcs, Heading heading) const {
  std::vector<Step> walk;
  walk.reserve(arcs.size());
  for (const ArcId arc : arcs) {
    const Passage& crossed = passages_[heading == Heading::forward ? arc : lane(heading).arcs[arc].mirror];
    walk.push_back({crossed.row, crossed.to});
  }
  if (heading == Heading::backward) std::reverse(walk.begin(), walk.end());
  return walk;
}

void Corridor::learn_depths(Heading heading, const IdVector<ArcId, Hops>& depths) {
  for (LaneArc& arc : lanes_[index_of(opposite(heading))].arcs)
    arc.to_go = std::max(arc.to_go, depths[arc.mirror]);
}

void Corridor::tighten(Allowance& allowance) {
  for (const Heading heading : {Heading::backward, Heading::forward}) {
    const auto depths = walk_depths(*this, heading, allowance);
    if (allowance.is_halted()) return;
    learn_depths(heading, depths);
  }
  *this = narrowed(limit_);
}

Corridor Corridor::narrowed(Hops limit) const {
  Corridor result;
  result.limit_ = std::min(limit, limit_);
  result.person_count_ = person_count_;
  // For each lane and each arc, how many arcs before it stay.
  std::array<IdVector<ArcId, ArcId>, 2> ranks;
  for (std::size_t side = 0; side < 2; ++side) {
    auto& kept = result.lanes_[side].arcs;
    ranks[side].reserve(size() + 1);
    for (const ArcId id : passages_.ids()) {
      const LaneArc& arc = lanes_[side].arcs[id];
      ranks[side].push_back(id_at<ArcId>(kept.size()));
      const Hops so_far = lanes_[1 - side].arcs[arc.mirror].to_go;
      if (std::max(so_far, arc.to_go) >= endless_hops || so_far - 1 + arc.to_go > result.limit_) continue;
      kept.push_back(arc);
      if (side == index_of(Heading::forward)) result.passages_.push_back(passages_[id]);
    }
    ranks[side].push_back(id_at<ArcId>(kept.size()));
  }
  for (std::size_t side = 0; side < 2; ++side) {
    const Lane& old = lanes_[side];
    Lane& lane = result.lanes_[side];
    lane.starts = {ranks[side][*old.starts.begin()], ranks[side][*old.starts.end()]};
    lane.origin = old.origin;
    lane.goal = old.goal;
    for (LaneArc& arc : lane.arcs) {
      arc.next_begin = ranks[side][arc.next_begin];
      arc.next_end = ranks[side][arc.next_end];
      arc.mirror = ranks[1 - side][arc.mirror];
    }
  }
  return result;
}

}  // namespace pathmill
