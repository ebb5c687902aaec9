// Contracts the low cells of the hierarchy for all uses of the base weights at once. Each way keeps every
// Pareto-optimal path through contracted ranks below it, the cheapest first and the fastest last. The ranks
// that remain, about one in a hundred, are the core. Every Pareto-optimal route climbs from its source to the
// core, crosses it and descends to its target, so only the core needs a metric of its own for each use.
#pragma once

#include "kernels/graph/edge_weights.hpp"
#include "kernels/hierarchy/pieces.hpp"
#include "kernels/hierarchy/triangles.hpp"

namespace pathmill {

// The largest array of an index. It takes half the room if all totals are whole and fit in 32 bits.
struct PieceTotals {
  struct Narrow {
    std::uint32_t cost;
    std::uint32_t time;
  };

  Frozen<Piece, Narrow> narrow;  // one of the two is empty
  Frozen<Piece, Totals> wide;

  Totals operator[](Piece piece) const {
    if (narrow.empty()) return wide[piece];
    return {{static_cast<double>(narrow[piece].cost)}, {static_cast<double>(narrow[piece].time)}};
  }
};

struct ParetoCore {
  Frozen<Way, Piece> first_piece;
  PieceTotals totals;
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
    visit("narrow_totals", totals.narrow);
    visit("wide_totals", totals.wide);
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
