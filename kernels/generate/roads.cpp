#include "kernels/generate/roads.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

constexpr double block_metres = 150;
constexpr double metres_per_degree = 111'320;
constexpr double origin_lon = 8;
constexpr double origin_lat = 48;
constexpr double cos_origin_lat = 0.6691306;

bool is_avenue(std::size_t line) { return line % 16 == 0; }

double metres_per_second(std::size_t line) {
  return line % 128 == 0 ? 30 : line % 32 == 0 ? 20 : is_avenue(line) ? 15 : line % 4 == 0 ? 11 : 8;
}

// The border before grid line `line` is crossed by one line in so many. Larger regions have fewer crossings.
std::size_t crossing_spacing(std::size_t line) {
  return line % 1024 == 0 ? 32 : line % 256 == 0 ? 16 : line % 64 == 0 ? 8 : is_avenue(line) ? 4 : 1;
}

class RoadBuilder {
 public:
  RoadBuilder(const RoadShape& shape, std::uint64_t seed)
      : shape_(shape),
        width_(static_cast<std::size_t>(std::ceil(std::sqrt(static_cast<double>(shape.vertex_count))))),
        random_(seed) {}

  Network build() {
    network_.vertex_count = shape_.vertex_count;
    network_.edges.emplace();
    for (std::size_t vertex = 0; vertex < shape_.vertex_count; ++vertex) {
      const std::size_t x = vertex % width_;
      const std::size_t y = vertex / width_;
      network_.vertices.lon.push_back(origin_lon + jittered(x) / (metres_per_degree * cos_origin_lat));
      network_.vertices.lat.push_back(origin_lat + jittered(y) / metres_per_degree);
      // Every junction keeps a two-way street towards one of its town's two avenues.
      const bool is_tied_west = random_.chance(0.5);
      if (x > 0) consider_road(vertex - 1, vertex, y, x, is_tied_west);
      if (y > 0) consider_road(vertex - width_, vertex, x, y, !is_tied_west);
    }
    return std::move(network_);
  }

 private:
  double jittered(std::size_t line) {
    return (static_cast<double>(line) + random_.between(-0.35, 0.35)) * block_metres;
  }

  void consider_road(std::size_t from, std::size_t to, std::size_t along, std::size_t across, bool is_tie) {
    if (along % crossing_spacing(across) != 0) return;
    const bool is_needed = is_tie || is_avenue(along) || is_avenue(across);
    if (!is_needed && !random_.chance(0.55)) return;
    const bool is_one_way = !is_needed && random_.chance(0.2);
    if (is_one_way && random_.chance(0.5)) std::swap(from, to);

    const auto& vertices = network_.vertices;
    const auto a = id_at<VertexId>(from);
    const auto b = id_at<VertexId>(to);
    const double east = (vertices.lon[a] - vertices.lon[b]) * cos_origin_lat;
    const double north = vertices.lat[a] - vertices.lat[b];
    const double metres =
        std::sqrt(east * east + north * north) * metres_per_degree * random_.between(1, 1.25);
    const Duration time{std::ceil(metres / (metres_per_second(along) * random_.between(0.75, 1.1)))};
    add_edge(a, b, metres, time);
    if (!is_one_way) add_edge(b, a, metres, time);
  }

  void add_edge(VertexId source, VertexId target, double metres, Duration time) {
    EdgeTable& edges = *network_.edges;
    edges.source.push_back(source);
    edges.target.push_back(target);
    edges.cost.push_back(
        {std::round(shape_.has_unrelated_costs ? random_.between(0, 2 * block_metres) : metres)});
    edges.time.push_back(time);
  }

  RoadShape shape_;
  std::size_t width_;
  Random random_;
  Network network_;
};

}  // namespace

Network generate_roads(const RoadShape& shape, std::uint64_t seed) {
  return RoadBuilder(shape, seed).build();
}

}  // namespace pathmill
