#include "io/queries/place_snapper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/tables/counts.hpp"
#include "io/tables/hasher.hpp"
#include "kernels/model/support/parallel.hpp"
#include "kernels/model/vocabulary.hpp"
#include "kernels/roads/geometry/nearest_vertex.hpp"
#include "kernels/roads/geometry/road_snapper.hpp"

namespace pathmill {

bool is_on_globe(LonLat point) { return std::abs(point.lon) <= 360 && std::abs(point.lat) <= 90; }

PlaceSnapper::PlaceSnapper(const Network& network, SnapOptions options)
    : network_(network), options_(options) {}

PlaceSnapper::~PlaceSnapper() = default;

template <class MetresTo>
void PlaceSnapper::count_far(std::span<const LonLat> coordinates, const std::vector<SnappedPlace>& places,
                             MetresTo metres_to) {
  constexpr std::size_t most_tried = 1000;
  for (std::size_t row = 0; row < places.size(); ++row) {
    const LonLat swapped{coordinates[row].lat, coordinates[row].lon};
    const double metres = is_on_globe(coordinates[row]) ? places[row].metres : INFINITY;
    if (std::isnan(swapped.lon) || !(metres > near_metres)) continue;
    if (std::isfinite(metres)) {
      ++far_.count;
      far_.most_metres = std::max(far_.most_metres, metres);
    }
    if (far_.tried_swapped == most_tried) continue;
    ++far_.tried_swapped;
    if (is_on_globe(swapped) && metres_to(swapped) <= std::min(metres / 10, 20 * near_metres))
      ++far_.near_if_swapped;
  }
}

std::vector<SnappedPlace> PlaceSnapper::snap_to_nearest(std::span<const LonLat> coordinates, SnapUse use) {
  const auto nearest = network_.memo.find_or_make(fmt::format("snap/nearest/{}", index_of(use)),
                                                  [&] { return NearestVertex(network_, use); });
  const auto find = [&](LonLat point) {
    const Snap found = is_on_globe(point) ? nearest->find(point.lon, point.lat) : Snap{};
    return SnappedPlace{found.vertex, found.vertex == no_id<VertexId> ? NAN : found.metres};
  };
  std::vector<SnappedPlace> places(coordinates.size());
  parallel_for(places.size(), [&](std::size_t row) {
    places[row] = find(coordinates[row]);
    if (places[row].metres > options_.most_metres.value_or(INFINITY)) places[row].place = no_id<VertexId>;
  });
  count_far(coordinates, places, [&](LonLat point) { return find(point).metres; });
  return places;
}

std::vector<SnappedPlace> PlaceSnapper::snap_to_roads(std::span<const LonLat> coordinates) {
  if (!roads_) {
    using Onto = RoadSnapper::Onto;
    const Onto onto = options_.mode == SnapMode::edge ? Onto::edges : Onto::vertices;
    roads_ = network_.memo.find_or_make(fmt::format("snap/{}", name_of(options_.mode)),
                                        [&] { return RoadSnapper(network_, onto); });
  }
  constexpr double least_default_metres = 10'000;
  const auto diagonal =
      network_.memo.find_or_make("snap/diagonal", [&] { return diagonal_metres(network_.vertices); });
  const double most = options_.most_metres.value_or(std::max(least_default_metres, *diagonal));
  const auto find = [&](LonLat point) {
    const auto hit = is_on_globe(point) ? roads_->find(point.lon, point.lat) : std::nullopt;
    return hit.value_or(RoadSnapper::Hit{.metres = NAN});
  };
  std::vector<RoadSnapper::Hit> hits(coordinates.size());
  parallel_for(hits.size(), [&](std::size_t row) { hits[row] = find(coordinates[row]); });
  std::vector<SnappedPlace> places;
  places.reserve(hits.size());
  for (const RoadSnapper::Hit& hit : hits) {
    SnappedPlace& snapped = places.emplace_back(SnappedPlace{no_id<VertexId>, hit.metres});
    if (!(hit.metres <= most)) continue;
    snapped.place = roads_->vertex_at(hit);
    if (snapped.place != no_id<VertexId>) continue;
    const auto [entry, is_new] = point_ids_.try_emplace(
        std::uint64_t{hit.number} << 32 | hit.steps, id_at<VertexId>(network_.vertex_count + points_.size()));
    if (is_new) points_.push_back(roads_->point_at(hit));
    snapped.place = entry->second;
  }
  count_far(coordinates, places, [&](LonLat point) { return find(point).metres; });
  return places;
}

std::vector<SnappedPlace> PlaceSnapper::snap(std::span<const LonLat> coordinates, SnapUse use) {
  return options_.mode == SnapMode::nearest ? snap_to_nearest(coordinates, use) : snap_to_roads(coordinates);
}

VertexId PlaceSnapper::vertex_near(VertexId place) const {
  const EdgePoint* point = point_at(place, network_.vertex_count, points_);
  return point != nullptr ? point->nearer_end() : place;
}

std::string PlaceSnapper::take_warning(const std::string& label) {
  const FarPoints far = std::exchange(far_, {});
  const std::string swap = "longitude and latitude look swapped, so check which column is which";
  const bool looks_swapped = 2 * far.near_if_swapped > far.tried_swapped;
  if (far.count == 0) return looks_swapped ? fmt::format("{}: {}", label, swap) : "";
  return fmt::format("{}: {} more than 1 km from where a trip can start or end, the farthest {:.1f} km{}",
                     label, counted(far.count, "point lies", "points lie"), far.most_metres / 1000,
                     looks_swapped ? "; " + swap : "");
}

void add_to_hash(Hasher& hasher, std::span<const EdgePoint> points) {
  for (const EdgePoint& point : points) {
    hasher.add(point.position);
    hasher.add(point.rows);
  }
}

}  // namespace pathmill
