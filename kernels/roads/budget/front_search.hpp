// Returns every Pareto-optimal route between two ends, by rising cost.
//
// One label search for the whole front would keep every label whose best cost and best time are not beaten
// together, which is a hundred times what the front needs. So the front is cut into windows at supported
// routes, those of least Lagrangian weight. Each window has its own search, guided by the multiplier of its
// chord.
//
// Source: the two-phase method, as in Raith and Ehrgott, "A comparison of solution strategies for biobjective
// shortest path problems".
#pragma once

#include <vector>

#include "kernels/roads/budget/label_setting.hpp"

namespace pathmill {

class FrontSearch {
 public:
  explicit FrontSearch(QueryGraph& graph) : graph_(graph), lagrangian_(graph), labels_(graph) {}

  // If the allowance runs out, the routes are the cheap end of the front.
  std::vector<Route> solve(Ends ends, Totals fastest, Allowance& allowance);

 private:
  void search_window(Totals ceiling, Multiplier multiplier, Allowance& allowance);

  QueryGraph& graph_;
  LagrangianSearch lagrangian_;
  LabelSetting labels_;
  std::vector<Subpath> subpaths_;
  std::vector<Route> front_;
  std::size_t path_bytes_ = 0;
};

}  // namespace pathmill
