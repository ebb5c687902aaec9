#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "kernels/base/strong_components.hpp"
#include "kernels/model/support/random.hpp"
#include "kernels/roads/geometry/road_snapper.hpp"

namespace pathmill {
namespace {

double haversine_metres(double lon_a, double lat_a, double lon_b, double lat_b) {
  const double radians = std::numbers::pi / 180;
  const double half_chord = std::pow(std::sin((lat_a - lat_b) * radians / 2), 2) +
                            std::cos(lat_a * radians) * std::cos(lat_b * radians) *
                                std::pow(std::sin((lon_a - lon_b) * radians / 2), 2);
  return 2 * 6371008.8 * std::asin(std::sqrt(half_chord));
}

TEST(RoadSnapper, NearestMatchesAScanOfTheOpenEdges) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    Network network;
    network.vertex_count = 2 + random.below(80);
    EdgeTable edges;
    for (std::size_t vertex = 0; vertex < network.vertex_count; ++vertex) {
      network.vertices.lon.push_back(random.chance(0.1) ? std::nan("") : random.between(-180, 180));
      network.vertices.lat.push_back(random.between(-90, 90));
      edges.source.push_back(id_at<VertexId>(random.below(network.vertex_count)));
      edges.target.push_back(id_at<VertexId>((index_of(edges.source.back()) + 1) % network.vertex_count));
      edges.cost.push_back(random.chance(0.3) ? Cost::infinite() : Cost{1});
      edges.time.push_back({1});
    }
    network.edges = edges;
    for (const SnapUse use : {SnapUse::departure, SnapUse::arrival}) {
      const double lon = random.between(-180, 180);
      const double lat = random.between(-90, 90);
      struct {
        VertexId vertex = no_id<VertexId>;
        double metres = 1e9;
      } best;
      for (const RowId row : edges.source.ids()) {
        const VertexId end = use == SnapUse::departure ? edges.source[row] : edges.target[row];
        const double metres =
            haversine_metres(lon, lat, network.vertices.lon[end], network.vertices.lat[end]);
        if (edges.is_open(row) && metres < best.metres) best = {end, metres};
      }
      const RoadSnapper snapper(network, use);
      const auto found = snapper.find(lon, lat);
      ASSERT_EQ(found ? snapper.vertex_at(*found) : no_id<VertexId>, best.vertex) << "seed " << seed;
      ASSERT_TRUE(!found || std::abs(found->metres - best.metres) < 1e-3);
    }
  }
}

TEST(StrongComponents, MatchesTheTransitiveClosure) {
  for (std::uint64_t seed = 0; seed < 2000; ++seed) {
    Random random(seed);
    const std::size_t count = random.below(12);
    std::vector<std::uint32_t> first{0};
    std::vector<std::uint32_t> heads;
    std::vector<std::uint32_t> reaches(count);
    for (std::size_t tail = 0; tail < count; ++tail) {
      reaches[tail] = 1U << tail;
      for (std::size_t arcs = random.below(4); arcs > 0; --arcs) {
        heads.push_back(static_cast<std::uint32_t>(random.below(count)));
        reaches[tail] |= 1U << heads.back();
      }
      first.push_back(static_cast<std::uint32_t>(heads.size()));
    }
    for (std::size_t via = 0; via < count; ++via) {
      for (std::uint32_t& set : reaches) set |= (set >> via & 1) != 0 ? reaches[via] : 0;
    }
    std::ptrdiff_t largest = 0;
    for (const std::uint32_t set : reaches)
      largest = std::max(largest, std::count(reaches.begin(), reaches.end(), set));
    ASSERT_EQ(largest_strong_component(first, heads), static_cast<std::size_t>(largest)) << "seed " << seed;
  }
}

}  // namespace
}  // namespace pathmill
