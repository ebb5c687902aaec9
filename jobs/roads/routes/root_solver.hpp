// Sends queries with a common end to the one-to-many kernels.
#pragma once

#include <optional>
#include <unordered_map>

#include "jobs/roads/routes/pair_solver.hpp"
#include "kernels/roads/budget/dt_graph.hpp"

namespace pathmill {

// Answers the queries of one kind that share their source, or their target, with one search from that root.
class RootSolver {
 public:
  RootSolver(const RouteStructures& structures, RouteAnswers& writer, PairSolver& pair_solver)
      : structures_(structures),
        writer_(writer),
        pair_solver_(pair_solver),
        from_root_(structures.topology, structures.weights) {}

  void solve(const Group& group, const Limits& limits, const TakeAnswers& take);

 private:
  VertexId far_end(const Query& query) const;
  Totals best_totals(const Query& query) const;
  Route best_route(const Query& query) const;
  bool needs_dt_graph(const Query& query) const;
  Answer answer_from_root(const Query& query, Kernel kernel, Halt halt);
  void add_goal(const Query& query);
  bool answer_from_tree(const Query& query, const Allowance& allowance, std::vector<Answer>& answers);

  const RouteStructures& structures_;
  RouteAnswers& writer_;
  PairSolver& pair_solver_;
  bool is_reversed_ = false;
  Dijkstra from_root_;
  std::optional<DtGraph> dt_graph_;
  std::vector<Goal> goals_;
  std::unordered_map<VertexId, std::size_t> goal_of_;
};

}  // namespace pathmill
