// Returns an elimination order for a network with split junctions.
//
// Its small separators are the small cuts of the plain network: through a junction that is not split, and
// otherwise through a road (Buchhold, Wagner, Zeitz and Zündorf, "Customizable Contraction Hierarchies with
// Turn Costs"). So all vertices of one such place, such as both directions of a road, are ordered as one node
// of a far smaller graph. Vertices that only start or end routes, or only finish a turn, go before the
// others. Within a separator all roads that cross it one way go first, since no path joins two of them below
// the rest.
//
// Which junctions are split depends on the weights. So the order is also stored in terms of the plain
// network, and serves again after an update that splits or joins only a few. Any order gives right answers.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <utility>
#include <vector>

#include "kernels/base/topology.hpp"
#include "kernels/model/turn_rules.hpp"

namespace pathmill {

// A junction of the plain network by its number, or after those, a road by its first row.
enum class CutPlace : std::uint32_t {};

struct Placement {
  CutPlace place = no_id<CutPlace>;  // no_id for a vertex that goes first
  Heading heading = no_id<Heading>;  // by which the vertex lies on a road
};

// The one array in the store of a split network that stays useful as long as the plain one keeps its shape.
inline constexpr std::string_view stored_place_order = "places/order";

class DerivedOrder {
 public:
  explicit DerivedOrder(IdVector<VertexId, Placement> placements) : placements_(std::move(placements)) {}

  // Nothing if the network has no small separators.
  std::optional<std::vector<VertexId>> order(const Topology& topology, ArrayStore& store) const;

 private:
  // For each junction, and then for each heading, the position of its place in the order; ~0 if it has none.
  using Positions = std::vector<std::uint32_t>;

  std::size_t slot_of(const Placement& placement, const Network& plain) const {
    return placement.heading == no_id<Heading> ? index_of(placement.place)
                                               : plain.vertex_count + index_of(placement.heading);
  }
  std::optional<Positions> dissect(const Topology& topology) const;
  std::optional<Positions> adapt(const Frozen<std::size_t, std::uint32_t>& stored,
                                 const Network& plain) const;

  IdVector<VertexId, Placement> placements_;
};

}  // namespace pathmill
