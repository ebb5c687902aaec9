#pragma once

#include <optional>
#include <vector>

#include "kernels/budget/blends.hpp"
#include "kernels/core/allowance.hpp"
#include "kernels/hierarchy/pieces.hpp"

namespace pathmill {

// A vertex as a terrain numbers it.
enum class Place : std::uint32_t {};

struct PlacedEnds {
  Place source;
  Place target;
};

struct TerrainArc {
  Totals totals;
  Place head;
  Piece piece;
};

// The graph that a label search runs on, with lower bounds to its target. Each place is asked about once.
class Terrain {
 public:
  virtual ~Terrain() = default;

  virtual std::size_t place_count() const = 0;
  virtual const Slopes& slopes() const = 0;

  // Gets ready for a search, and may hide what no route within the budget uses. Nothing if the allowance ran
  // out.
  virtual std::optional<PlacedEnds> aim(Ends ends, Duration budget, Allowance& allowance) = 0;
  virtual void append_arcs(Place tail, std::vector<TerrainArc>& arcs) = 0;
  virtual ToGo to_go(Place place) = 0;

  // Appends the rows of the pieces on `stack`, whose top comes first, and leaves it empty.
  virtual void unpack(std::vector<Piece>& stack, std::vector<RowId>& rows) const = 0;
};

}  // namespace pathmill
