// Sends single source-target queries on base weights to their kernels.
#pragma once

#include <array>
#include <memory>
#include <optional>
#include <vector>

#include "jobs/adapter.hpp"
#include "jobs/roads/routes/route_answers.hpp"
#include "kernels/roads/budget/backward_finder.hpp"
#include "kernels/roads/budget/budget_search.hpp"
#include "kernels/roads/budget/dp/pruned_graph.hpp"
#include "kernels/roads/budget/front_search.hpp"

namespace pathmill {

// Answers one query at a time. Each search is set up when it is first needed.
class PairSolver {
 public:
  PairSolver(const RouteStructures& structures, RouteAnswers& writer, InstructionSet instructions)
      : structures_(structures), writer_(writer), instructions_(instructions) {}

  void solve(const Query& query, Kernel kernel, const Limits& limits, std::vector<Answer>& answers);
  // The same without the edges that `is_closed` names, for a row that can_be_guided().
  void solve_guest(const Query& query, Kernel kernel, RowFilter is_closed, const Limits& limits,
                   std::vector<Answer>& answers);

 private:
  struct Searches {
    explicit Searches(std::unique_ptr<SearchGraph> graph)
        : whole(std::move(graph)), local(*whole), budget(local), front(local) {}
    std::unique_ptr<SearchGraph> whole;
    QueryGraph local;
    BudgetSearch budget;
    FrontSearch front;
  };

  RouteFinder& finder(Objective objective, bool uses_hierarchy);
  BackwardFinder& backward_finder();
  std::optional<Route> route_if_easy(const Query& query, Ends ends, Limits limits);
  void solve_with(const Query& query, Kernel kernel, RouteFinder& best, const Limits& limits,
                  std::vector<Answer>& answers);
  Searches& searches(Kernel kernel);
  BudgetFinding run(Kernel kernel, const BudgetQuestion& question, Allowance& allowance);
  Answer solve_budget(const Query& query, Kernel kernel, const BudgetQuestion& question, RouteFinder& fastest,
                      const Limits& limits);
  void solve_front(const Query& query, Kernel kernel, const BudgetQuestion& question, RouteFinder& fastest,
                   const Limits& limits, std::vector<Answer>& answers);

  const RouteStructures& structures_;
  RouteAnswers& writer_;
  InstructionSet instructions_;
  std::array<std::unique_ptr<RouteFinder>, 4> finders_;
  std::unique_ptr<BackwardFinder> backward_finder_;
  std::unique_ptr<Searches> plain_searches_;
  std::unique_ptr<Searches> core_searches_;
  std::unique_ptr<GraphPruner> pruner_;
  std::unique_ptr<Searches> guided_searches_;
  GuidedGraph* guided_ = nullptr;  // their graph
  std::array<std::unique_ptr<RouteFinder>, 2> guided_finders_;
  bool is_guest_ = false;  // the query in hand
};

// Whether another kernel may take over a query that a limit has halted.
inline bool may_hand_over(const Allowance& allowance) {
  return allowance.halt() == Halt::effort ||
         (allowance.halt() == Halt::memory && allowance.limits().is_last_try);
}

}  // namespace pathmill
