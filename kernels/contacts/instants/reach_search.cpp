#include "kernels/contacts/instants/reach_search.hpp"

#include <algorithm>
#include <tuple>

namespace pathmill {
namespace {

constexpr std::uint64_t least_first_quota = 1 << 14;
constexpr std::uint64_t first_round_quota = 1 << 20;
constexpr std::uint64_t largest_quota = std::numeric_limits<std::uint64_t>::max();

}  // namespace

// In rounds of growing effort, so that one hard person does not use up what the others need.
void ReachSearch::settle_rest(ChainQuery query, const ReachGoal& goal, Allowance& allowance) {
  using Entry = ReachedTable::Entry;
  std::vector<Entry*> open;
  for (Entry& each : table_.entries()) {
    if (each.hops > 0 && !each.result.is_decided) open.push_back(&each);
  }
  std::uint64_t quota =
      std::clamp(goal.hard_effort / (2 * open.size() + 1), least_first_quota, first_round_quota);
  for (; !open.empty() && !allowance.is_halted(); quota = 8 * std::min(quota, largest_quota / 8)) {
    bool can_gain = false;
    for (Entry* each : open) {
      (goal.direction == TimeDirection::forward ? query.target : query.source) = each->person;
      with_quota(allowance, quota, [&](Allowance& part) {
        ChainResult& best = each->result;
        ChainResult next = finder_.between(query, goal.objective, goal.kernel, part, best.least_hops);
        if (next.kernel == goal.kernel) next.kernel = best.kernel;
        if (!next.is_decided && !best.chain.empty() &&
            (next.chain.empty() || (!table_.is_timed() && next.chain.size() > best.chain.size())))
          next.chain = std::move(best.chain);
        best = std::move(next);
        can_gain = can_gain || best.is_decided || part.spent() > quota;
      });
    }
    if (!can_gain) allowance.give_up();
    std::erase_if(open, [](const Entry* each) { return each->result.is_decided; });
  }
}

std::vector<Reached> ReachSearch::run(const ChainQuery& query, const ReachGoal& goal, Allowance& allowance) {
  table_.reset(goal.objective, goal.kernel, goal.wanted);
  const Hops unseen_hops = finder_.search_walks(query, goal.direction, table_, allowance);
  const bool has_seen_all = unseen_hops == endless_hops;
  with_quota(allowance, goal.hard_effort, [&](Allowance& part) { settle_rest(query, goal, part); });

  std::vector<Reached> rows;
  for (ReachedTable::Entry& each : table_.entries()) {
    ChainResult& result = each.result;
    if (each.hops == 0) result = {{}, has_seen_all, unseen_hops, goal.kernel};
    // A walk that the search did not come to might have arrived earlier.
    if (!has_seen_all && table_.is_timed() &&
        (goal.objective == ChainObjective::earliest_arrival || each.hops >= unseen_hops))
      result.is_decided = false;
    if (!result.is_decided || !result.chain.empty()) rows.push_back({each.person, std::move(result)});
  }
  const auto rank = [](const Reached& each) {
    return std::tuple(!each.result.is_decided, each.result.least_hops, each.person);
  };
  std::sort(rows.begin(), rows.end(), [&](const Reached& a, const Reached& b) { return rank(a) < rank(b); });
  if (!has_seen_all && !goal.wanted) rows.push_back({no_id<VertexId>, {{}, false, unseen_hops, goal.kernel}});
  return rows;
}

}  // namespace pathmill
