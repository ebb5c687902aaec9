// Sends queries with several limits to the multi-resource search.
#pragma once

#include <map>
#include <memory>
#include <vector>

#include "jobs/roads/routes/route_answers.hpp"
#include "kernels/roads/limits/limit_search.hpp"

namespace pathmill {

// Answers the `budget` and `front` queries that limit more than the time.
class LimitSolver {
 public:
  LimitSolver(const RouteStructures& structures, RouteAnswers& writer, InstructionSet instructions)
      : structures_(structures), writer_(writer), instructions_(instructions) {}

  void solve(const Query& query, Kernel kernel, const Limits& limits, std::vector<Answer>& answers);

 private:
  LimitSearch& search_on(const LimitedColumns& columns, bool uses_core);
  Resources limits_in_ticks(const Query& query, const LimitedColumns& columns, Totals fastest) const;
  Answer answer_of(const Query& query, Kernel kernel, BudgetFinding finding, Halt halt);
  void solve_front(const Query& query, Kernel kernel, LimitSearch& search, Resources most,
                   Allowance& allowance, std::vector<Answer>& answers);

  const RouteStructures& structures_;
  RouteAnswers& writer_;
  InstructionSet instructions_;
  std::map<const LimitedColumns*, std::unique_ptr<LimitSearch>> on_cores_;
  const LimitedColumns* plain_columns_ = nullptr;  // a batch may have too many sets to keep a search for each
  std::unique_ptr<LimitSearch> plain_;
};

}  // namespace pathmill
