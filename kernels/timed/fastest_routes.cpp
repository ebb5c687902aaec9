#include "kernels/timed/fastest_routes.hpp"

namespace pathmill::timed {
namespace {

constexpr std::size_t targets_worth_sharing = 48;

Outcome outcome_at(const EarliestArrivals& search, VertexId target, bool is_settled) {
  if (search.arrival(target) == Instant::never()) return {std::nullopt, is_settled, Cost{}};
  return {search.schedule_to(target), is_settled, Cost{}};
}

}  // namespace

FastestRoutes::FastestRoutes(const TimedGraph& graph, const Outlook& outlook) : shared_(graph) {
  if (outlook.hierarchy) guided_.emplace(graph, outlook);
}

void FastestRoutes::start(const Traffic& traffic, VertexId source, std::size_t target_count) {
  traffic_ = &traffic;
  source_ = source;
  is_sharing_ = !guided_ || target_count >= targets_worth_sharing;
  shared_.start(traffic, source);
}

Outcome FastestRoutes::solve(VertexId target, Allowance& allowance) {
  if (!is_sharing_) return solve_guided(target, allowance);
  const bool is_settled = shared_.reach(target, allowance);
  return outcome_at(shared_, target, is_settled);
}

// A forecast only bounds the routes that end within its hours, and the arrival is not known yet. So guess it,
// and search again if the route found ends later: a forecast that holds until then settles the matter.
Outcome FastestRoutes::solve_guided(VertexId target, Allowance& allowance) {
  ForecastBounds& bounds = guided_->bounds;
  EarliestArrivals& search = guided_->search;
  const auto guide = [&](VertexId vertex) { return bounds.at(vertex).time_left(); };
  bounds.aim(*traffic_, target, Instant::never());
  for (Instant guess = traffic_->start() + bounds.at(source_).time_left() * usual_delay;;) {
    const Instant until = bounds.aim(*traffic_, target, guess);
    search.start(*traffic_, source_);
    const bool is_settled = search.reach(target, allowance, guide);
    guess = search.arrival(target);
    if (!is_settled || guess <= until) return outcome_at(search, target, is_settled);
  }
}

}  // namespace pathmill::timed
