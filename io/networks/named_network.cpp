#include "io/networks/named_network.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/files/errors.hpp"
#include "io/networks/write_rules.hpp"
#include "io/networks/write_turns.hpp"
#include "io/tables/hasher.hpp"
#include "kernels/model/query.hpp"

namespace pathmill {
namespace {

// Adds nothing for a network without them.
void add_contact_limits(Hasher& hasher, const Network& network) {
  int position = 0;
  const auto add = [&](const auto& column) {
    ++position;
    if (column.empty()) return;
    hasher.add(position);
    hasher.add(column);
  };
  for_each_time_limit(network.vertices, [&](const char* /*name*/, const auto& column) { add(column); });
  add(network.vertices.immune);
  if (!network.contacts) return;
  add(network.contacts->end);
  if (network.contacts->open_end) hasher.add(position);
  if (network.contacts->repeats.count > 1) hasher.add(network.contacts->repeats.count);
}

}  // namespace

void compute_hashes(NamedNetwork& named) {
  const Network& network = named.network;
  Hasher hasher;
  hasher.add(network.vertex_count);
  const auto& through = network.vertices.through;
  if (std::find(through.begin(), through.end(), 0) != through.end()) hasher.add(through);
  const auto add_ends = [&](const auto& rows) {
    hasher.add(rows.directed);
    hasher.add(rows.source);
    hasher.add(rows.target);
  };
  if (network.edges) add_ends(*network.edges);
  named.shape_hash = hasher.hash();

  if (const auto& edges = network.edges) {
    hasher.add(edges->cost);
    hasher.add(edges->time);
    hasher.add(edges->cost_profile);
    hasher.add(edges->time_profile);
  }
  if (network.contacts) {
    add_ends(*network.contacts);
    hasher.add(network.contacts->time);
  }
  for (const ProfileTable* profiles : {&network.cost_profiles, &network.time_profiles}) {
    hasher.add(profiles->first_point);
    hasher.add(std::span(profiles->points));
  }
  hasher.add(network.period.value_or(Duration{}).value);
  hasher.add(network.vertices.max_wait);
  add_contact_limits(hasher, network);
  hasher.add(named.vertex_ids.column());
  if (network.turns) add_to_hash(hasher, *network.turns);
  if (network.rules) add_to_hash(hasher, *network.rules);
  if (named.is_from_osm) hasher.add(std::string_view("waits at stops"));
  named.hash = hasher.hash();
}

void refuse_overflowing_weights(const Network& network, const std::string& label) {
  if (!network.edges) return;
  const EdgeTable& edges = *network.edges;
  const auto greatest = [](const ProfileTable& profiles, double most) {
    for (const ProfilePoint& point : profiles.points) {
      if (std::isfinite(point.value)) most = std::max(most, point.value);
    }
    return most;
  };
  const double toll = greatest(network.cost_profiles, 0);
  const double factor = greatest(network.time_profiles, 1);
  Cost cost;
  Duration time;
  for (const RowId row : edges.cost.ids()) {
    if (!edges.is_open(row)) continue;
    const bool has_toll = !edges.cost_profile.empty() && edges.cost_profile[row] != no_id<ProfileId>;
    cost += edges.cost[row] + Cost{has_toll ? toll : 0};
    time += edges.time[row] * factor;
    if (cost.is_finite() && time.is_finite()) continue;
    throw InputError(
        fmt::format("{}: the sum of the {} overflows at edge row {}. Use a larger unit, and inf "
                    "for a closed edge.",
                    label, cost.is_finite() ? "times" : "costs", index_of(row)));
  }
}

void refuse_missing_weights(const NamedNetwork& named, const QueryTable& queries) {
  const bool lacks_time = !named.possible_times.empty() && named.network.time_profiles.size() == 0;
  if (!named.has_one_weight || (!lacks_time && named.possible_costs.empty())) return;
  const auto needs_it = [&](const Question& question) {
    if (question.family == Family::contacts || question.defect != Reason::none) return false;
    if (lacks_time) return question.kind != Kind::shortest;
    return question.kind != Kind::fastest && question.kind != Kind::reach && question.kind != Kind::latest;
  };
  if (std::none_of(queries.question.begin(), queries.question.end(), needs_it)) return;
  throw InputError(
      fmt::format("the queries ask about the edges' {0}, and the network has no column of that name, but "
                  "{1}; give --{0} NAME, "
                  "or --column {0}=_ if the one weight stands for both",
                  lacks_time ? "time" : "cost", lacks_time ? named.possible_times : named.possible_costs));
}

NamedNetwork with_counting_ids(Network network) {
  NamedNetwork named;
  named.vertex_ids = VertexIds::counting(network.vertex_count);
  named.network = std::move(network);
  compute_hashes(named);
  return named;
}

}  // namespace pathmill
