#include "kernels/budget/dp/cost_rows.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

namespace pathmill {
namespace {

class CostRows {
 public:
  CostRows(const Strip& strip, const IdVector<ArcId, double>& cost, double cap, Allowance& allowance)
      : strip_(strip), cap_(cap), allowance_(allowance), step_(cost.size()), cells_(strip.size()) {
    const IdVector<VertexId, double> to_go = tree_to_target(strip, cost).distance;
    for (const ArcId arc : cost.ids())
      step_[arc] = to_go[strip.arcs[arc].head] + cost[arc] - to_go[strip.arcs[arc].tail];
    is_acyclic_ = has_acyclic_zeros(strip, step_);
    row_ = to_go[Strip::source];
  }

  RowOutcome solve() {
    if (!allowance_.spend(strip_.arcs.size()) || row_ > cap_) return {std::nullopt, row_};
    offer(Strip::source, {});
    while (true) {
      is_acyclic_ ? fill_row_in_topological_order() : fill_row_by_dijkstra();
      if (allowance_.is_halted()) return {std::nullopt, row_};
      if (cells_[Strip::target].best.time.is_finite()) return {trace(), row_};
      if (later_rows_.empty()) return {std::nullopt, cap_ + 1};
      const auto next = later_rows_.extract(later_rows_.begin());
      row_ = next.key();
      waiting_ -= next.mapped().size();
      for (const Drop& drop : next.mapped()) offer(strip_.arcs[drop.arc].head, drop);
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
    return time < cells_[vertex].best.time && time <= strip_.latest[vertex];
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
                              later_rows_.size() * bytes_per_row + 2 * strip_.bytes();
    if (!cells_[tail].is_open || !allowance_.spend(4) ||
        !allowance_.may_hold(drops_.size() < ~0U ? bytes : ~std::size_t{0}))
      return;
    cells_[tail].is_open = false;
    drops_.push_back(cells_[tail].best);
    for (const ArcId arc : strip_.leaving(tail)) {
      const Drop drop{drops_.back().time + strip_.arcs[arc].totals.time,
                      static_cast<std::uint32_t>(drops_.size() - 1), arc};
      if (step_[arc] == 0) {
        offer(strip_.arcs[arc].head, drop);
      } else if (row_ + step_[arc] <= cap_ && improves(strip_.arcs[arc].head, drop.time)) {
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
      if (!std::exchange(cells_[seed].is_ordered, true)) stack_.emplace_back(seed, strip_.first[seed]);
      while (!stack_.empty()) {
        const VertexId tail = stack_.back().first;
        const ArcId arc = std::exchange(stack_.back().second, next_id(stack_.back().second));
        if (arc == strip_.first[next_id(tail)]) {
          order_.push_back(tail);
          stack_.pop_back();
        } else if (const VertexId head = strip_.arcs[arc].head;
                   step_[arc] == 0 && !std::exchange(cells_[head].is_ordered, true)) {
          stack_.emplace_back(head, strip_.first[head]);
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
    for (Drop drop = cells_[Strip::target].best; drop.arc != no_id<ArcId>; drop = drops_[drop.before])
      path.push_back(drop.arc);
    std::reverse(path.begin(), path.end());
    return strip_.route_along(path);
  }

  const Strip& strip_;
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

RowOutcome solve_by_rows(const Strip& strip, const IdVector<ArcId, double>& cost, double cap,
                         Allowance& allowance) {
  return CostRows(strip, cost, cap, allowance).solve();
}

BudgetFinding solve_exact_dp(const Strip& strip, const BudgetQuestion& question, Allowance& allowance) {
  IdVector<ArcId, double> cost;
  for (const Strip::Arc& arc : strip.arcs) cost.push_back(arc.totals.cost.value);
  const double cap = std::floor(question.fastest.cost.value / (1 + question.epsilon));
  RowOutcome outcome = solve_by_rows(strip, cost, cap, allowance);
  return {std::move(outcome.route), std::min(Cost{outcome.rows}, question.fastest.cost),
          !allowance.is_halted()};
}

}  // namespace pathmill
