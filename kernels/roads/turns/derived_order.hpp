// Returns an elimination order for a network with split junctions.
//
// Its small separators are the small cuts of the plain network: through a junction that is not split, and
// otherwise through a road (Buchhold, Wagner, Zeitz and Zündorf, "Customizable Contraction Hierarchies with
// Turn Costs"). So all vertices of one such place, such as both directions of a road, are ordered as one node
// of a far smaller graph. Vertices that only start or end routes, or only finish a turn, go before the
// others.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "kernels/base/topology.hpp"

namespace pathmill {

// A junction of the plain network by its number, or after those, a road by its first row.
enum class CutPlace : std::uint32_t {};

class DerivedOrder {
 public:
  // `places` has no_id for each vertex that goes first.
  DerivedOrder(IdVector<VertexId, CutPlace> places, std::size_t place_count)
      : places_(std::move(places)), place_count_(place_count) {}

  // Nothing if the network has no small separators.
  std::optional<std::vector<VertexId>> order(const Topology& topology) const;

 private:
  IdVector<VertexId, CutPlace> places_;
  std::size_t place_count_;
};

}  // namespace pathmill
