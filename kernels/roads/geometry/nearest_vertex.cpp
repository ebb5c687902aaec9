#include "kernels/roads/geometry/nearest_vertex.hpp"

#include <array>
#include <cmath>
#include <nanoflann.hpp>

#include "kernels/roads/geometry/segment_tree.hpp"

namespace pathmill {
namespace {

std::vector<VertexId> usable_vertices(const Network& network, SnapUse use) {
  IdVector<VertexId, std::uint8_t> is_left(network.vertex_count, network.edges ? 0 : 1);
  IdVector<VertexId, std::uint8_t> is_entered = is_left;
  if (const auto& edges = network.edges) {
    for (const RowId row : edges->source.ids()) {
      if (!edges->is_open(row) || edges->source[row] == edges->target[row]) continue;
      is_left[edges->source[row]] = is_entered[edges->target[row]] = 1;
      if (!edges->directed) is_entered[edges->source[row]] = is_left[edges->target[row]] = 1;
    }
  }
  std::vector<VertexId> usable;
  for (const VertexId vertex : network.vertices.lon.ids()) {
    const bool is_placed = std::isfinite(network.vertices.lon[vertex] + network.vertices.lat[vertex]);
    if (is_placed && (use == SnapUse::arrival || is_left[vertex] != 0) &&
        (use == SnapUse::departure || is_entered[vertex] != 0)) {
      usable.push_back(vertex);
    }
  }
  return usable;
}

}  // namespace

struct NearestVertex::Tree {
  // The three functions are what nanoflann asks of a point set.
  struct Points {
    std::vector<std::array<double, 3>> positions;

    std::size_t kdtree_get_point_count() const { return positions.size(); }
    double kdtree_get_pt(std::size_t point, std::size_t axis) const { return positions[point][axis]; }
    template <class Box>
    bool kdtree_get_bbox(Box& /*box*/) const {
      return false;
    }
  };
  using Index = nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<double, Points>, Points, 3>;

  std::vector<VertexId> vertices;
  Points points;
  std::unique_ptr<Index> index;
};

NearestVertex::NearestVertex(const Network& network, SnapUse use) : tree_(std::make_unique<Tree>()) {
  tree_->vertices = usable_vertices(network, use);
  for (const VertexId vertex : tree_->vertices) {
    tree_->points.positions.push_back(
        on_unit_sphere(network.vertices.lon[vertex], network.vertices.lat[vertex]));
  }
  if (!tree_->vertices.empty()) tree_->index = std::make_unique<Tree::Index>(3, tree_->points);
}

NearestVertex::~NearestVertex() = default;

Snap NearestVertex::find(double lon, double lat) const {
  std::uint32_t nearest = 0;
  double squared_chord = 0;
  if (tree_->index == nullptr ||
      tree_->index->knnSearch(on_unit_sphere(lon, lat).data(), 1, &nearest, &squared_chord) == 0)
    return {};
  return {tree_->vertices[nearest], metres_of_chord(squared_chord)};
}

}  // namespace pathmill
