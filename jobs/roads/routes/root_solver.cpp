#include "jobs/roads/routes/root_solver.hpp"

#include <algorithm>

#include "jobs/roads/routes/route_planner.hpp"

namespace pathmill {
namespace {

// The planner expects a few million labels at most. Past this, the open queries are better off on their own.
constexpr std::uint64_t effort_before_splitting = 30'000'000;

Limits pooled_limits(Limits limits, const Group& group, const Topology& topology) {
  if (__builtin_mul_overflow(limits.effort, group.queries.size(), &limits.effort))
    limits.effort = Limits{}.effort;
  if (group.kernel == Kernel::dt_graph && group.queries.front().forced_kernel == Kernel::none) {
    limits.effort = std::min(limits.effort, effort_before_splitting + 100 * topology.vertex_count());
  }
  return limits;
}

}  // namespace

VertexId RootSolver::far_end(const Query& query) const {
  return is_reversed_ ? query.source : structures_.topology.arrival(query.target);
}

Totals RootSolver::best_totals(const Query& query) const {
  return from_root_.length(far_end(query)).totals(objective_of(query.kind));
}

Route RootSolver::best_route(const Query& query) const {
  Route route = from_root_.route_to(far_end(query));
  if (is_reversed_) std::reverse(route.rows.begin(), route.rows.end());
  return route;
}

bool RootSolver::needs_dt_graph(const Query& query) const {
  if (query.source == query.target || !weighs_both(query.kind) || !from_root_.is_settled(far_end(query)))
    return false;
  const Totals fastest = best_totals(query);
  return fastest.time <= writer_.budget_of(query, fastest);
}

Answer RootSolver::answer_from_root(const Query& query, Kernel kernel, Halt halt) {
  if (query.source == query.target) return writer_.optimal(query, kernel, {});
  if (!from_root_.is_settled(far_end(query)))
    return RouteAnswers::without_route(query, kernel, from_root_.is_exhausted() ? Halt::none : halt);
  if (!weighs_both(query.kind)) return writer_.optimal(query, kernel, best_route(query));
  return writer_.too_late(query, kernel, best_totals(query));
}

void RootSolver::add_goal(const Query& query) {
  const Duration loosest = writer_.budget_of(query, best_totals(query));
  const Duration tightest = query.kind == Kind::front ? best_totals(query).time : loosest;
  const auto [found, is_new] = goal_of_.try_emplace(far_end(query), goals_.size());
  if (is_new) goals_.push_back({far_end(query), loosest, tightest});
  Goal& goal = goals_[found->second];
  goal.loosest = std::max(goal.loosest, loosest);
  goal.tightest = std::min(goal.tightest, tightest);
}

// Returns false, and adds nothing, if the query should be tried on its own.
bool RootSolver::answer_from_tree(const Query& query, const Allowance& allowance,
                                  std::vector<Answer>& answers) {
  const DtGraph& graph = dt_graph_.value();
  const std::size_t goal = goal_of_.at(far_end(query));
  const Totals fastest = best_totals(query);
  const auto last = graph.cheapest_within(
      goal, query.kind == Kind::front ? fastest.time : writer_.budget_of(query, fastest));
  const bool is_open = !last && allowance.is_halted();
  if (is_open && query.forced_kernel == Kernel::none && may_hand_over(allowance)) return false;
  const std::size_t first = answers.size();
  if (query.kind == Kind::front) {
    for (const DtGraph::LabelId label : graph.tree(goal)) {
      if (label == last) continue;
      if (Route route = graph.route(label); route.totals.time <= writer_.budget_of(query, fastest))
        answers.push_back(writer_.optimal(query, Kernel::dt_graph, std::move(route)));
    }
  }
  answers.push_back(
      is_open ? writer_.undecided(query, Kernel::dt_graph, best_route(query), graph.least_cost_to_come(),
                                  allowance.halt())
              : writer_.optimal(query, Kernel::dt_graph, last ? graph.route(*last) : best_route(query)));
  writer_.drop_rounding_twins(answers, first);
  return true;
}

void RootSolver::solve(const Group& group, const Limits& limits, const TakeAnswers& take) {
  const Topology& topology = structures_.topology;
  const Query& first = group.queries.front();
  is_reversed_ = is_rooted_at_target(group.queries);
  const VertexId root = is_reversed_ ? topology.arrival(first.target) : first.source;
  Allowance allowance(pooled_limits(limits, group, topology));
  from_root_.reset(is_reversed_ ? topology.in : topology.out, objective_of(first.kind));
  from_root_.add_source(root);
  for (const Query& query : group.queries) {
    if (query.source != query.target) from_root_.settle(far_end(query), allowance);
  }

  goals_.clear();
  goal_of_.clear();
  const Halt halt = allowance.halt();
  for (const Query& query : group.queries) {
    if (needs_dt_graph(query)) add_goal(query);
  }
  if (!goals_.empty()) {
    if (!dt_graph_) dt_graph_.emplace(topology, structures_.weights);
    dt_graph_->grow(root, is_reversed_, goals_, from_root_, allowance);
  }
  const Kernel single_kernel = structures_.serves_budgets() ? Kernel::core_search : Kernel::label_search;
  std::vector<Answer> answers;
  for (const Query& query : group.queries) {
    if (!needs_dt_graph(query)) {
      answers.push_back(answer_from_root(query, group.kernel, halt));
    } else if (!answer_from_tree(query, allowance, answers)) {
      pair_solver_.solve(query, single_kernel, limits, answers);
    }
    take(answers);
  }
}

}  // namespace pathmill
