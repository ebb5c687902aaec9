#include "kernels/restless/relaxation.hpp"

#include <algorithm>
#include <bitset>

#include "kernels/restless/slot_set.hpp"

namespace pathmill {
namespace {

constexpr std::size_t walks_to_learn_from = 16;
constexpr std::uint32_t no_label = std::numeric_limits<std::uint32_t>::max();

using Memory = std::bitset<Relaxation::most_suspects>;

// For each arc, the suspects to whom a walk can return within their loop length.
IdVector<ArcId, Memory> nearby_suspects(const Corridor& corridor, Heading heading,
                                        const std::vector<Relaxation::Suspect>& suspects,
                                        Allowance& allowance) {
  const auto& back = corridor.lane(opposite(heading)).arcs;
  IdVector<ArcId, Memory> nearby(back.size());
  SlotSet taken(back.size());
  std::vector<std::pair<ArcId, Hops>> queue;
  for (std::size_t bit = 0; bit < suspects.size(); ++bit) {
    const auto take = [&](std::size_t begin, std::size_t end, Hops hops) {
      for (std::size_t at = begin; (at = taken.next_free(at, end)) < end; ++at) {
        taken.take(at);
        queue.emplace_back(id_at<ArcId>(at), hops);
        nearby[back[id_at<ArcId>(at)].mirror][bit] = true;
      }
    };
    const auto arcs_before = [&](std::size_t person) {
      const auto is_before = [&](const LaneArc& arc) { return index_of(arc.tail) < person; };
      return static_cast<std::size_t>(std::partition_point(back.begin(), back.end(), is_before) -
                                      back.begin());
    };
    take(arcs_before(index_of(suspects[bit].person)), arcs_before(index_of(suspects[bit].person) + 1), 0);
    for (std::size_t at = 0; at < queue.size() && queue[at].second < suspects[bit].loop; ++at) {
      const auto [arc, hops] = queue[at];
      take(index_of(back[arc].next_begin), index_of(back[arc].next_end), hops + 1);
    }
    if (!allowance.spend(1 + queue.size())) break;
    for (const auto& entry : queue) taken.clear_around(index_of(entry.first));
    queue.clear();
  }
  return nearby;
}

class RelaxedPass {
 public:
  RelaxedPass(const Corridor& corridor, Heading heading, const std::vector<Relaxation::Suspect>& suspects,
              Allowance& allowance)
      : lane_(corridor.lane(heading)),
        limit_(corridor.limit()),
        allowance_(allowance),
        nearby_(nearby_suspects(corridor, heading, suspects, allowance)),
        bit_of_(corridor.person_count(), no_label),
        newest_(corridor.size(), no_label),
        depths_(corridor.size(), endless_hops) {
    for (std::uint32_t bit = 0; bit < suspects.size(); ++bit) bit_of_[suspects[bit].person] = bit;
  }

  bool run() {
    for (const ArcId arc : lane_.starts) extend({{}, {}, no_label, no_label, 0}, no_label, arc);
    for (std::uint32_t at = 0; at < labels_.size(); ++at) {
      const Label label = labels_[at];
      if (label.hops == dominated) continue;
      const LaneArc& arc = lane_.arcs[label.arc];
      if (arc.head == lane_.goal && arrivals_.size() < walks_to_learn_from) arrivals_.push_back(at);
      std::size_t work = 1 + arc.next().size();
      for (const ArcId next : arc.next()) {
        if (lane_.arcs[next].head != arc.tail) work += extend(label, at, next);
      }
      const std::size_t bytes = 2 * labels_.size() * sizeof(Label) + depths_.size() * corridor_bytes_per_arc;
      if (!allowance_.spend(work) || !allowance_.may_hold(bytes)) return false;
    }
    return allowance_.spend(depths_.size());
  }

  const IdVector<ArcId, Hops>& depths() const { return depths_; }

  // The first walks that reached the goal, by rising length.
  std::vector<std::vector<ArcId>> walks() const {
    std::vector<std::vector<ArcId>> walks;
    for (std::uint32_t at : arrivals_) {
      auto& walk = walks.emplace_back();
      for (; at != no_label; at = labels_[at].parent) walk.push_back(labels_[at].arc);
      std::reverse(walk.begin(), walk.end());
    }
    return walks;
  }

 private:
  static constexpr Hops dominated = 0;

  struct Label {
    Memory memory;
    ArcId arc;
    std::uint32_t parent;
    std::uint32_t older;  // the next label of the same arc
    Hops hops;
  };

  // Returns the number of labels that it compared.
  std::size_t extend(const Label& label, std::uint32_t parent, ArcId next) {
    const LaneArc& arc = lane_.arcs[next];
    if (label.hops + arc.to_go > limit_) return 0;
    Memory memory = label.memory;
    if (const std::uint32_t bit = bit_of_[arc.head]; bit != no_label) {
      if (memory[bit]) return 0;
      memory[bit] = true;
    }
    memory &= nearby_[next];

    // Labels come by rising hops, so one that remembers no more than this one is at least as good.
    std::size_t compared = 0;
    for (std::uint32_t* link = &newest_[next]; *link != no_label; ++compared) {
      Label& rival = labels_[*link];
      const Memory common = rival.memory & memory;
      if (common == rival.memory) return compared;
      if (common == memory) {
        if (rival.hops > label.hops) rival.hops = dominated;
        *link = rival.older;
      } else {
        link = &rival.older;
      }
    }
    labels_.push_back({memory, next, parent, newest_[next], label.hops + 1});
    newest_[next] = static_cast<std::uint32_t>(labels_.size() - 1);
    depths_[next] = std::min(depths_[next], label.hops + 1);
    return compared;
  }

  const Lane& lane_;
  Hops limit_;
  Allowance& allowance_;
  IdVector<ArcId, Memory> nearby_;
  IdVector<PersonId, std::uint32_t> bit_of_;
  IdVector<ArcId, std::uint32_t> newest_;
  IdVector<ArcId, Hops> depths_;
  std::vector<Label> labels_;
  std::vector<std::uint32_t> arrivals_;
};

}  // namespace

// Returns whether it has learnt anything.
bool Relaxation::learn_loops(const Lane& lane, const std::vector<ArcId>& walk) {
  std::vector<std::pair<PersonId, Hops>> stops;
  for (Hops hop = 0; hop < walk.size(); ++hop) stops.emplace_back(lane.arcs[walk[hop]].head, hop);
  std::sort(stops.begin(), stops.end());
  bool has_learnt = false;
  for (std::size_t at = 1; at < stops.size(); ++at) {
    const PersonId person = stops[at].first;
    if (person != stops[at - 1].first) continue;
    const Hops loop = stops[at].second - stops[at - 1].second;
    const auto known = std::find_if(suspects_.begin(), suspects_.end(),
                                    [&](const Suspect& suspect) { return suspect.person == person; });
    if (known != suspects_.end()) {
      has_learnt = has_learnt || loop > known->loop;
      known->loop = std::max(known->loop, loop);
    } else if (suspects_.size() < most_suspects) {
      suspects_.push_back({person, loop});
      has_learnt = true;
    }
  }
  return has_learnt;
}

void Relaxation::refine(Corridor& corridor, Heading heading, Finding& finding, Allowance& allowance) {
  RelaxedPass pass(corridor, heading, suspects_, allowance);
  if (!pass.run()) return;
  const auto walks = pass.walks();
  finding.rule_out_below(walks.empty() ? corridor.limit() + 1 : static_cast<Hops>(walks.front().size()));
  is_stuck_ = true;
  for (const auto& walk : walks) {
    if (learn_loops(corridor.lane(heading), walk)) is_stuck_ = false;
    if (Chain steps = corridor.walk_of(walk, heading); is_chain(steps)) finding.offer(std::move(steps));
  }
  corridor.learn_depths(heading, pass.depths());
  corridor = corridor.narrowed(finding.ceiling());
}

}  // namespace pathmill
