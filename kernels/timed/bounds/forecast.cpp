#include "kernels/timed/bounds/forecast.hpp"

namespace pathmill::timed {

Forecast make_forecast(const TimedGraph& graph, const Outlook& outlook, Hours hours,
                       LaneWorkspace& workspace) {
  const Network& network = graph.network();
  IdBuffer<ProfileId, double> toll(network.cost_profiles.size());
  IdBuffer<ProfileId, double> factor(network.time_profiles.size());
  parallel_for<ProfileId>(toll.size(),
                          [&](ProfileId id) { toll[id] = hours.least_toll(network.cost_profiles[id]); });
  parallel_for<ProfileId>(factor.size(),
                          [&](ProfileId id) { factor[id] = hours.least_factor(network.time_profiles[id]); });
  const auto weigh = [&](RowId row, Lanes& lanes) {
    TimedArc arc = graph.arc_of(row, no_id<VertexId>);
    if (arc.tolls != no_id<ProfileId>) arc.cost += Cost{toll[arc.tolls]};
    if (arc.factors != no_id<ProfileId>) arc.time = arc.time * factor[arc.factors];
    if (!arc.cost.is_finite() || !arc.time.is_finite()) return lanes.fill(Lanes::far);
    outlook.blends.weigh(arc.cost, arc.time, lanes);
  };
  return {std::move(hours), customise_lanes(outlook.hierarchy.value(), graph.topology(), weigh,
                                            outlook.instructions, workspace)};
}

ForecastBounds::ForecastBounds(const Outlook& outlook)
    : outlook_(outlook),
      forecast_(&outlook.forecasts.back()),
      to_target_(outlook.hierarchy.value(), forecast_->metric, outlook.instructions),
      from_source_(outlook.hierarchy.value(), forecast_->metric, outlook.instructions,
                   LaneDistances::Direction::from_anchor) {}

Instant ForecastBounds::aim(const Traffic& traffic, VertexId target, Instant horizon) {
  horizon_ = horizon;
  Instant until;
  for (const Forecast& forecast : outlook_.forecasts) {
    forecast_ = &forecast;
    until = traffic.to_local(forecast.hours.lasts_until(traffic.to_network(traffic.start())));
    if (until >= horizon) break;
  }
  to_target_.set_metric(forecast_->metric);
  to_target_.set_anchor(target);
  return until;
}

void ForecastBounds::set_source(VertexId source) {
  from_source_.set_metric(forecast_->metric);
  from_source_.set_anchor(source);
}

}  // namespace pathmill::timed
