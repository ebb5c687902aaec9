#include "kernels/roads/timed/model/timed_graph.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "kernels/model/support/parallel.hpp"

namespace pathmill::timed {
namespace {

// An arrival time that stands still on paper may fall by this much per unit of time through rounding.
constexpr double fifo_rounding = 1e-13;
constexpr std::size_t arc_sample_size = 4096;

double steepest_fall_of(std::span<const ProfilePoint> points, std::optional<Duration> period) {
  double steepest = 0;
  for (std::size_t i = 1; i < points.size(); ++i) {
    const double fall = points[i - 1].value - points[i].value;
    steepest = std::max(steepest, fall / (points[i].at - points[i - 1].at).value);
  }
  if (!period) return steepest;
  const Duration overnight = points.front().at + *period - points.back().at;
  return std::max(steepest, (points.back().value - points.front().value) / overnight.value);
}

ProfileId profile_of(const IdVector<RowId, ProfileId>& column, RowId row) {
  return column.empty() ? no_id<ProfileId> : column[row];
}

// Leaves out the largest hundredth, which may be prohibitive weights that no route uses.
double trimmed_mean(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  values.resize(values.size() - values.size() / 100);
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
  return mean > 0 ? std::clamp(mean, 1e-200, 1e200) : 1;
}

Totals usual_weights(const Network& network, std::span<const TimedArc> arcs) {
  std::vector<double> costs;
  std::vector<double> times;
  for (const TimedArc& arc : arcs) {
    times.push_back(arc.least_time().value);
    costs.push_back(arc.cost.value);
    if (arc.tolls == no_id<ProfileId>) continue;
    const std::span<const ProfilePoint> tolls = network.cost_profiles[arc.tolls];
    for (const ProfilePoint& toll : tolls)
      costs.back() += std::isfinite(toll.value) ? toll.value / static_cast<double>(tolls.size()) : 0;
  }
  return {{trimmed_mean(std::move(costs))}, {trimmed_mean(std::move(times))}};
}

}  // namespace

TimedGraph::TimedGraph(const Network& network, Topology topology)
    : network_(network),
      topology_(std::move(topology)),
      steepest_fall_(network.time_profiles.size()),
      least_factor_(steepest_fall_.size()) {
  parallel_for<ProfileId>(steepest_fall_.size(), [&](ProfileId profile) {
    steepest_fall_[profile] = steepest_fall_of(network.time_profiles[profile], network.period);
    const double least = std::ranges::min(network.time_profiles[profile], {}, &ProfilePoint::value).value;
    least_factor_[profile] = static_cast<std::uint16_t>(std::min(least * TimedArc::whole_factor, 65535.0));
  });
  arcs_.resize(topology_.arc_count());
  parallel_for<ArcId>(arcs_.size(),
                      [&](ArcId id) { arcs_[id] = arc_of(topology_.out.row[id], topology_.out.head[id]); });
  for (std::size_t index = 0; index < arcs_.size(); index += arcs_.size() / arc_sample_size + 1) {
    if (arcs_[id_at<ArcId>(index)].time.is_finite()) sample_.push_back(arcs_[id_at<ArcId>(index)]);
  }
  usual_ = usual_weights(network, sample_);
  for (const RowId row : network.edges->source.ids()) {
    const TimedArc arc = arc_of(row, no_id<VertexId>);
    has_profiles_ |= arc.has_profiles();
    non_fifo_edge_count_ += arc.is_fifo ? 0 : 1;
    const VertexId tail = network.edges->source[row];
    if (tail == network.edges->target[row] && network.vertices.is_passable(tail))
      loops_.emplace_back(tail, row);
  }
  std::sort(loops_.begin(), loops_.end());
  for (const auto& [vertex, row] : loops_) arcs_.push_back(arc_of(row, vertex));
  for (const ProfileTable* table : {&network.cost_profiles, &network.time_profiles}) {
    for (const ProfileId profile : IdRange<ProfileId>(table->size())) {
      first_change_ = std::min(first_change_, (*table)[profile].front().at);
      last_change_ = std::max(last_change_, (*table)[profile].back().at);
    }
  }
}

// The caller is one worker of many, so it starts no threads.
void TimedGraph::make_reversed_arcs() const {
  const std::scoped_lock lock(mutex_);
  if (has_reversed_arcs_) return;
  const Adjacency& in = topology_.in;
  reversed_arcs_.resize(in.head.size());
  for (const ArcId id : reversed_arcs_.ids()) reversed_arcs_[id] = arc_of(in.row[id], in.head[id]);
  has_reversed_arcs_ = true;
}

IdRange<ArcId> TimedGraph::loops_at(VertexId vertex) const {
  const auto first_from = [&](VertexId least) {
    const auto found = std::lower_bound(loops_.begin(), loops_.end(), std::pair{least, RowId{}});
    return id_at<ArcId>(topology_.arc_count() + static_cast<std::size_t>(found - loops_.begin()));
  };
  return {first_from(vertex), first_from(next_id(vertex))};
}

TimedArc TimedGraph::arc_of(RowId row, VertexId head) const {
  const EdgeTable& edges = *network_.edges;
  if (!edges.is_open(row))
    return {Cost::infinite(), Duration::infinite(), head, no_id<ProfileId>, no_id<ProfileId>, true};
  const Duration time = edges.time[row];
  const ProfileId factors = profile_of(edges.time_profile, row);
  const bool is_fifo =
      factors == no_id<ProfileId> || time.value * steepest_fall_[factors] <= 1 + fifo_rounding;
  return {edges.cost[row],
          time,
          head,
          profile_of(edges.cost_profile, row),
          factors,
          is_fifo,
          factors == no_id<ProfileId> ? TimedArc::whole_factor : least_factor_[factors]};
}

}  // namespace pathmill::timed
