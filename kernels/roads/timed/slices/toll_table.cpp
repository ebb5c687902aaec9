#include "kernels/roads/timed/slices/toll_table.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace pathmill::timed {
namespace {

// Leaves out the highest hundredth, which may be prohibitive tolls that no route pays.
Cost unit_for_tolls(const TimedGraph& graph) {
  std::vector<double> tolls;
  for (const TimedArc& arc : graph.sample()) {
    if (arc.tolls == no_id<ProfileId>) continue;
    double highest = 0;
    for (const ProfilePoint& point : graph.network().cost_profiles[arc.tolls])
      highest = std::max(highest, std::isfinite(point.value) ? point.value : 0);
    if (highest > 0) tolls.push_back(highest);
  }
  std::sort(tolls.begin(), tolls.end());
  const double high = tolls.empty() ? graph.usual().cost.value : tolls[tolls.size() * 99 / 100];
  return {std::ldexp(1.0, std::clamp(std::ilogb(high) - 13, -900, 900))};
}

}  // namespace

TollTable::TollTable(const TimedGraph& graph)
    : first_piece_(graph.network().cost_profiles.first_point),
      pieces_(graph.network().cost_profiles.points.size()),
      unit_(unit_for_tolls(graph)),
      is_periodic_(graph.network().period.has_value()),
      begin_(is_periodic_ || graph.first_change() > graph.last_change() ? Instant{} : graph.first_change()) {
  const Duration span = graph.network().period.value_or(graph.last_change() - begin_);
  ticks_per_unit_ = (last_tick + 1) / (span.value > 1e-200 && span.is_finite() ? span.value : 1);
  const auto tick_of = [&](Instant time) {
    return static_cast<std::int32_t>(std::min<double>((time - begin_).value * ticks_per_unit_, last_tick));
  };
  const ProfileTable& profiles = graph.network().cost_profiles;
  for (const ProfileId profile : IdRange<ProfileId>(profiles.size())) {
    const std::span<const ProfilePoint> points = profiles[profile];
    for (std::size_t point = 0; point < points.size(); ++point) {
      const std::int32_t first = point == 0 && !is_periodic_ ? 0 : tick_of(points[point].at);
      const std::int32_t last = point + 1 < points.size() ? tick_of(points[point + 1].at)
                                : is_periodic_            ? last_tick + 1 + tick_of(points[0].at)
                                                          : last_tick;
      const double toll = points[point].value;
      pieces_[first_piece_[index_of(profile)] + point] = {
          static_cast<std::uint16_t>(first), static_cast<std::uint16_t>(std::min(last - first, last_tick)),
          std::isfinite(toll) ? static_cast<std::uint16_t>(std::min(toll / unit_.value, 32767.0)) : closed};
    }
  }
}

}  // namespace pathmill::timed
