#include "kernels/base/master_problem.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/model/quantities.hpp"

namespace pathmill {
namespace {

constexpr double least_pivot = 1e-9;

// A dense simplex tableau for a minimum. The last row holds the reduced costs, and the last column the
// values.
class Tableau {
 public:
  Tableau(std::size_t constraints, std::size_t variables)
      : rows_(constraints + 1, std::vector<double>(variables + 1, 0)), basis_(constraints, variables) {}

  std::vector<double>& operator[](std::size_t row) { return rows_[row]; }
  std::vector<double>& costs() { return rows_.back(); }

  // For a variable that did not start in the basis.
  double value_of(std::size_t column) const {
    const auto row = std::find(basis_.begin(), basis_.end(), column);
    return row == basis_.end() ? 0
                               : std::max(0.0, rows_[static_cast<std::size_t>(row - basis_.begin())].back());
  }

  void pivot(std::size_t row, std::size_t column) {
    basis_[row] = column;
    const double divisor = rows_[row][column];
    for (double& cell : rows_[row]) cell /= divisor;
    for (std::size_t other = 0; other < rows_.size(); ++other) {
      const double factor = rows_[other][column];
      if (other == row || factor == 0) continue;
      for (std::size_t index = 0; index < rows_[row].size(); ++index)
        rows_[other][index] -= factor * rows_[row][index];
    }
  }

  // From a feasible basis. The number of pivots is capped, in case a degenerate one cycles.
  void minimise() {
    for (std::size_t step = 0; step < 50 * rows_.size(); ++step) {
      const auto entering = std::min_element(costs().begin(), costs().end() - 1);
      if (*entering > -1e-12) return;
      const auto column = static_cast<std::size_t>(entering - costs().begin());
      const auto ratio = [&](const std::vector<double>& row) {
        return row[column] > least_pivot ? row.back() / row[column] : Cost::infinite().value;
      };
      const auto leaving = std::min_element(
          rows_.begin(), rows_.end() - 1, [&](const auto& a, const auto& b) { return ratio(a) < ratio(b); });
      if (std::isinf(ratio(*leaving))) return;
      pivot(static_cast<std::size_t>(leaving - rows_.begin()), column);
    }
  }

 private:
  std::vector<std::vector<double>> rows_;
  std::vector<std::size_t> basis_;  // the variable that each row has been pivoted on
};

}  // namespace

MasterSolution solve_master_problem(std::span<const Resources> routes, const Resources& limits,
                                    double penalty) {
  std::vector<std::size_t> limited;
  for (std::size_t resource = time_resource; resource < limits.size(); ++resource) {
    if (std::isfinite(limits[resource])) limited.push_back(resource);
  }
  double cost_unit = 0;
  for (const Resources& route : routes) cost_unit = std::max(cost_unit, route[cost_resource]);
  if (cost_unit == 0) cost_unit = 1;
  const auto unit = [&](std::size_t resource) { return limits[resource] > 0 ? limits[resource] : 1; };

  // The variables are the share of each route, the excess over the limits, and each limit's slack.
  const std::size_t excess = routes.size();
  const std::size_t convexity = limited.size();
  Tableau tableau(limited.size() + 1, excess + 1 + limited.size());
  for (std::size_t route = 0; route < routes.size(); ++route) {
    for (std::size_t row = 0; row < limited.size(); ++row)
      tableau[row][route] = routes[route][limited[row]] / unit(limited[row]);
    tableau[convexity][route] = 1;
    tableau.costs()[route] = routes[route][cost_resource] / cost_unit;
  }
  for (std::size_t row = 0; row < limited.size(); ++row) {
    tableau[row][excess] = -1;
    tableau[row][excess + 1 + row] = 1;
    tableau[row].back() = limits[limited[row]] / unit(limited[row]);
  }
  tableau[convexity].back() = 1;
  tableau.costs()[excess] = penalty;

  tableau.pivot(convexity, routes.size() - 1);
  std::size_t worst = convexity;
  for (std::size_t row = 0; row < limited.size(); ++row) {
    if (tableau[row].back() < tableau[worst].back()) worst = row;
  }
  if (tableau[worst].back() < 0) tableau.pivot(worst, excess);
  tableau.minimise();

  MasterSolution solution{Resources(limits.size(), 0), tableau.costs()[excess] > least_pivot * penalty};
  solution.multipliers[cost_resource] = 1;
  for (std::size_t row = 0; row < limited.size(); ++row) {
    const double multiplier = tableau.costs()[excess + 1 + row] * cost_unit / unit(limited[row]);
    solution.multipliers[limited[row]] = multiplier > 0 && std::isfinite(multiplier) ? multiplier : 0;
  }
  for (std::size_t route = 0; route < routes.size(); ++route)
    solution.shares.push_back(tableau.value_of(route));
  return solution;
}

}  // namespace pathmill
