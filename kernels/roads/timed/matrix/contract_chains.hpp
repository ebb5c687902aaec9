// Leaves a graph of chains with only its core: the `ends`, and the junctions that are dear to bypass.
//
// A junction is contracted if that adds few chains. A pair of its chains needs none if a witness search finds
// a path whose greatest time is below the pair's least. Runs of arcs without profiles become one arc, so sums
// of fractional times may differ from a plain search's in their last digits.
//
// Source: Delling and Nannicini, "Core Routing on Dynamic Time-Dependent Road Networks".
#pragma once

#include "kernels/roads/timed/matrix/chain_graph.hpp"

namespace pathmill::timed {

void contract_chains(ChainGraph& graph, const Network& network, std::span<const VertexId> ends,
                     std::size_t sum_count);

}  // namespace pathmill::timed
