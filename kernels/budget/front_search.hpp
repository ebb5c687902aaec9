// Every Pareto-optimal route between two ends, by rising cost.
//
// One label search for the whole front would keep every label whose best cost and best time are not beaten
// together, which is a hundred times what the front needs. So the front is cut into windows at routes of
// least blend, and each window has its own search, guided by the slope of its chord.
#pragma once

#include <vector>

#include "kernels/budget/label_setting.hpp"

namespace pathmill {

class FrontSearch {
 public:
  explicit FrontSearch(RouteCorridor& corridor)
      : corridor_(corridor), blend_search_(corridor), labels_(corridor) {}

  // If the allowance runs out, the routes are the cheap end of the front.
  std::vector<Route> solve(Ends ends, Totals fastest, Allowance& allowance);

 private:
  void search_window(Totals ceiling, Slope slope, Allowance& allowance);

  RouteCorridor& corridor_;
  BlendSearch blend_search_;
  LabelSetting labels_;
  std::vector<Piece> pieces_;
  std::vector<Route> front_;
  std::size_t path_bytes_ = 0;
};

}  // namespace pathmill
