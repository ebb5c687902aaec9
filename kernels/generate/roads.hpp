// Generates seeded road networks, for demos, tests and benchmarks.
#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/model/network.hpp"

namespace pathmill {

struct RoadShape {
  std::size_t vertex_count = 100'000;  // there are about three edges for each vertex
  bool has_unrelated_costs =
      false;  // a random cost for each edge, as with tolls or energy, and not its length
};

// A strongly connected, road-like network with coordinates, lengths in metres and times in seconds.
// Streets, avenues and motorways run on a jittered grid with dead ends and one-way streets. As on real roads,
// towns and regions meet at few crossings. Vertices are numbered row by row.
Network generate_roads(const RoadShape& shape, std::uint64_t seed);

}  // namespace pathmill
