#include "kernels/contacts/instants/above_bound.hpp"

#include <algorithm>

#include "kernels/contacts/instants/sieve.hpp"

namespace pathmill {
namespace {

// Where each person's arcs start in a graph.
IdVector<PersonId, std::size_t> first_arcs(const EventGraph& graph, std::size_t person_count) {
  IdVector<PersonId, std::size_t> first(person_count + 1, graph.arcs.size());
  for (std::size_t at = graph.arcs.size(); at-- > 0;) first[graph.arcs[id_at<ArcId>(at)].tail] = at;
  for (std::size_t person = person_count; person-- > 0;)
    first[id_at<PersonId>(person)] =
        std::min(first[id_at<PersonId>(person)], first[id_at<PersonId>(person + 1)]);
  return first;
}

class SeparatorTable {
 public:
  SeparatorTable(const EventSubgraph& subgraph, InstructionSet instructions, std::uint64_t seed,
                 Allowance& allowance)
      : graph_(subgraph.graph(TimeDirection::forward)),
        allowance_(allowance),
        sieve_(subgraph, instructions, seed),
        distances_(temporal_distances(subgraph)),
        least_(source_distance(subgraph, distances_)),
        appearance_of_(subgraph.size()) {
    appearances_.push_back({graph_.starts, endless_hops});
    for (const ArcId arc : graph_.arcs.ids()) {
      const ArcId before = id_at<ArcId>(index_of(arc) - 1);
      const bool is_new = arc == ArcId{0} || graph_.arcs[arc].tail != graph_.arcs[before].tail ||
                          subgraph.contact(arc).time != subgraph.contact(before).time;
      if (is_new) appearances_.push_back({{arc, arc}, distances_[arc]});
      appearances_.back().arcs = {*appearances_.back().arcs.begin(), next_id(arc)};
      appearance_of_[arc] = appearances_.size() - 1;
    }
    appearances_.push_back({IdRange<ArcId>(0), 0});
    for (std::size_t at = 0; at + 1 < appearances_.size(); ++at) by_falling_distance_.push_back(at);
    std::stable_sort(
        by_falling_distance_.begin(), by_falling_distance_.end(),
        [&](std::size_t a, std::size_t b) { return appearances_[a].distance > appearances_[b].distance; });
  }

  Hops least() const { return least_; }

  // A chain of at most `hops` hops, which is at least least(), or nothing.
  std::vector<ArcId> find_chain(Hops hops) {
    hops_ = hops;
    entries_.assign(appearances_.size(), {});
    entries_.front().hops = 0;
    if (!allowance_.spend(entries_.size())) return {};
    for (const std::size_t from : by_falling_distance_) {
      if (entries_[from].hops == endless_hops) continue;
      // The first separator may lie above the source's least distance, or be as low as any next one.
      const Hops top = from == 0 ? least_ : appearances_[from].distance;
      const Hops highest = from == 0 ? hops_ - 1 : top - 1;
      for (Hops floor = top - std::min(top, excess() + 1); floor <= highest; ++floor) relax(from, floor);
      if (allowance_.is_halted()) return {};
    }
    return entries_.back().hops == endless_hops ? std::vector<ArcId>{} : trace_back();
  }

 private:
  // A person at a time when they can pass the infection on. The first stands for the source at any
  // time, and the last for the target.
  struct Appearance {
    IdRange<ArcId> arcs;
    Hops distance;
  };

  // The fewest hops up to an appearance as a separator, and the segment that ends there.
  struct Entry {
    Hops hops = endless_hops;
    std::size_t from = 0;
    ArcId last{};
  };

  Hops excess() const { return hops_ - least_; }

  // Gives the sieve the area between a separator and the distance `floor`. Returns its longest walk.
  Hops lay_out_area(std::size_t from, Hops floor) {
    const Hops before = entries_[from].hops;
    const auto is_inside = [&](ArcId arc, Hops hop) {
      return distances_[arc] > floor && (hop == 1 || distances_[arc] < appearances_[from].distance) &&
             before + hop - 1 + std::max(distances_[arc], graph_.arcs[arc].potential) <= hops_;
    };
    const Hops longest = std::min(2 * excess() + 1, hops_ - std::min(hops_, before + floor));
    return sieve_.lay_out(appearances_[from].arcs, longest, is_inside, allowance_);
  }

  // Tries every segment from one separator to the appearances at the distance `floor`.
  void relax(std::size_t from, Hops floor) {
    const Hops longest = lay_out_area(from, floor);
    const Hops top = from == 0 ? least_ : appearances_[from].distance;
    for (Hops length = top > floor ? top - floor : 1; length <= longest; ++length) {
      const Hops hops = entries_[from].hops + length;
      for (const ArcId last : sieve_.chain_ends(length, allowance_)) {
        const auto improve = [&](Entry& entry) {
          if (hops < entry.hops) entry = {hops, from, last};
        };
        if (floor == 0 && graph_.arcs[last].head == graph_.goal) improve(entries_.back());
        for (const ArcId next : graph_.arcs[last].next()) {
          if (distances_[next] == floor) improve(entries_[appearance_of_[next]]);
        }
        if (!allowance_.spend(graph_.arcs[last].next().size())) return;
      }
    }
  }

  std::vector<ArcId> trace_back() {
    std::vector<ArcId> chain;
    for (std::size_t at = entries_.size() - 1; at != 0; at = entries_[at].from) {
      const Entry& entry = entries_[at];
      if (lay_out_area(entry.from, appearances_[at].distance) == 0) return {};
      const auto segment = sieve_.witness(entry.hops - entries_[entry.from].hops, entry.last, allowance_);
      if (segment.empty()) return {};
      chain.insert(chain.end(), segment.rbegin(), segment.rend());
    }
    std::reverse(chain.begin(), chain.end());
    return chain;
  }

  const EventGraph& graph_;
  Allowance& allowance_;
  Sieve sieve_;
  IdVector<ArcId, Hops> distances_;
  Hops least_;
  std::vector<Appearance> appearances_;
  IdVector<ArcId, std::size_t> appearance_of_;
  std::vector<std::size_t> by_falling_distance_;
  Hops hops_ = 0;
  std::vector<Entry> entries_;
};

}  // namespace

// Breadth-first from the target. Waiting is free, so a distance holds for all of a person's earlier
// arcs too, and two cursors for each person pass over every arc once.
IdVector<ArcId, Hops> temporal_distances(const EventSubgraph& subgraph) {
  const EventGraph& forward = subgraph.graph(TimeDirection::forward);
  const EventGraph& backward = subgraph.graph(TimeDirection::backward);
  const auto first_out = first_arcs(forward, subgraph.person_count());
  const auto first_in = first_arcs(backward, subgraph.person_count());
  auto next_out = first_out;
  IdVector<PersonId, std::size_t> unseen_in(first_in.begin() + 1, first_in.end());

  struct Reached {
    PersonId person;
    Instant until;
    Hops distance;
  };
  std::vector<Reached> queue{{forward.goal, Instant::never(), 0}};
  IdVector<ArcId, Hops> distances(subgraph.size(), endless_hops);
  for (std::size_t at = 0; at < queue.size(); ++at) {
    const auto [person, until, distance] = queue[at];
    const std::size_t end = first_out[next_id(person)];
    for (std::size_t& out = next_out[person]; out < end; ++out) {
      if (subgraph.contact(id_at<ArcId>(out)).time > until) break;
      distances[id_at<ArcId>(out)] = distance;
    }
    for (std::size_t& in = unseen_in[person]; in > first_in[person]; --in) {
      const Event& arc = backward.arcs[id_at<ArcId>(in - 1)];
      const Instant time = subgraph.contact(arc.mirror).time;
      if (time > until) break;
      queue.push_back({arc.head, time, distance + 1});
    }
  }
  return distances;
}

Hops source_distance(const EventSubgraph& subgraph, const IdVector<ArcId, Hops>& distances) {
  const auto starts = subgraph.graph(TimeDirection::forward).starts;
  return starts.empty() ? endless_hops : distances[*starts.begin()];
}

void above_bound(const EventSubgraph& subgraph, InstructionSet instructions, std::uint64_t seed,
                 HopBounds& bounds, Allowance& allowance) {
  SeparatorTable table(subgraph, instructions, seed, allowance);
  bounds.exhaust(std::min(table.least() - 1, subgraph.limit()));
  while (bounds.is_open_within(subgraph.limit())) {
    if (bounds.lower() >= subgraph.person_count()) return bounds.exhaust(subgraph.limit());
    const auto chain = table.find_chain(bounds.lower());
    if (!chain.empty()) return bounds.offer(subgraph.walk_of(chain, TimeDirection::forward));
    if (allowance.is_halted()) return;
    bounds.exhaust(bounds.lower());
  }
}

}  // namespace pathmill
