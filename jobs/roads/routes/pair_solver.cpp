#include "jobs/roads/routes/pair_solver.hpp"

#include <algorithm>
#include <optional>

#include "jobs/roads/routes/route_planner.hpp"
#include "kernels/base/two_way_dijkstra.hpp"
#include "kernels/roads/budget/core_graph.hpp"
#include "kernels/roads/budget/dp/cost_rows.hpp"
#include "kernels/roads/budget/dp/fptas.hpp"
#include "kernels/roads/budget/guided_finder.hpp"
#include "kernels/roads/budget/plain_graph.hpp"
#include "kernels/roads/hierarchy/tree_search.hpp"

namespace pathmill {
namespace {

// A label search that takes more than this has exploded: ordinary ones need a few operations for each vertex.
std::uint64_t effort_before_handover(const Topology& topology) {
  return 2'000'000 + 100 * topology.vertex_count();
}

Limits after_spending(Limits limits, const Allowance& allowance) {
  limits.effort -= std::min(limits.effort, allowance.spent());
  return limits;
}

void merge_findings(BudgetFinding& kept, BudgetFinding other) {
  if (other.route && (!kept.route || other.route->totals < kept.route->totals))
    kept.route = std::move(other.route);
  kept.lower_bound = std::max(kept.lower_bound, other.lower_bound);
  kept.is_decided = other.is_decided;
}

}  // namespace

RouteFinder& PairSolver::finder(Objective objective, bool uses_hierarchy) {
  std::unique_ptr<RouteFinder>& found = finders_[2 * index_of(objective) + (uses_hierarchy ? 1 : 0)];
  if (found) return *found;
  if (uses_hierarchy) {
    found = std::make_unique<TreeSearch>(structures_.exact(objective));
  } else {
    found = std::make_unique<TwoWayDijkstra>(structures_.topology, structures_.weights, objective);
  }
  return *found;
}

BackwardFinder& PairSolver::backward_finder() {
  if (!backward_finder_)
    backward_finder_ = std::make_unique<BackwardFinder>(structures_.topology, structures_.weights);
  return *backward_finder_;
}

PairSolver::Searches& PairSolver::searches(Kernel kernel) {
  const RouteStructures& all = structures_;
  if (kernel == Kernel::core_search) {
    if (!core_searches_) {
      core_searches_ = std::make_unique<Searches>(
          std::make_unique<CoreGraph>(all.hierarchy.value(), all.core.value(), all.core_arcs.value(),
                                      all.lagrangian.value(), instructions_));
    }
    return *core_searches_;
  }
  if (!plain_searches_) {
    plain_searches_ = std::make_unique<Searches>(
        std::make_unique<PlainGraph>(all.topology, all.weights, backward_finder()));
  }
  return *plain_searches_;
}

BudgetFinding PairSolver::run(Kernel kernel, const BudgetQuestion& question, Allowance& allowance) {
  if (is_guest_) {
    // The best route of the whole network is also the guest's, unless it uses a closed edge.
    BudgetFinding unfiltered = searches(Kernel::core_search).budget.solve(question, allowance);
    if (!unfiltered.route || guided_->is_open(*unfiltered.route)) return unfiltered;
    BudgetFinding finding = guided_searches_->budget.solve(question, allowance);
    finding.lower_bound = std::max(finding.lower_bound, unfiltered.lower_bound);
    return finding;
  }
  if (kernel != Kernel::exact_dp && kernel != Kernel::fptas)
    return searches(kernel).budget.solve(question, allowance);
  if (!pruner_) pruner_ = std::make_unique<GraphPruner>(structures_.topology, structures_.weights);
  const std::optional<PrunedGraph> graph = pruner_->prune(question, allowance);
  if (!graph) return {};
  return kernel == Kernel::fptas ? solve_fptas(*graph, question.epsilon, allowance)
                                 : solve_exact_dp(*graph, question, allowance);
}

Answer PairSolver::solve_budget(const Query& query, Kernel kernel, const BudgetQuestion& question,
                                RouteFinder& fastest, const Limits& limits) {
  const bool has_fallback = question.epsilon > 0 && query.forced_kernel == Kernel::none;
  Limits first_limits = limits;
  if (has_fallback)
    first_limits.effort = std::min(limits.effort, effort_before_handover(structures_.topology));
  Allowance allowance(first_limits);
  BudgetFinding finding = run(kernel, question, allowance);
  if (!finding.is_decided && has_fallback && may_hand_over(allowance) && allowance.spent() < limits.effort) {
    kernel = Kernel::fptas;
    allowance = Allowance(after_spending(limits, allowance));
    merge_findings(finding, run(kernel, question, allowance));
  }
  Route route = finding.route && !(question.fastest < finding.route->totals) ? std::move(*finding.route)
                                                                             : fastest.route();
  if (!finding.is_decided)
    return writer_.undecided(query, kernel, std::move(route), finding.lower_bound, allowance.halt());
  if (question.epsilon > 0) return writer_.approximate(query, kernel, std::move(route), finding.lower_bound);
  return writer_.optimal(query, kernel, std::move(route));
}

void PairSolver::solve_front(const Query& query, Kernel kernel, const BudgetQuestion& question,
                             RouteFinder& fastest, const Limits& limits, std::vector<Answer>& answers) {
  Allowance allowance(limits);
  const std::size_t first = answers.size();
  Cost last_cost;
  Searches& all = is_guest_ ? *guided_searches_ : searches(kernel);
  for (Route& route : all.front.solve(question.ends, question.fastest, allowance)) {
    last_cost = route.totals.cost;
    if (route.totals.time <= question.budget)
      answers.push_back(writer_.optimal(query, kernel, std::move(route)));
  }
  writer_.drop_rounding_twins(answers, first);
  if (allowance.is_halted())
    answers.push_back(writer_.undecided(query, kernel, fastest.route(), last_cost, allowance.halt()));
}

void PairSolver::solve(const Query& query, Kernel kernel, const Limits& limits,
                       std::vector<Answer>& answers) {
  const bool uses_hierarchy = kernel == Kernel::hierarchy || kernel == Kernel::core_search;
  if (uses_hierarchy && !structures_.hierarchy)
    return answers.push_back(RouteAnswers::without_hierarchy(query));
  is_guest_ = false;
  const bool is_backward = !uses_hierarchy && weighs_both(query.kind);
  solve_with(query, kernel,
             is_backward ? backward_finder() : finder(objective_of(query.kind), uses_hierarchy), limits,
             answers);
}

void PairSolver::solve_guest(const Query& query, Kernel kernel, RowFilter is_closed, const Limits& limits,
                             std::vector<Answer>& answers) {
  if (!guided_searches_) {
    auto graph = std::make_unique<GuidedGraph>(structures_.topology, structures_.weights,
                                               *structures_.guiding_bounds, instructions_);
    guided_ = graph.get();
    guided_searches_ = std::make_unique<Searches>(std::move(graph));
  }
  guided_->close(std::move(is_closed));
  is_guest_ = true;
  const Objective objective = objective_of(query.kind);
  std::unique_ptr<RouteFinder>& best = guided_finders_[index_of(objective)];
  if (!best)
    best =
        std::make_unique<GuidedFinder>(finder(objective, true), objective, *guided_, guided_searches_->local);
  solve_with(query, kernel, *best, limits, answers);
}

// Most exact rows with a fixed budget are decided without their fastest route, which is a sixth of the work.
std::optional<Route> PairSolver::route_if_easy(const Query& query, Ends ends, Limits limits) {
  if (query.kind != Kind::budget || query.fields.has(Field::slack) ||
      query.fields.number_or(Field::epsilon, 0) > 0)
    return std::nullopt;
  const Duration budget = writer_.budget_of(query, {});
  if (!budget.is_finite()) return std::nullopt;
  limits.effort = std::min(limits.effort, effort_before_handover(structures_.topology));
  Allowance allowance(limits);
  return searches(Kernel::core_search).budget.solve_if_easy(ends, budget, allowance);
}

// `best` finds the route of the row's own objective, or for a budget the fastest.
void PairSolver::solve_with(const Query& query, Kernel kernel, RouteFinder& best, const Limits& limits,
                            std::vector<Answer>& answers) {
  if (query.source == query.target) return answers.push_back(writer_.optimal(query, kernel, {}));
  const Ends ends{query.source, structures_.topology.arrival(query.target)};
  if (kernel == Kernel::core_search && !is_guest_) {
    if (std::optional<Route> route = route_if_easy(query, ends, limits))
      return answers.push_back(writer_.optimal(query, kernel, std::move(*route)));
  }
  Allowance allowance(limits);
  const std::optional<Totals> totals = best.find(ends, allowance);
  if (!totals) return answers.push_back(RouteAnswers::without_route(query, kernel, allowance.halt()));
  if (!weighs_both(query.kind)) return answers.push_back(writer_.optimal(query, kernel, best.route()));

  const BudgetQuestion question{ends, writer_.budget_of(query, *totals), *totals,
                                query.fields.number_or(Field::epsilon, 0)};
  if (totals->time > question.budget) return answers.push_back(writer_.too_late(query, kernel, *totals));
  if (query.kind == Kind::front)
    return solve_front(query, kernel, question, best, after_spending(limits, allowance), answers);
  answers.push_back(solve_budget(query, kernel, question, best, after_spending(limits, allowance)));
}

}  // namespace pathmill
