#include "kernels/roads/timed/core/path_traffic.hpp"

namespace pathmill::timed {

PathTraffic::PathTraffic(const TimedGraph& graph, const TimedCore* core) : graph_(graph), core_(core) {
  if (core == nullptr) return;
  least_factors_ = core->least_factors.data();
  varying_count_ = static_cast<std::uint32_t>(core->varying.size());
  step_count_ = static_cast<int>(core->grid().step_count);
  is_periodic_ = core->grid().is_periodic != 0;
  steps_per_unit_ = 1 / core->grid().step.value;
}

// The clocks of all traffics start with a period, if there is one.
void PathTraffic::follow(const Traffic& traffic) {
  traffic_ = &traffic;
  if (core_ == nullptr || is_periodic_) return;
  begin_ = traffic.to_local(core_->grid().begin);
  stretches_.fill({});
}

std::span<const ArcId> PathTraffic::arcs_of(PathId path) {
  if (path.is_varying() && !core_->listed_arcs(path).empty()) return core_->listed_arcs(path);
  unpacked_.clear();
  path.is_arc() ? unpacked_.push_back(path.arc()) : core_->unpack(path, unpacked_);
  return unpacked_;
}

[[gnu::always_inline]] inline const PathTraffic::Stretch& PathTraffic::stretch_at(const TimedArc& arc,
                                                                                  Instant time) {
  Stretch& stretch = stretches_[(index_of(arc.factors) & 255) + (arc.factors == no_id<ProfileId> ? 1 : 0)];
  if (stretch.profile != arc.factors || time < stretch.begin || time >= stretch.end) [[unlikely]] {
    if (arc.factors == no_id<ProfileId>) return stretch;
    const ProfileCursor cursor = traffic_->factors_at(arc, time);
    const double rise = cursor.last_value() - cursor.first_value();
    stretch = {arc.factors,          cursor.begin(),
               cursor.end(),         rise == 0 ? Instant{} : cursor.begin(),
               cursor.first_value(), rise == 0 ? 0 : rise / (cursor.end() - cursor.begin()).value};
  }
  return stretch;
}

Crossing PathTraffic::first_crossing(PathId path, Instant now) {
  if (path.is_arc()) return traffic_->first_crossing(graph_.arc(path.arc()), now);
  if (path.is_fixed()) return {now, now + core_->fixed[path.index()].time, core_->fixed[path.index()].cost};
  const std::span<const ArcId> arcs = arcs_of(path);
  for (const ArcId id : arcs) __builtin_prefetch(&graph_.arc(id));
  Crossing whole{now, now, Cost{}};
  for (const ArcId id : arcs) {
    const TimedArc& arc = graph_.arc(id);
    if (arc.tolls != no_id<ProfileId>) {
      const Crossing one = traffic_->first_crossing(arc, whole.arrive);
      whole = {now, one.arrive, whole.cost + one.cost};
      continue;
    }
    const Stretch& stretch = stretch_at(arc, whole.arrive);
    const double time = arc.time.value * stretch.first +
                        arc.time.value * stretch.slope * (whole.arrive - stretch.origin).value;
    whole = {now, whole.arrive + Duration{std::max(0.0, time)}, whole.cost + arc.cost};
  }
  return whole;
}

Crossing PathTraffic::last_crossing(PathId path, Instant latest) {
  if (path.is_fixed())
    return {latest - core_->fixed[path.index()].time, latest, core_->fixed[path.index()].cost};
  const std::span<const ArcId> arcs = arcs_of(path);
  for (const ArcId id : arcs) __builtin_prefetch(&graph_.arc(id));
  Crossing whole{latest, latest, Cost{}};
  for (auto id = arcs.rbegin(); id != arcs.rend(); ++id) {
    const Crossing one = traffic_->last_crossing(graph_.arc(*id), whole.leave);
    whole = {one.leave, latest, whole.cost + one.cost};
  }
  return whole;
}

}  // namespace pathmill::timed
