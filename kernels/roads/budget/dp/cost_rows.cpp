#include "kernels/roads/budget/dp/cost_rows.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace pathmill {
namespace {

class CostRows {
 public:
  CostRows(const PrunedGraph& graph, const IdVector<ArcId, double>& cost, double cap, Allowance& allowance)
      : graph_(graph), cap_(cap), allowance_(allowance), step_(cost.size()), cells_(graph.size()) {
    const IdVector<VertexId, double> potential = tree_to_target(graph, cost).distance;
    for (const ArcId arc : cost.ids())
      step_[arc] = potential[graph.arcs[arc].head] + cost[arc] - potential[graph.arcs[arc].tail];
    is_acyclic_ = has_acyclic_zeros(graph, step_);
    row_ = potential[PrunedGraph::source];
  }

  RowOutcome solve() {
    if (!allowance_.spend(graph_.arcs.size()) || row_ > cap_) return {std::nullopt, row_};
    offer(PrunedGraph::source, {});
    while (true) {
      is_acyclic_ ? fill_row_in_topological_order() : fill_row_by_dijkstra();
      if (allowance_.is_halted()) return {std::nullopt, row_};
      if (cells_[PrunedGraph::target].best.time.is_finite()) return {trace(), row_};
      if (later_rows_.empty()) return {std::nullopt, cap_ + 1};
      const auto next = later_rows_.extract(later_rows_.begin());
      row_ = next.key();
      waiting_ -= next.mapped().size();
      for (const Drop& drop : next.mapped()) offer(graph_.arcs[drop.arc].head, drop);
    }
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
    bool is_open = false;  // improved in this row, and not passed on yet
    bool is_ordered = false;
  };

  bool improves(VertexId vertex, Duration time) const {
    return time < cells_[vertex].best.time && time <= graph_.latest[vertex];
  }

  void offer(VertexId vertex, const Drop& drop) {
    if (!improves(vertex, drop.time)) return;
    cells_[vertex].best = drop;
    cells_[vertex].is_open = true;
    is_acyclic_ ? seeds_.push_back(vertex) : queue_.push({drop.time.value, vertex});
  }

  void pass_on(VertexId tail) {
    constexpr std::size_t bytes_per_row = 96;
    const std::size_t bytes = 2 * (drops_.size() + waiting_) * sizeof(Drop) +
                              later_rows_.size() * bytes_per_row + 2 * graph_.bytes();
    if (!cells_[tail].is_open || !allowance_.spend(1 + graph_.leaving(tail).size()) ||
        !allowance_.may_hold(drops_.size() < ~0U ? bytes : ~std::size_t{0}))
      return;
    cells_[tail].is_open = false;
    drops_.push_back(cells_[tail].best);
    for (const ArcId arc : graph_.leaving(tail)) {
      const Drop drop{drops_.back().time + graph_.arcs[arc].totals.time,
                      static_cast<std::uint32_t>(drops_.size() - 1), arc};
      if (step_[arc] == 0) {
        offer(graph_.arcs[arc].head, drop);
      } else if (row_ + step_[arc] <= cap_ && improves(graph_.arcs[arc].head, drop.time)) {
        later_rows_[row_ + step_[arc]].push_back(drop);
        ++waiting_;
      }
    }
  }

  void fill_row_by_dijkstra() {
    while (!queue_.empty()) pass_on(queue_.pop().second);
  }

  // A depth-first search from the row's entries finishes them in reverse topological order.
  void fill_row_in_topological_order() {
    for (const VertexId seed : seeds_) {
      if (!std::exchange(cells_[seed].is_ordered, true)) stack_.emplace_back(seed, graph_.first[seed]);
      while (!stack_.empty()) {
        const VertexId tail = stack_.back().first;
        const ArcId arc = std::exchange(stack_.back().second, next_id(stack_.back().second));
        if (arc == graph_.first[next_id(tail)]) {
          order_.push_back(tail);
          stack_.pop_back();
        } else if (const VertexId head = graph_.arcs[arc].head;
                   step_[arc] == 0 && !std::exchange(cells_[head].is_ordered, true)) {
          stack_.emplace_back(head, graph_.first[head]);
        }
      }
    }
    if (!allowance_.spend(order_.size())) return;
    for (; !order_.empty(); order_.pop_back()) {
      cells_[order_.back()].is_ordered = false;
      pass_on(order_.back());
    }
    seeds_.clear();
  }

  Route trace() const {
    std::vector<ArcId> path;
    for (Drop drop = cells_[PrunedGraph::target].best; drop.arc != no_id<ArcId>; drop = drops_[drop.before])
      path.push_back(drop.arc);
    std::reverse(path.begin(), path.end());
    return graph_.route_along(path);
  }

  const PrunedGraph& graph_;
  double cap_;
  Allowance& allowance_;
  IdVector<ArcId, double> step_;  // how many rows an arc leads on
  bool is_acyclic_ = false;
  double row_ = 0;
  IdVector<VertexId, Cell> cells_;
  std::vector<Drop> drops_;
  std::map<double, std::vector<Drop>> later_rows_;
  std::size_t waiting_ = 0;
  Heap<std::pair<double, VertexId>> queue_;
  std::vector<VertexId> seeds_;
  std::vector<VertexId> order_;
  std::vector<std::pair<VertexId, ArcId>> stack_;
};

}  // namespace

RowOutcome solve_by_rows(const PrunedGraph& graph, const IdVector<ArcId, double>& cost, double cap,
                         Allowance& allowance) {
  return CostRows(graph, cost, cap, allowance).solve();
}

BudgetFinding solve_exact_dp(const PrunedGraph& graph, const BudgetQuestion& question, Allowance& allowance) {
  IdVector<ArcId, double> cost;
  for (const PrunedGraph::Arc& arc : graph.arcs) cost.push_back(arc.totals.cost.value);
  const double cap = std::floor(question.fastest.cost.value / (1 + question.epsilon));
  RowOutcome outcome = solve_by_rows(graph, cost, cap, allowance);
  return {std::move(outcome.route), std::min(Cost{outcome.rows}, question.fastest.cost),
          !allowance.is_halted()};
}

}  // namespace pathmill
