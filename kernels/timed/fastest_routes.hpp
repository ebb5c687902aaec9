// The earliest arrivals of the queries that share a source and a departure time.
// Many targets share one search. A few each get their own, steered by a forecast if there is one.
#pragma once

#include <optional>

#include "kernels/timed/bounds/forecast.hpp"
#include "kernels/timed/earliest_arrivals.hpp"

namespace pathmill::timed {

inline constexpr double usual_delay = 1.5;  // a generous guess at a fastest time over its bound for all hours

class FastestRoutes {
 public:
  FastestRoutes(const TimedGraph& graph, const Outlook& outlook);

  // The traffic must outlive the calls that follow.
  void start(const Traffic& traffic, VertexId source, std::size_t target_count);
  Outcome solve(VertexId target, Allowance& allowance);

  // For other searches to borrow between the calls above. Null without a hierarchy.
  ForecastBounds* forecast() { return guided_ ? &guided_->bounds : nullptr; }
  EarliestArrivals& shared_search() { return shared_; }

 private:
  struct Guided {
    Guided(const TimedGraph& graph, const Outlook& outlook) : bounds(outlook), search(graph) {}
    ForecastBounds bounds;
    EarliestArrivals search;
  };

  Outcome solve_guided(VertexId target, Allowance& allowance);

  EarliestArrivals shared_;
  std::optional<Guided> guided_;
  const Traffic* traffic_ = nullptr;
  VertexId source_{};
  bool is_sharing_ = true;
};

}  // namespace pathmill::timed
