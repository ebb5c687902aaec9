// The interface that the shortest-path searches share.
#pragma once

#include <optional>

#include "kernels/model/allowance.hpp"
#include "kernels/model/route.hpp"

namespace pathmill {

// Finds the best route under one objective. Its rows are worked out only on request.
class RouteFinder {
 public:
  virtual ~RouteFinder() = default;

  // Nothing if there is no route, or if the allowance ran out.
  virtual std::optional<Totals> find(Ends ends, Allowance& allowance) = 0;

  // The route that the last call found.
  virtual Route route() = 0;
};

}  // namespace pathmill
