#include "kernels/roads/timed/snapshots/snapshot_potentials.hpp"

#include "kernels/roads/timed/potentials/stored_metric.hpp"

namespace pathmill::timed {

LaneMetric customise_for(const TimedGraph& graph, const Hierarchy& hierarchy, const Progress& progress,
                         LaneScale scale, InstructionSet instructions, LaneWorkspace& workspace,
                         ArrayStore* store) {
  constexpr std::size_t profiles_per_chunk = 64;
  const Network& network = graph.network();
  IdBuffer<ProfileId, ProfileLevels> levels(network.time_profiles.size());
  parallel_chunks(levels.size(), profiles_per_chunk, [&](std::size_t first, std::size_t last) {
    for (const ProfileId id : IdRange(id_at<ProfileId>(first), id_at<ProfileId>(last)))
      levels[id] = progress.levels_of(network, id);
  });
  const auto weigh = [&](RowId row, Lanes& lanes) {
    const TimedArc arc = graph.arc_of(row, no_id<VertexId>);
    if (arc.factors == no_id<ProfileId>) return lanes.fill(scale.steps(progress.lengths_of(arc, nullptr)[0]));
    const PerLane lengths = progress.lengths_of(arc, &levels[arc.factors]);
    for (std::size_t lane = 0; lane < lane_count; ++lane) lanes.values[lane] = scale.steps(lengths[lane]);
  };
  StoredMetric stored(store);
  stored.depends_on(std::array{scale.steps_per_unit, Progress::step_length(graph).value});
  for (const PerLane& discount : progress.discounts()) stored.depends_on(discount);
  for (const ProfileLevels& level : levels) stored.depends_on(level.factor);
  return stored.find_or_build("snapshots", [&] {
    return customise_lanes(hierarchy, graph.topology(), weigh, instructions, workspace);
  });
}

Instant time_of_period(const Network& network, Instant time) {
  return network.period ? time - *network.period * std::floor(time.value / network.period->value) : time;
}

SnapshotPotentials::SnapshotPotentials(const Network& network, const Hierarchy& hierarchy,
                                       std::span<const Snapshots> snapshots, InstructionSet instructions,
                                       LaneDistances::Direction direction)
    : network_(network),
      snapshots_(snapshots),
      sense_(direction == LaneDistances::Direction::to_anchor ? 1 : -1),
      distances_(hierarchy, snapshots.front().metric, instructions, direction),
      chosen_(snapshots.data()) {}

void SnapshotPotentials::aim(const Traffic& traffic, VertexId root, VertexId goal) {
  const Instant start = time_of_period(network_, traffic.to_network(traffic.start()));
  chosen_ = snapshots_.data();
  for (const Snapshots& snapshots : snapshots_) chosen_ = snapshots.from <= start ? &snapshots : chosen_;
  distances_.set_metric(chosen_->metric);
  distances_.set_anchor(goal);

  const Progress& progress = chosen_->progress;
  offset_ = progress.offset_of(traffic);
  PerLane lengths;
  for (std::size_t lane = 0; lane < lane_count; ++lane)
    lengths[lane] = chosen_->scale.weight(distances_.at(root)[lane]);
  end_ = Instant{sense_ * traffic.start().value} +
         progress.least_time(traffic.start().value + offset_, sense_, lengths);
  const double end = sense_ * end_.value + offset_;
  at_end_ = progress.at(end);
  rounding_ = key_rounding * (std::abs(end) + std::abs(end_.value) + std::abs(traffic.start().value));
  for (std::size_t lane = 0; lane < lane_count; ++lane) {
    const double rate = progress.rate_at(end)[lane];
    per_length_[lane] = chosen_->scale.weight(1) / rate;
    per_progress_[lane] = sense_ / rate;
    rounding_ += key_rounding * std::abs(at_end_[lane]);
  }
}

}  // namespace pathmill::timed
