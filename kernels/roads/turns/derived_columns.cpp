#include "kernels/roads/turns/derived_columns.hpp"

#include <utility>
#include <vector>

namespace pathmill {
namespace {

double share_of(const SplitNetwork& split, RowId row) { return split.share.empty() ? 1 : split.share[row]; }

IdVector<RowId, ProfileId> profiles_of_roads(const Network& network,
                                             const IdVector<RowId, ProfileId>& of_road) {
  IdVector<RowId, ProfileId> profiles(of_road.empty() ? 0 : network.edges.value().size());
  for (const RowId row : profiles.ids())
    profiles[row] = network.is_turn(row) ? no_id<ProfileId> : of_road[network.road_of(row)];
  return profiles;
}

}  // namespace

std::vector<double> derived_column(const SplitNetwork& split, std::span<const double> of_roads) {
  const Network& network = split.network;
  std::vector<double> numbers(network.edges.value().size());
  parallel_for<RowId>(numbers.size(), [&](RowId row) {
    if (network.is_turn(row)) return;
    const double whole = of_roads[index_of(network.road_of(row))];
    const double share = share_of(split, row);
    numbers[index_of(row)] = share == 1 ? whole : as_short_decimal(whole * share);
  });
  return numbers;
}

void derive_columns(SplitNetwork& split) {
  for (const Columns::Shared& column : split.network.plain().edges.value().columns) {
    if (!column->is_text())
      split.network.edges.value().columns.set(
          number_column(column->name, derived_column(split, column->numbers)));
  }
}

void derive_profiles(SplitNetwork& split) {
  Network& network = split.network;
  const Network& plain = network.plain();
  EdgeTable& edges = network.edges.value();
  network.period = plain.period;
  network.time_profiles = plain.time_profiles;
  network.cost_profiles = plain.cost_profiles;
  edges.time_profile = profiles_of_roads(network, plain.edges.value().time_profile);
  edges.cost_profile = profiles_of_roads(network, plain.edges.value().cost_profile);
  // A factor on the time suits any part of an edge, but a part pays only its share of a toll.
  ProfileTable& tolls = network.cost_profiles;
  for (const RowId row : edges.cost_profile.ids()) {
    if (edges.cost_profile[row] == no_id<ProfileId> || share_of(split, row) == 1) continue;
    for (const ProfilePoint& point : plain.cost_profiles[edges.cost_profile[row]])
      tolls.points.push_back({point.at, as_short_decimal(point.value * share_of(split, row))});
    edges.cost_profile[row] = id_at<ProfileId>(tolls.size());
    tolls.first_point.push_back(tolls.points.size());
  }
  if (plain.vertices.columns.empty()) return;
  std::vector<std::size_t> junctions;
  junctions.reserve(network.vertex_count);
  for (const VertexId junction : network.derivation->junction)
    junctions.push_back(index_of(junction) < plain.vertex_count ? index_of(junction) : no_row);
  network.vertices.columns = plain.vertices.columns.select_rows(junctions);
}

}  // namespace pathmill
