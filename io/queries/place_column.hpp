// Reads the sources, the targets or the zones of a table, which are vertex ids or coordinates.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/queries/read_queries.hpp"
#include "io/tables/cells/value_reader.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "kernels/roads/geometry/road_snapper.hpp"

namespace pathmill {

enum class PlaceFault : std::uint8_t { none, unknown_id, bad_coordinates, too_far };

struct LocatedPlaces {
  IdColumn ids;                    // as given, or of the vertex that the coordinates snapped to
  std::vector<VertexId> vertices;  // or points along edges
  std::vector<PlaceFault> faults;
  std::vector<double> snaps;  // empty without coordinates
};

// Reads places that are given by a vertex id or by coordinates. Where a row has both, the id counts.
class PlaceColumn {
 public:
  PlaceColumn(const Table& table, const NamedNetwork& named, const QueryOptions& options,
              std::optional<std::size_t> id, std::optional<std::size_t> lon, std::optional<std::size_t> lat);

  bool exists() const { return id_ || lon_; }
  // For the rows that give neither an id nor coordinates.
  void fill_with(LonLat place) { fallback_ = place; }
  void append(const Block& block);
  LocatedPlaces finish(PlaceSnapper& snapper, SnapUse use);

 private:
  bool append_plain_integers(const Block& block);

  const NamedNetwork* named_;
  std::optional<std::size_t> id_;
  std::optional<ValueReader> lon_;
  std::optional<ValueReader> lat_;
  std::optional<LonLat> fallback_;
  IdColumnBuilder ids_;
  std::vector<VertexId> vertices_;
  std::vector<PlaceFault> faults_;
  std::vector<LonLat> coordinates_;  // NaN for a row that is not to be snapped
};

}  // namespace pathmill
