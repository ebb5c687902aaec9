#include "jobs/roads/view/turn_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace pathmill {

TurnCheck::TurnCheck(const Network& network)
    : network_(network), edges_(network.edges.value()), exits_(network) {
  if (!network.turns) return;
  for (const std::vector<Heading>& sequence : network.turns->banned_sequences)
    sequences_.emplace(sequence.front(), &sequence);
}

std::string TurnCheck::fault_of(const Answer& answer) const {
  if (answer.steps.size() != answer.hops)
    return fmt::format("the path has {} steps, not {}", answer.steps.size(), answer.hops);
  std::vector<Heading> route;
  VertexId here = answer.source;
  for (const auto [row, there] : answer.steps) {
    if (index_of(row) >= edges_.size())
      return fmt::format("step {} names row {}, which /edges does not have", route.size(), index_of(row));
    const Heading heading = heading_to(edges_, row, there);
    if (tail_of(edges_, heading) != here || head_of(edges_, heading) != there ||
        (edges_.directed && is_backward(heading)))
      return fmt::format("step {}: row {} does not join the path's vertices", route.size(), index_of(row));
    if (!edges_.is_open(row)) return fmt::format("step {}: row {} is closed", route.size(), index_of(row));
    if (!route.empty() && !network_.vertices.is_passable(here))
      return fmt::format("step {} passes a vertex with through = 0", route.size());
    route.push_back(heading);
    here = there;
  }
  if (here != answer.target) return "the path does not end at the target";
  const std::string fault = network_.turns ? broken_rule(*network_.turns, route) : "";
  return fault.empty() && answer.departures.empty() ? wrong_total(answer, route) : fault;
}

std::string TurnCheck::broken_rule(const TurnRules& rules, const std::vector<Heading>& route) const {
  const auto is_public = [&](Heading heading) {
    return rules.is_access_only.empty() || rules.is_access_only[row_of(heading)] == 0;
  };
  const auto first_public = std::find_if(route.begin(), route.end(), is_public);
  const auto after_public = std::find_if_not(first_public, route.end(), is_public);
  if (std::any_of(after_public, route.end(), is_public))
    return fmt::format("step {} drives through a road that is for access only", after_public - route.begin());
  for (auto step = route.begin(); step != route.end(); ++step) {
    const auto [first, last] = sequences_.equal_range(*step);
    for (auto entry = first; entry != last; ++entry) {
      const std::vector<Heading>& banned = *entry->second;
      if (std::mismatch(banned.begin(), banned.end(), step, route.end()).first == banned.end())
        return fmt::format("the steps from {} on are a banned sequence", step - route.begin());
    }
    if (step == route.begin()) continue;
    const bool lacks_room = rules.u_turns_need_junction &&
                            tail_of(edges_, step[-1]) == head_of(edges_, *step) &&
                            rules.find(step[-1], *step) == nullptr && !exits_.ends_at_turning_place(step[-1]);
    if (lacks_room || price_of_turn(network_, step[-1], *step).is_banned())
      return fmt::format("the turn before step {} is banned", step - route.begin());
  }
  return {};
}

std::string TurnCheck::wrong_total(const Answer& answer, const std::vector<Heading>& route) const {
  Cost cost;
  Duration time;
  for (std::size_t step = 0; step < route.size(); ++step) {
    const Turn turn = turn_before(network_, answer.steps, step);
    cost += turn.cost + edges_.cost[row_of(route[step])] * answer.share_of_step(step);
    time += turn.time + edges_.time[row_of(route[step])] * answer.share_of_step(step);
  }
  const auto differ = [](double a, double b) {
    return !(std::abs(a - b) <= 2 * duration_tolerance * std::max(a, b));
  };
  if (differ(cost.value, answer.cost.value))
    return fmt::format("the path costs {}, not {}", cost.value, answer.cost.value);
  if (differ(time.value, answer.time.value))
    return fmt::format("the path takes {}, not {}", time.value, answer.time.value);
  return {};
}

}  // namespace pathmill
