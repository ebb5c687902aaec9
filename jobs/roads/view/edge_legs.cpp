#include "jobs/roads/view/edge_legs.hpp"

#include <algorithm>
#include <memory>
#include <utility>

#include "kernels/roads/turns/derived_columns.hpp"

namespace pathmill {
namespace {

// Calls visit(row, heading) for each row of roads.with_all_edges() that drives past the point.
template <class Visit>
void for_each_drive(const DrivableNetwork& roads, const EdgePoint& point, const Visit& visit) {
  const Network& network = roads.with_all_edges();
  const EdgeTable& edges = network.plain().edges.value();
  if (roads.split() == nullptr) {
    for (const RowId road : point.rows) {
      if (!edges.is_open(road)) continue;
      visit(road, forward_on(road));
      if (!edges.directed) visit(road, backward_on(road));
    }
    return;
  }
  const Buckets& rows_of_road = roads.rows_by_road();
  for (const RowId road : point.rows) {
    for (auto item = rows_of_road.first[index_of(road)]; item < rows_of_road.first[index_of(road) + 1];
         ++item) {
      const RowId row{rows_of_road.items[item]};
      visit(row, heading_to(edges, road, network.junction_of(network.edges.value().target[row])));
    }
  }
}

}  // namespace

// A trip that starts along an edge has no past, like one that starts at the edge's tail.
std::vector<EdgeLeg> first_legs(const DrivableNetwork& roads, const EdgePoint& source) {
  const EdgeTable& rows = roads.with_all_edges().edges.value();
  const EdgeTable& edges = roads.with_all_edges().plain().edges.value();
  std::vector<EdgeLeg> legs;
  for_each_drive(roads, source, [&](RowId row, Heading heading) {
    const VertexId head = head_of(edges, heading);
    if (roads.split() != nullptr && rows.source[row] != tail_of(edges, heading)) return;
    legs.push_back({roads.split() != nullptr ? rows.target[row] : head, heading,
                    as_short_decimal(source.share_from(head))});
  });
  return legs;
}

std::vector<EdgeLeg> last_legs(const DrivableNetwork& roads, const EdgePoint& target) {
  const EdgeTable& rows = roads.with_all_edges().edges.value();
  const EdgeTable& edges = roads.with_all_edges().plain().edges.value();
  std::vector<EdgeLeg> legs;
  for_each_drive(roads, target, [&](RowId row, Heading heading) {
    const VertexId tail = tail_of(edges, heading);
    legs.push_back({roads.split() != nullptr ? rows.source[row] : tail, heading,
                    as_short_decimal(target.share_from(tail)), rows.cost[row] - edges.cost[row_of(heading)],
                    rows.time[row] - edges.time[row_of(heading)]});
  });
  return legs;
}

std::vector<EdgeLeg> direct_legs(const Network& plain, const EdgePoint& source, const EdgePoint& target) {
  const EdgeTable& edges = plain.edges.value();
  std::vector<EdgeLeg> legs;
  for (const RowId road : source.rows) {
    if (!edges.is_open(road) || std::find(target.rows.begin(), target.rows.end(), road) == target.rows.end())
      continue;
    const double ahead = target.share_from(edges.source[road]) - source.share_from(edges.source[road]);
    if (ahead > 0) legs.push_back({no_id<VertexId>, forward_on(road), as_short_decimal(ahead)});
    if (ahead < 0 && !edges.directed)
      legs.push_back({no_id<VertexId>, backward_on(road), as_short_decimal(-ahead)});
  }
  return legs;
}

SplitNetwork network_of_legs(const Network& plain, std::span<const EdgeLeg> legs) {
  const EdgeTable& edges = plain.edges.value();
  SplitNetwork parts;
  EdgeTable& rows = parts.network.edges.emplace();
  rows.source.resize(legs.size());
  rows.target.resize(legs.size());
  IdVector<RowId, RowId> roads;
  for (const EdgeLeg& leg : legs) {
    const RowId road = roads.emplace_back(leg.is_empty() ? no_id<RowId> : row_of(leg.heading));
    parts.share.push_back(leg.share);
    rows.cost.push_back(
        {leg.is_empty() ? 0 : as_short_decimal((edges.cost[road] * leg.share + leg.turn_cost).value)});
    rows.time.push_back(
        {leg.is_empty() ? 0 : as_short_decimal((edges.time[road] * leg.share + leg.turn_time).value)});
  }
  parts.network.derivation = std::make_shared<const Derivation>(Derivation{&plain, std::move(roads), {}, {}});
  derive_columns(parts);
  return parts;
}

}  // namespace pathmill
