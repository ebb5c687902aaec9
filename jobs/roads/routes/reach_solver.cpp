#include "jobs/roads/routes/reach_solver.hpp"

#include <algorithm>
#include <cmath>

#include "jobs/roads/view/fringe.hpp"

namespace pathmill {

void ReachSolver::solve(const Query& query, const Limits& limits, std::vector<Answer>& answers) {
  const Topology& topology = structures_.topology;
  const bool is_backward = query.source == no_id<VertexId>;
  const VertexId root = is_backward ? query.target : query.source;
  const double budget = writer_.budget_of(query, {}).value;
  Allowance allowance(limits);
  search_.reset(is_backward ? topology.in : topology.out, Objective::time);
  search_.add_source(is_backward ? topology.arrival(root) : root);

  std::size_t bytes = 0;
  while (search_.radius().first <= budget && search_.may_continue(allowance)) {
    const VertexId settled = search_.settle_next();
    Query pair = query;
    VertexId& found = is_backward ? pair.source : pair.target;
    found = topology.original(settled);
    if (found == root || index_of(found) >= place_count_) continue;
    Route route = search_.route_to(settled);
    if (is_backward) std::reverse(route.rows.begin(), route.rows.end());
    Answer answer = writer_.optimal(pair, Kernel::dijkstra, std::move(route));
    const std::size_t size = 4 * sizeof answer + answer.steps.size() * 2 * bytes_per_answered_step;
    if (!allowance.spend(answer.hops / 4) || !allowance.may_hold(bytes += size)) break;
    answers.push_back(std::move(answer));
  }
  if (bytes > 0 && !allowance.is_halted()) return add_fringe(query, budget, answers.back());
  Answer& rest = answers.emplace_back(RouteAnswers::without_route(query, Kernel::dijkstra, allowance.halt()));
  if (!allowance.is_halted() && !search_.is_exhausted()) rest.reason = Reason::too_late;
  if (!allowance.is_halted()) add_fringe(query, budget, rest);
}

void ReachSolver::add_fringe(const Query& query, double budget, Answer& answer) const {
  Fringe fringe(roads_, query);
  if (!fringe.is_wanted()) return;
  const Topology& topology = structures_.topology;
  const Adjacency& arcs = query.runs_backward() ? topology.in : topology.out;
  for (const VertexId vertex : search_.reached()) {
    if (!search_.is_settled(vertex)) continue;
    const double left = budget - search_.length(vertex).first;
    for (const ArcId arc : arcs.arcs(vertex)) {
      const Duration time = structures_.weights.totals[arcs.row[arc]].time;
      fringe.add(arcs.row[arc], topology.original(vertex), topology.original(arcs.head[arc]),
                 !time.is_finite()    ? 0
                 : time.value <= left ? HUGE_VAL
                                      : left / time.value);
    }
  }
  fringe.write_to(answer);
}

}  // namespace pathmill
