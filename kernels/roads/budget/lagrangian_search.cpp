#include "kernels/roads/budget/lagrangian_search.hpp"

namespace pathmill {

double LagrangianSearch::estimate(CorridorVertex vertex) const {
  return mix_.bound(corridor_.potential(vertex));
}

bool LagrangianSearch::settle_next(Allowance& allowance) {
  const CorridorVertex vertex = queue_.pop().vertex;
  if (visits_[vertex].is_settled) return true;
  visits_[vertex].is_settled = true;
  const auto arcs = corridor_.arcs(vertex);
  visits_.resize(corridor_.size());
  const Visit here = visits_[vertex];
  for (const CorridorArc& arc : arcs) {
    const double weight = here.weight + multiplier_.weigh(arc.totals);
    Visit& there = visits_[arc.head];
    if (weight >= there.weight || there.is_settled) continue;
    there = {weight, here.totals + arc.totals, vertex, arc.subpath, false};
    queue_.push({weight + estimate(arc.head), arc.head});
  }
  return allowance.spend(2 + arcs.size() / 4) && allowance.may_hold(2 * corridor_.bytes());
}

std::optional<Totals> LagrangianSearch::find(Multiplier multiplier, Allowance& allowance) {
  multiplier_ = multiplier;
  mix_ = corridor_.multipliers().mix_for(multiplier);
  visits_.assign(corridor_.size(), {});
  visits_[RouteCorridor::source].weight = 0;
  queue_.clear();
  queue_.push({0, RouteCorridor::source});
  while (!visits_[RouteCorridor::target].is_settled) {
    if (queue_.empty() || !settle_next(allowance)) return std::nullopt;
  }
  return visits_[RouteCorridor::target].totals;
}

void LagrangianSearch::stack_subpaths(std::vector<Subpath>& stack) const {
  stack.clear();
  for (CorridorVertex vertex = RouteCorridor::target; vertex != RouteCorridor::source;
       vertex = visits_[vertex].parent)
    stack.push_back(visits_[vertex].subpath);
}

bool LagrangianSearch::expand_to(double limit, Allowance& allowance) {
  limit *= 1 + 2 * rounding_margin;
  while (!queue_.empty() && queue_.top().key <= limit) {
    if (!settle_next(allowance)) return false;
  }
  measure_ahead(limit);
  return allowance.spend(back_arcs_.size());
}

void LagrangianSearch::measure_ahead(double limit) {
  constexpr std::uint32_t end = ~0U;
  first_back_arc_.assign(visits_.size(), end);
  back_arcs_.clear();
  for (const CorridorVertex tail : visits_.ids()) {
    if (!visits_[tail].is_settled) continue;
    for (const CorridorArc& arc : corridor_.arcs(tail)) {
      const double weight = multiplier_.weigh(arc.totals);
      if (visits_[tail].weight + weight + estimate(arc.head) > limit) continue;
      back_arcs_.push_back({weight, tail, first_back_arc_[arc.head]});
      first_back_arc_[arc.head] = static_cast<std::uint32_t>(back_arcs_.size() - 1);
    }
  }
  ahead_.assign(visits_.size(), infinity);
  ahead_[RouteCorridor::target] = 0;
  back_queue_.push({0, RouteCorridor::target});
  while (!back_queue_.empty()) {
    const auto [weight, head] = back_queue_.pop();
    if (weight > ahead_[head]) continue;
    for (std::uint32_t next = first_back_arc_[head]; next != end; next = back_arcs_[next].next) {
      const BackArc& arc = back_arcs_[next];
      const double further = weight + arc.weight;
      if (further >= ahead_[arc.tail] || visits_[arc.tail].weight + further > limit) continue;
      ahead_[arc.tail] = further;
      back_queue_.push({further, arc.tail});
    }
  }
}

}  // namespace pathmill
