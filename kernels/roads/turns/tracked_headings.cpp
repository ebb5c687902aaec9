#include "kernels/roads/turns/tracked_headings.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <utility>
#include <vector>

namespace pathmill {
namespace {

// Calls visit(heading) for each edge but the last of every sequence that is or may be banned.
template <class Visit>
void for_each_sequence_step(const TurnRules& rules, Visit visit) {
  for (const auto* sequences : {&rules.banned_sequences, &rules.conditional_sequences}) {
    for (const std::vector<Heading>& sequence : *sequences)
      std::for_each(sequence.begin(), sequence.end() - 1, visit);
  }
}

class SpurSearch {
 public:
  SpurSearch(const Network& network, const TurnRules& rules, const Exits& exits, const HubExits& hubs,
             const SplitPurpose& purpose)
      : edges_(network.edges.value()),
        rules_(rules),
        exits_(exits),
        hubs_(hubs),
        has_rule_(network.vertex_count) {
    for (const Turn& turn : rules.listed) {
      const bool is_u_turn = tail_of(edges_, turn.from) == head_of(edges_, turn.to);
      if (is_u_turn || turn.cost > Cost{} || turn.time > Duration{})
        has_rule_[head_of(edges_, turn.from)] = 1;
    }
    for_each_sequence_step(rules, [&](Heading heading) { has_rule_[head_of(edges_, heading)] = 1; });
    for (const EdgePoint& point : purpose.points) has_rule_[point.from] = has_rule_[point.to] = 1;
    if (purpose.clock == Clock::ignored || edges_.time_profile.empty()) return;
    for (const ProfileId profile : IdRange<ProfileId>(network.time_profiles.size()))
      least_factor_.push_back(
          std::ranges::min(network.time_profiles[profile], {}, &ProfilePoint::value).value);
  }

  Duration least_time(Heading heading) const {
    const RowId row = row_of(heading);
    const ProfileId profile = least_factor_.empty() ? no_id<ProfileId> : edges_.time_profile[row];
    return profile == no_id<ProfileId> || !edges_.time[row].is_finite()
               ? edges_.time[row]
               : edges_.time[row] * least_factor_[profile];
  }

  // The time along `heading` and back by the quickest edge; infinite if there is no way back.
  Duration round_trip(Heading heading) const {
    Duration back = Duration::infinite();
    hubs_.for_each_between(head_of(edges_, heading), tail_of(edges_, heading), [&](Heading exit) {
      if (edges_.is_open(row_of(exit))) back = std::min(back, least_time(exit));
    });
    return least_time(heading) + back;
  }

  void track(IdVector<Heading, std::uint8_t>& is_tracked) {
    for (const VertexId vertex : has_rule_.ids()) {
      if (has_rule_[vertex] != 0) go_on(vertex, no_id<VertexId>, before_any_junction);
    }
    IdVector<Heading, std::uint8_t> is_settled(is_tracked.size());
    // The first spur to reach a vertex goes on to all neighbours but the one that it came from. Later ones
    // are longer, so they only matter for that neighbour.
    IdVector<VertexId, VertexId> first_from(has_rule_.size(), no_id<VertexId>);
    while (!queue_.empty()) {
      const auto [detour, heading] = queue_.top();
      queue_.pop();
      if (std::exchange(is_settled[heading], 1) != 0) continue;
      is_tracked[heading] = 1;
      const VertexId vertex = head_of(edges_, heading);
      if (has_rule_[vertex] != 0) continue;
      const bool may_turn = !rules_.u_turns_need_junction || exits_.is_junction(vertex);
      const double so_far = may_turn ? std::max(detour, 0.0) : detour;
      const VertexId previous = tail_of(edges_, heading);
      if (first_from[vertex] == no_id<VertexId>) {
        go_on(vertex, first_from[vertex] = previous, so_far);
      } else if (first_from[vertex] != previous) {
        hubs_.for_each_between(vertex, first_from[vertex], [&](Heading exit) { extend(exit, so_far); });
      }
    }
  }

 private:
  // Otherwise a detour is the time from the spur's first junction to its tip and back.
  static constexpr double before_any_junction = -1;
  using Spur = std::pair<double, Heading>;

  void go_on(VertexId vertex, VertexId previous, double detour) {
    for (const Heading exit : exits_[vertex]) {
      if (head_of(edges_, exit) != previous) extend(exit, detour);
    }
  }

  void extend(Heading exit, double detour) {
    constexpr double rounding = 1 + 1e-6;
    const Duration further = round_trip(exit);
    const double longer = detour == before_any_junction ? detour : detour + further.value;
    if (further.is_finite() && longer <= rules_.u_turn.value * rounding) queue_.emplace(longer, exit);
  }

  const EdgeTable& edges_;
  const TurnRules& rules_;
  const Exits& exits_;
  const HubExits& hubs_;
  IdVector<VertexId, std::uint8_t> has_rule_;
  IdVector<ProfileId, double> least_factor_;  // empty unless the clock is followed
  std::priority_queue<Spur, std::vector<Spur>, std::greater<>> queue_;
};

}  // namespace

IdVector<Heading, std::uint8_t> tracked_headings(const Network& network, const TurnRules& rules,
                                                 const Exits& exits, const HubExits& hubs,
                                                 const SplitPurpose& purpose) {
  const EdgeTable& edges = network.edges.value();
  IdVector<Heading, std::uint8_t> is_tracked(2 * edges.size());
  for (const Turn& turn : rules.listed) {
    if (turn.cost > Cost{} || turn.time > Duration{}) is_tracked[turn.from] = 1;
  }
  for_each_sequence_step(rules, [&](Heading heading) { is_tracked[heading] = 1; });
  if (!rules.restricts_u_turns()) return is_tracked;

  SpurSearch spurs(network, rules, exits, hubs, purpose);
  if (purpose.scope == UTurnScope::near_rules) spurs.track(is_tracked);
  // Under the clock some searches price the other U-turns themselves. They are spared the odd cases: those
  // that are listed as free, those after a loop, and those at a hub.
  const bool is_timed = purpose.clock == Clock::followed && purpose.scope == UTurnScope::near_rules;
  for (const Turn& turn : rules.listed) {
    if (is_timed && tail_of(edges, turn.from) == head_of(edges, turn.to)) is_tracked[turn.from] = 1;
  }
  parallel_for<VertexId>(network.vertex_count, [&](VertexId vertex) {
    for (const Heading exit : exits[vertex]) {
      const VertexId head = head_of(edges, exit);
      const bool is_wanted = purpose.scope == UTurnScope::everywhere ||
                             (is_timed && (head == vertex || hubs.hub_at(head) != nullptr));
      // A spur that takes no time is no worse than none, so a search might return it.
      if (is_wanted ? spurs.round_trip(exit).is_finite()
                    : spurs.least_time(exit) == Duration{} && spurs.round_trip(exit) == Duration{})
        is_tracked[exit] = 1;
    }
  });
  return is_tracked;
}

}  // namespace pathmill
