#include "kernels/roads/timed/potentials/hierarchy_potentials.hpp"

#include "kernels/roads/timed/potentials/stored_metric.hpp"

namespace pathmill::timed {

Customisation customise_for(const TimedGraph& graph, const Preprocessing& preprocessing, Hours hours,
                            LaneWorkspace& workspace, ArrayStore* store) {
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
    preprocessing.lagrangian.weigh({arc.cost, arc.time}, lanes);
  };
  StoredMetric stored(store);
  stored.depends_on(toll);
  stored.depends_on(factor);
  const LagrangianLanes& lagrangian = preprocessing.lagrangian;
  for (std::size_t lane = 0; lane < lane_count; ++lane)
    stored.depends_on(std::array{lagrangian.unit(lane), lagrangian.multipliers().weigh(lane, {{0}, {1}})});
  return {std::move(hours), stored.find_or_build("hours", [&] {
            return customise_lanes(preprocessing.hierarchy.value(), graph.topology(), weigh,
                                   preprocessing.instructions, workspace);
          })};
}

HierarchyPotentials::HierarchyPotentials(const Preprocessing& preprocessing)
    : preprocessing_(preprocessing),
      customisation_(&preprocessing.customisations.back()),
      bound_(preprocessing.lagrangian, {}),
      to_target_(preprocessing.hierarchy.value(), customisation_->metric, preprocessing.instructions),
      from_source_(preprocessing.hierarchy.value(), customisation_->metric, preprocessing.instructions,
                   LaneDistances::Direction::from_anchor) {}

Instant HierarchyPotentials::choose(const Traffic& traffic, Instant horizon) {
  Instant until;
  for (const Customisation& customisation : preprocessing_.customisations) {
    customisation_ = &customisation;
    until = traffic.to_local(customisation.hours.lasts_until(traffic.to_network(traffic.start())));
    if (until >= horizon) break;
  }
  return until;
}

Instant HierarchyPotentials::aim(const Traffic& traffic, VertexId target, Instant horizon) {
  horizon_ = horizon;
  const Instant until = choose(traffic, horizon);
  to_target_.set_metric(customisation_->metric);
  to_target_.set_anchor(target);
  return until;
}

void HierarchyPotentials::aim_from(const Traffic& traffic, VertexId source, Instant horizon) {
  choose(traffic, horizon);
  set_source(source);
}

void HierarchyPotentials::set_source(VertexId source) {
  from_source_.set_metric(customisation_->metric);
  from_source_.set_anchor(source);
}

}  // namespace pathmill::timed
