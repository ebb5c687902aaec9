// The input and the result that all kernels for the restricted shortest path share.
#pragma once

#include <optional>

#include "kernels/model/route.hpp"

namespace pathmill {

// The cheapest route within `budget`, which the fastest route is known to meet.
struct BudgetQuestion {
  Ends ends;
  Duration budget;
  Totals fastest;
  double epsilon = 0;  // the share by which the cost may exceed the least
};

struct BudgetFinding {
  std::optional<Route> route;  // nothing if none better than the fastest was found
  Cost lower_bound;
  bool is_decided = false;  // the route is the best, or within epsilon of the bound
};

}  // namespace pathmill
