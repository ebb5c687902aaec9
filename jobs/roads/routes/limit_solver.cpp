#include "jobs/roads/routes/limit_solver.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "jobs/roads/view/edge_values.hpp"

namespace pathmill {

LimitSearch& LimitSolver::search_on(const LimitedColumns& columns, bool uses_core) {
  if (uses_core) {
    std::unique_ptr<LimitSearch>& search = on_cores_[&columns];
    if (!search) {
      search = std::make_unique<LimitSearch>(structures_.hierarchy.value(), columns.core.value(),
                                             structures_.weights, columns.ticks.size(), instructions_);
    }
    return *search;
  }
  if (plain_columns_ != &columns) {
    plain_ = std::make_unique<LimitSearch>(structures_.topology, structures_.weights, columns.ticks);
    plain_columns_ = &columns;
  }
  return *plain_;
}

Resources LimitSolver::limits_in_ticks(const Query& query, const LimitedColumns& columns,
                                       Totals fastest) const {
  Resources most(first_column_resource + columns.names.size(), Cost::infinite().value);
  const double budget = writer_.budget_of(query, fastest).value;
  if (budget < structures_.weights.summary().time.sum) most[time_resource] = budget;
  for (const Limit& limit : limits_of(query)) {
    const auto name = std::find(columns.names.begin(), columns.names.end(), limit.column);
    if (name == columns.names.end()) continue;
    const auto column = static_cast<std::size_t>(name - columns.names.begin());
    const TickScale& scale = columns.ticks[column].scale;
    most[first_column_resource + column] = scale.limit(limit.most * scale.ticks_per_unit);
  }
  return most;
}

Answer LimitSolver::answer_of(const Query& query, Kernel kernel, BudgetFinding finding, Halt halt) {
  if (!finding.route) {
    return finding.is_decided ? RouteAnswers::over_limit(query, kernel)
                              : writer_.undecided(query, kernel, finding.lower_bound, halt);
  }
  if (!finding.is_decided)
    return writer_.undecided(query, kernel, std::move(*finding.route), finding.lower_bound, halt);
  if (query.fields.number(Field::epsilon) > 0)
    return writer_.approximate(query, kernel, std::move(*finding.route), finding.lower_bound);
  return writer_.optimal(query, kernel, std::move(*finding.route));
}

// Each point is the cheapest route that is faster than the point before.
void LimitSolver::solve_front(const Query& query, Kernel kernel, LimitSearch& search, Resources most,
                              Allowance& allowance, std::vector<Answer>& answers) {
  const std::size_t first = answers.size();
  const bool has_whole_times = structures_.weights.summary().time.adds_exactly();
  std::size_t path_bytes = 0;
  while (most[time_resource] >= 0) {
    BudgetFinding finding =
        allowance.may_hold(path_bytes) ? search.solve(most, 0, allowance) : BudgetFinding{};
    if (finding.is_decided && !finding.route && answers.size() > first) break;
    const bool is_point = finding.is_decided && finding.route;
    if (is_point) {
      const double time = finding.route->totals.time.value;
      most[time_resource] = has_whole_times || time == 0 ? time - 1 : std::nextafter(time, 0.0);
      path_bytes += finding.route->rows.size() * bytes_per_answered_step;
    }
    answers.push_back(answer_of(query, kernel, std::move(finding), allowance.halt()));
    if (!is_point) break;
  }
  writer_.drop_rounding_twins(answers, first);
}

void LimitSolver::solve(const Query& query, Kernel kernel, const Limits& limits,
                        std::vector<Answer>& answers) {
  const ColumnNames names = limited_columns(query);
  const bool uses_core = kernel == Kernel::core_search;
  const LimitedColumns* columns = uses_core ? structures_.core_for(names) : &structures_.limited.at(names);
  if (columns == nullptr) return answers.push_back(RouteAnswers::without_hierarchy(query));
  if (query.source == query.target) return answers.push_back(writer_.optimal(query, kernel, {}));

  LimitSearch& search = search_on(*columns, uses_core);
  Allowance allowance(limits);
  const std::optional<Totals> fastest =
      search.start({query.source, structures_.topology.arrival(query.target)}, allowance);
  if (!fastest) return answers.push_back(RouteAnswers::without_route(query, kernel, allowance.halt()));
  if (fastest->time > writer_.budget_of(query, *fastest))
    return answers.push_back(writer_.too_late(query, kernel, *fastest));
  Resources most = limits_in_ticks(query, *columns, *fastest);
  if (query.kind == Kind::front)
    return solve_front(query, kernel, search, std::move(most), allowance, answers);
  BudgetFinding finding = search.solve(most, query.fields.number_or(Field::epsilon, 0), allowance);
  answers.push_back(answer_of(query, kernel, std::move(finding), allowance.halt()));
}

}  // namespace pathmill
