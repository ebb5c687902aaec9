// Contracts the low cells of the hierarchy for all uses of the base weights at once. Each way keeps every
// Pareto-optimal path through contracted ranks below it, the cheapest first and the fastest last. The ranks
// that remain, about one in a hundred, are the core. Every Pareto-optimal route climbs from its source to the
// core, crosses it and descends to its target, so only the core needs a metric of its own for each use.
#pragma once

#include "kernels/graph/edge_weights.hpp"
#include "kernels/hierarchy/pieces.hpp"
#include "kernels/hierarchy/triangles.hpp"

namespace pathmill {

struct ParetoCore {
  Frozen<Way, Piece> first_piece;
  Frozen<Piece, Totals> totals;
  Frozen<Piece, PieceParts> parts;  // whose leaves are rows
  Hierarchy top;                    // the core, with its own ranks
  Frozen<Rank, Rank> core_rank;     // of each rank of the whole hierarchy; no_id below the core
  Frozen<Rank, Rank> whole_rank;    // of each rank of `top`

  bool is_low(Rank rank) const { return rank != no_id<Rank> && core_rank[rank] == no_id<Rank>; }
  IdRange<Piece> pieces(Way way) const { return {first_piece[way], first_piece[next_id(way)]}; }

  // no_id if the way has no piece.
  Piece best_piece(Way way, Objective objective) const {
    if (pieces(way).empty()) return no_id<Piece>;
    return objective == Objective::cost ? first_piece[way]
                                        : id_at<Piece>(index_of(first_piece[next_id(way)]) - 1);
  }

  // The way of the whole hierarchy that a way of `top`, at its rank `lower`, stands for.
  Way whole_way(const Hierarchy& whole, Rank lower, Way way) const {
    return id_at<Way>(index_of(way) - index_of(way_up(top.first_link[lower])) +
                      index_of(way_up(whole.first_link[whole_rank[lower]])));
  }

  void arrays(auto visit) {
    visit("first_piece", first_piece);
    visit("totals", totals);
    visit("parts", parts);
    visit("core_rank", core_rank);
    visit("whole_rank", whole_rank);
    top.arrays(visit);
  }
};

// A cell with more ranks than this reaches into the core.
inline constexpr std::uint32_t default_cell_size = 1024;

ParetoCore build_pareto_core(const Hierarchy& hierarchy, const Topology& topology, const EdgeWeights& weights,
                             std::uint32_t cell_size = default_cell_size);

}  // namespace pathmill
