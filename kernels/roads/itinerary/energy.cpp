#include "kernels/roads/itinerary/energy.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <deque>
#include <utility>

#include "kernels/model/turn_rules.hpp"

namespace pathmill::itinerary {
namespace {

// Any cycle among the edges that last lowered the levels gains energy.
std::vector<RowId> cycle_among(const EdgeTable& edges, const IdVector<VertexId, RowId>& lowered_by) {
  IdVector<VertexId, VertexId> walked_from(lowered_by.size(), no_id<VertexId>);
  for (const VertexId start : lowered_by.ids()) {
    VertexId vertex = start;
    for (; walked_from[vertex] == no_id<VertexId> && lowered_by[vertex] != no_id<RowId>;
         vertex = edges.source[lowered_by[vertex]])
      walked_from[vertex] = start;
    if (walked_from[vertex] != start) continue;
    std::vector<RowId> cycle{lowered_by[vertex]};
    while (edges.source[cycle.back()] != vertex) cycle.push_back(lowered_by[edges.source[cycle.back()]]);
    std::reverse(cycle.begin(), cycle.end());
    return cycle;
  }
  return {};
}

}  // namespace

EnergyLevels energy_levels(const Network& network, std::span<const double> energy) {
  const EdgeTable& edges = network.edges.value();
  EnergyLevels result{IdVector<VertexId, double>(network.vertex_count, 0.0)};
  const auto energy_of = [&](RowId row) {
    return std::isnan(energy[index_of(row)]) ? 0 : energy[index_of(row)];
  };
  std::deque<VertexId> queue;
  IdVector<VertexId, std::uint8_t> is_queued(network.vertex_count);
  const auto enqueue = [&](VertexId vertex) {
    if (std::exchange(is_queued[vertex], 1) == 0) queue.push_back(vertex);
  };
  for (const RowId row : edges.source.ids()) {
    if (!edges.is_open(row) || energy_of(row) >= 0) continue;
    if (!edges.directed) return {{}, {row}};
    enqueue(edges.source[row]);
  }
  if (queue.empty()) return result;

  const Exits exits(network);
  IdVector<VertexId, RowId> lowered_by(network.vertex_count, no_id<RowId>);
  for (std::size_t turn = 1; !queue.empty(); ++turn, queue.pop_front()) {
    const VertexId tail = queue.front();
    is_queued[tail] = 0;
    for (const Heading heading : exits[tail]) {
      const RowId row = row_of(heading);
      const double level = result.level[tail] + energy_of(row);
      // Decimals that cancel on paper may leave a trace.
      const double rounding = 1e-12 * (std::abs(result.level[tail]) + std::abs(energy_of(row)));
      if (!edges.is_open(row) || !(level < result.level[edges.target[row]] - rounding)) continue;
      result.level[edges.target[row]] = level;
      lowered_by[edges.target[row]] = row;
      enqueue(edges.target[row]);
    }
    if (turn % network.vertex_count != 0) continue;
    result.gaining_cycle = cycle_among(edges, lowered_by);
    if (!result.gaining_cycle.empty()) break;
  }
  return result;
}

}  // namespace pathmill::itinerary
