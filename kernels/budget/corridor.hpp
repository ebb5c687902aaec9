#pragma once

#include <span>
#include <vector>

#include "kernels/budget/terrain.hpp"
#include "kernels/core/scratch_map.hpp"

namespace pathmill {

// A place that one query has come across, numbered in the order of discovery.
enum class Spot : std::uint32_t {};

struct CorridorArc {
  Totals totals;
  Spot head;
  Piece piece;
};

// The part of a terrain that one query has seen, copied into a few small arrays. A query runs several
// searches, and only the first that comes to a spot pays for its bounds and for the cache misses.
class RouteCorridor {
 public:
  static constexpr Spot source{0};
  static constexpr Spot target{1};

  explicit RouteCorridor(Terrain& terrain)
      : terrain_(terrain), spot_of_(terrain.place_count(), no_id<Spot>) {}

  // Returns false if the allowance ran out.
  bool reset(Ends ends, Duration budget, Allowance& allowance);

  std::size_t size() const { return to_go_.size(); }
  std::size_t bytes() const {
    return 2 * (size() * (sizeof(ToGo) + sizeof(ArcSpan)) + arcs_.size() * sizeof(CorridorArc));
  }
  std::size_t arc_count() const { return arcs_.size(); }
  const Slopes& slopes() const { return terrain_.slopes(); }
  const ToGo& to_go(Spot spot) const { return to_go_[spot]; }

  // May discover spots, and ends the life of earlier spans and references.
  std::span<const CorridorArc> arcs(Spot tail) {
    if (spans_[tail].first > spans_[tail].last) explore(tail);
    return {arcs_.data() + spans_[tail].first, arcs_.data() + spans_[tail].last};
  }

  // The route of the pieces on `stack`, whose top comes first. Leaves the stack empty.
  Route route_of(Totals totals, std::vector<Piece>& stack);

 private:
  struct ArcSpan {
    std::uint32_t first = 1;  // beyond `last` until the spot is explored
    std::uint32_t last = 0;
  };

  Spot discover(Place place);
  void explore(Spot tail);

  Terrain& terrain_;
  ScratchMap<Place, Spot> spot_of_;
  IdVector<Spot, ToGo> to_go_;
  IdVector<Spot, ArcSpan> spans_;
  std::vector<CorridorArc> arcs_;
  std::vector<TerrainArc> found_;
  std::vector<RowId> rows_;
};

}  // namespace pathmill
