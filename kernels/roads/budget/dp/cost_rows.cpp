#include "kernels/roads/budget/dp/cost_rows.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "kernels/roads/budget/dp/row_queue.hpp"

namespace pathmill {
namespace {

class CostRows {
 public:
  CostRows(const PrunedGraph& graph, const RowCosts& costs, Allowance& allowance)
      : graph_(graph),
        price_(graph.price_of_time.value / costs.scale.value),
        allowance_(allowance),
        steps_(costs.of_arc.size()),
        cells_(graph.size()),
        queue_(reduce_costs(costs.of_arc)) {}

  // No route within the budget costs fewer rows.
  double least_rows() const {
    return first_row_ + std::ceil(std::max(0.0, cells_[local_source].priced_rest - priced_budget()));
  }

  RowOutcome solve(double cap) {
    cap_ = cap;
    row_ = first_row_;
    most_priced_ = cap * (1 + rounding_margin) + priced_budget();
    offer(local_source, {});
    while (true) {
      while (!queue_.empty()) pass_on(queue_.pop());
      if (allowance_.is_halted()) return {std::nullopt, row_};
      if (cells_[local_target].best.time.is_finite()) return {trace(), row_};
      if (later_rows_.empty()) break;
      queue_.start_row();
      for (row_ = later_rows_.least_key(); later_rows_.has_tie();) {
        const Drop drop = later_rows_.pop();
        offer(graph_.arcs()[drop.arc].head, drop);
      }
    }
    for (const Drop& drop : drops_)
      cells_[drop.arc == no_id<ArcId> ? local_source : graph_.arcs()[drop.arc].head].best = {
          Duration::infinite()};
    drops_.clear();
    queue_.start_row();
    later_rows_.rewind();
    return {std::nullopt, cap + 1};
  }

 private:
  // A point at which r(v, i) drops: the arc that leads there, and the drop before it.
  struct Drop {
    Duration time;
    std::uint32_t before = 0;
    ArcId arc = no_id<ArcId>;
  };
  struct Cell {
    Drop best{Duration::infinite()};
    double priced_rest = 0;  // the least that the way to the target adds to row + price * time
    bool is_open = false;    // improved in this row, and not passed on yet
  };

  double priced_budget() const { return price_ * graph_.budget.value * (1 + 2 * rounding_margin); }

  RowQueue reduce_costs(const IdVector<ArcId, double>& costs) {
    DistanceSearch rest;
    graph_.measure_by(costs, rest);
    first_row_ = rest.distance(local_source);
    for (const ArcId arc : costs.ids()) {
      const double ahead = rest.distance(graph_.arcs()[arc].head) + costs[arc];
      steps_[arc] = std::isinf(ahead) ? ahead : ahead - rest.distance(graph_.arcs()[arc].tail);
    }
    if (!std::isfinite(priced_budget())) price_ = 0;
    graph_.measure_to_target(rest, [&](double priced, ArcId arc, LocalVertex /*tail*/) {
      return priced + steps_[arc] + price_ * graph_.totals[arc].time.value;
    });
    for (const LocalVertex vertex : cells_.ids())
      cells_[vertex].priced_rest = rest.distance(vertex) * (1 - rounding_margin);
    return RowQueue(order_along_zeros(graph_, steps_));
  }

  bool improves(LocalVertex vertex, Duration time, double row) const {
    const Cell& cell = cells_[vertex];
    return time < cell.best.time && time <= graph_.latest[vertex] &&
           row + price_ * time.value + cell.priced_rest <= most_priced_;
  }

  void offer(LocalVertex vertex, const Drop& drop) {
    if (!improves(vertex, drop.time, row_)) return;
    cells_[vertex].best = drop;
    cells_[vertex].is_open = true;
    queue_.push(vertex, drop.time);
  }

  void pass_on(LocalVertex tail) {
    const std::size_t bytes =
        (2 * drops_.size() + 6 * later_rows_.size()) * sizeof(Drop) + 2 * graph_.bytes();
    if (!cells_[tail].is_open || !allowance_.spend(1 + graph_.leaving(tail).size()) ||
        !allowance_.may_hold(drops_.size() < ~0U ? bytes : ~std::size_t{0}))
      return;
    cells_[tail].is_open = false;
    drops_.push_back(cells_[tail].best);
    for (const ArcId arc : graph_.leaving(tail)) {
      const LocalVertex head = graph_.arcs()[arc].head;
      const Drop drop{drops_.back().time + graph_.totals[arc].time,
                      static_cast<std::uint32_t>(drops_.size() - 1), arc};
      const double row = row_ + steps_[arc];
      if (row == row_ && steps_[arc] == 0) {
        offer(head, drop);
      } else if (row <= cap_ && improves(head, drop.time, row)) {
        later_rows_.push(row, drop);
      }
    }
  }

  Route trace() const {
    std::vector<ArcId> path;
    for (Drop drop = cells_[local_target].best; drop.arc != no_id<ArcId>; drop = drops_[drop.before])
      path.push_back(drop.arc);
    std::reverse(path.begin(), path.end());
    return graph_.route_along(path);
  }

  const PrunedGraph& graph_;
  double price_;  // of time, in rows
  Allowance& allowance_;
  IdVector<ArcId, double> steps_;  // how many rows an arc leads on
  IdVector<LocalVertex, Cell> cells_;
  double first_row_ = 0;
  RowQueue queue_;
  double cap_ = 0;
  double most_priced_ = 0;  // row + price * time of a route within the cap and the budget
  double row_ = 0;
  std::vector<Drop> drops_;
  RadixQueue<Drop> later_rows_;
};

}  // namespace

double RowCosts::of_route(std::span<const ArcId> route) const {
  double rows = route.empty() ? Cost::infinite().value : 0;
  for (const ArcId arc : route) rows += of_arc[arc];
  return rows;
}

// The entries multiply with the distance of the cap from the Lagrangian bound. So lower caps are tried first,
// each twice as far from it as the one before.
RowOutcome solve_by_rows(const PrunedGraph& graph, const RowCosts& costs, double cap, Allowance& allowance) {
  if (!allowance.spend(graph.arcs().size())) return {};
  CostRows table(graph, costs, allowance);
  const double least = table.least_rows();
  const double highest = std::min(cap, costs.of_route(graph.known_route));
  double proved = least;
  for (double share = 1.0 / 16; share <= 1; share *= 2) {
    const double trial = share < 1 ? least + std::floor((highest - least) * share) : highest;
    if (!(trial >= proved) && share < 1) continue;
    if (trial < least) break;
    RowOutcome outcome = table.solve(trial);
    if (outcome.route) return outcome;
    proved = std::max(proved, outcome.rows);
    if (allowance.is_halted()) break;
  }
  return {std::nullopt, proved};
}

BudgetFinding solve_exact_dp(const PrunedGraph& graph, const BudgetQuestion& question, Allowance& allowance) {
  RowCosts costs{Cost{1}, {}};
  for (const Totals& totals : graph.totals) costs.of_arc.push_back(totals.cost.value);
  const double cap = std::floor(question.fastest.cost.value / (1 + question.epsilon));
  RowOutcome outcome = solve_by_rows(graph, costs, cap, allowance);
  return {std::move(outcome.route), std::min(Cost{outcome.rows}, question.fastest.cost),
          !allowance.is_halted()};
}

}  // namespace pathmill
