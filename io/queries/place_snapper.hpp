// Moves the coordinates of a batch or a matrix onto the network, as `--snap` and `--max-snap` say.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <unordered_map>
#include <vector>

#include "io/networks/named_network.hpp"
#include "kernels/model/edge_point.hpp"
#include "kernels/model/network.hpp"

namespace pathmill {

enum class SnapMode : std::uint8_t { vertex, edge, nearest };
inline constexpr auto snap_mode_names = std::to_array<std::string_view>({"vertex", "edge", "nearest"});
constexpr std::span<const std::string_view> names_of(SnapMode /*any*/) { return snap_mode_names; }

struct SnapOptions {
  SnapMode mode = SnapMode::vertex;
  std::optional<double> most_metres = {};
};

struct LonLat {
  double lon;
  double lat;
};

struct SnappedPlace {
  VertexId place;  // a vertex or a point along an edge; no_id if it is too far
  double metres;   // NaN if the network has no place to snap to
};

class RoadSnapper;
enum class SnapUse : std::uint8_t;

// Snaps all the coordinates of one job, so that its tables share their points along edges. It builds its
// search when the first coordinates come.
class PlaceSnapper {
 public:
  PlaceSnapper(const NamedNetwork& named, SnapOptions options);
  PlaceSnapper(const PlaceSnapper&) = delete;
  PlaceSnapper& operator=(const PlaceSnapper&) = delete;
  ~PlaceSnapper();

  // Coordinates that are NaN or off the globe give no_id and NaN. Only `nearest` heeds `use`.
  std::vector<SnappedPlace> snap(std::span<const LonLat> coordinates, SnapUse use);

  // The vertex that names a place in tables.
  VertexId vertex_near(VertexId place) const;
  const std::vector<EdgePoint>& points() const { return points_; }

  // About the points since the last call that lie far from the network. Empty if there are none.
  std::string take_warning(const std::string& label);

 private:
  std::shared_ptr<const RoadSnapper> snapper_for(SnapUse use) const;
  double most_metres() const;

  const Network& network_;
  const Polylines& lines_;
  SnapOptions options_;
  std::vector<EdgePoint> points_;
  std::unordered_map<std::uint64_t, VertexId> point_ids_;
  struct FarPoints {
    std::size_t count = 0;
    std::size_t swapped = 0;  // are near the network only with longitude and latitude exchanged
    double most_metres = 0;
  } far_;
};

bool is_on_globe(LonLat point);

class Hasher;
// Adds nothing if there are no points.
void add_to_hash(Hasher& hasher, std::span<const EdgePoint> points);

}  // namespace pathmill
