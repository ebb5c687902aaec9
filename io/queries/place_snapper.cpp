#include "io/queries/place_snapper.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/tables/counts.hpp"
#include "io/tables/hasher.hpp"
#include "kernels/model/support/parallel.hpp"
#include "kernels/model/vocabulary.hpp"
#include "kernels/roads/geometry/road_snapper.hpp"

namespace pathmill {
namespace {

constexpr double least_default_metres = 10'000;  // of --max-snap

}  // namespace

bool is_on_globe(LonLat point) { return std::abs(point.lon) <= 360 && std::abs(point.lat) <= 90; }

PlaceSnapper::PlaceSnapper(const NamedNetwork& named, SnapOptions options)
    : network_(named.network), lines_(named.lines), options_(options) {}

PlaceSnapper::~PlaceSnapper() = default;

std::shared_ptr<const RoadSnapper> PlaceSnapper::snapper_for(SnapUse use) const {
  if (options_.mode == SnapMode::nearest) {
    return network_.memo.find_or_make(fmt::format("snap/nearest/{}", index_of(use)),
                                      [&] { return RoadSnapper(network_, use); });
  }
  using Onto = RoadSnapper::Onto;
  const Onto onto = options_.mode == SnapMode::edge ? Onto::edges : Onto::vertices;
  return network_.memo.find_or_make(fmt::format("snap/{}", name_of(options_.mode)),
                                    [&] { return RoadSnapper(network_, onto, lines_); });
}

double PlaceSnapper::most_metres() const {
  if (options_.most_metres) return *options_.most_metres;
  if (options_.mode == SnapMode::nearest) return INFINITY;
  const auto diagonal =
      network_.memo.find_or_make("snap/diagonal", [&] { return diagonal_metres(network_.vertices); });
  return std::max(least_default_metres, *diagonal);
}

std::vector<SnappedPlace> PlaceSnapper::snap(std::span<const LonLat> coordinates, SnapUse use) {
  const std::shared_ptr<const RoadSnapper> roads = snapper_for(use);
  const auto find = [&](LonLat point) {
    const auto hit = is_on_globe(point) ? roads->find(point.lon, point.lat) : std::nullopt;
    return hit.value_or(RoadSnapper::Hit{.metres = NAN});
  };
  std::vector<RoadSnapper::Hit> hits(coordinates.size());
  std::vector<std::uint8_t> is_swapped(coordinates.size());
  parallel_for(hits.size(), [&](std::size_t row) {
    const LonLat point = coordinates[row];
    hits[row] = find(point);
    const double metres = is_on_globe(point) ? hits[row].metres : INFINITY;
    if (!(metres > least_default_metres)) return;
    is_swapped[row] = find({point.lat, point.lon}).metres <= std::min(metres / 10, 20 * near_metres) ? 1 : 0;
  });
  const double most = most_metres();
  std::vector<SnappedPlace> places;
  places.reserve(hits.size());
  for (const RoadSnapper::Hit& hit : hits) {
    const bool looks_swapped = is_swapped[places.size()] != 0;
    SnappedPlace& snapped = places.emplace_back(SnappedPlace{no_id<VertexId>, hit.metres});
    far_.swapped += looks_swapped ? 1U : 0U;
    if (hit.metres > near_metres) {
      ++far_.count;
      far_.most_metres = std::max(far_.most_metres, hit.metres);
    }
    // On a large network the default limit would let a swapped point through.
    if (!(hit.metres <= most) || (looks_swapped && !options_.most_metres)) continue;
    snapped.place = roads->vertex_at(hit);
    if (snapped.place != no_id<VertexId>) continue;
    const auto [entry, is_new] = point_ids_.try_emplace(
        std::uint64_t{hit.number} << 32 | hit.steps, id_at<VertexId>(network_.vertex_count + points_.size()));
    if (is_new) points_.push_back(roads->point_at(hit));
    snapped.place = entry->second;
  }
  return places;
}

VertexId PlaceSnapper::vertex_near(VertexId place) const {
  const EdgePoint* point = point_at(place, network_.vertex_count, points_);
  return point != nullptr ? point->nearer_end() : place;
}

std::string PlaceSnapper::take_warning(const std::string& label) {
  const FarPoints far = std::exchange(far_, {});
  const std::string swap = "longitude and latitude look swapped, so check which column is which";
  const bool looks_swapped = far.swapped > 0;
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
