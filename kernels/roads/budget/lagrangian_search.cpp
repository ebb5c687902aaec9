#include "kernels/roads/budget/lagrangian_search.hpp"

#include <utility>

#include "kernels/base/subgraph.hpp"

namespace pathmill {

bool LagrangianSearch::settle_next(Allowance& allowance) {
  const LocalVertex tail = tree_.settle_next();
  const IdRange<ArcId> arcs = graph_.leaving(tail);
  tree_.grow(graph_.size());
  const Length here = tree_.length(tail);
  for (const ArcId arc : arcs) {
    const LocalVertex head = graph_.arc(arc).head;
    const Length there = here + length_of(graph_.arc(arc).totals);
    if (tree_.improves(head, there)) tree_.reach(head, there, tail, arc, estimate(head));
  }
  return allowance.spend(2 + arcs.size() / 4) && allowance.may_hold(2 * graph_.bytes());
}

std::optional<Totals> LagrangianSearch::search(Allowance& allowance) {
  tree_.clear();
  tree_.grow(graph_.size());
  tree_.reach(local_source, {}, no_id<LocalVertex>, {});
  while (!tree_.is_settled(local_target)) {
    if (tree_.is_exhausted() || !settle_next(allowance)) return std::nullopt;
  }
  // Sums that are rounded must be the same as those of a label, which adds them up from the source.
  std::vector<Totals> steps;
  tree_.trace_back(local_target, [&](ArcId arc) { steps.push_back(graph_.arc(arc).totals); });
  Totals totals;
  for (; !steps.empty(); steps.pop_back()) totals = totals + steps.back();
  return totals;
}

std::optional<Totals> LagrangianSearch::find(Multiplier multiplier, Allowance& allowance) {
  multiplier_ = multiplier;
  is_by_time_ = false;
  mix_ = graph_.multipliers().mix_for(multiplier);
  return search(allowance);
}

std::optional<Totals> LagrangianSearch::find_fastest(Allowance& allowance) {
  is_by_time_ = true;
  mix_ = {{time_lane, time_lane}, {0.5, 0.5}};
  return search(allowance);
}

void LagrangianSearch::stack_subpaths(std::vector<Subpath>& stack) const {
  stack.clear();
  tree_.trace_back(local_target, [&](ArcId arc) { stack.push_back(graph_.arc(arc).subpath); });
}

bool LagrangianSearch::expand_to(double limit, Allowance& allowance) {
  limit *= 1 + 2 * rounding_margin;
  while (!tree_.is_exhausted() && tree_.radius().first <= limit) {
    if (!settle_next(allowance)) return false;
  }
  measured_count_ = tree_.size();
  std::vector<Subgraph::Arc> arcs;
  std::vector<double> weights;
  for (const LocalVertex tail : IdRange<LocalVertex>(measured_count_)) {
    if (!tree_.is_settled(tail)) continue;
    for (const ArcId id : graph_.leaving(tail)) {
      const QueryArc& arc = graph_.arc(id);
      const double weight = multiplier_.weigh(arc.totals);
      if (behind(tail) + weight + estimate(arc.head) > limit) continue;
      arcs.push_back({tail, arc.head, 0});
      weights.push_back(weight);
    }
  }
  Subgraph(measured_count_, std::move(arcs))
      .measure_to_target(ahead_, [&](double rest, ArcId arc, LocalVertex tail) {
        const double further = rest + weights[index_of(arc)];
        if (tree_.length(tail).first + further > limit) return infinity;
        return further;
      });
  return allowance.spend(weights.size());
}

}  // namespace pathmill
