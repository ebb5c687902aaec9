#pragma once

#include <span>
#include <vector>

#include "kernels/base/scratch_map.hpp"
#include "kernels/roads/budget/search_graph.hpp"

namespace pathmill {

// A vertex that one query has come across, numbered in the order of discovery.
enum class CorridorVertex : std::uint32_t {};

struct CorridorArc {
  Totals totals;
  CorridorVertex head;
  Subpath subpath;
};

// The part of a search graph that one query has seen, copied into a few small arrays. A query runs several
// searches, and only the first that comes to a vertex pays for its bounds and for the cache misses.
class RouteCorridor {
 public:
  static constexpr CorridorVertex source{0};
  static constexpr CorridorVertex target{1};

  explicit RouteCorridor(SearchGraph& graph)
      : graph_(graph), local_id_(graph.vertex_count(), no_id<CorridorVertex>) {}

  // Returns false if the allowance ran out.
  bool reset(Ends ends, Duration budget, Allowance& allowance);

  std::size_t size() const { return potentials_.size(); }
  std::size_t bytes() const {
    return 2 * (size() * (sizeof(Potentials) + sizeof(ArcSpan)) + arcs_.size() * sizeof(CorridorArc));
  }
  std::size_t arc_count() const { return arcs_.size(); }
  const Multipliers& multipliers() const { return graph_.multipliers(); }
  const Potentials& potential(CorridorVertex vertex) const { return potentials_[vertex]; }

  // May discover vertices, and ends the life of earlier spans and references.
  std::span<const CorridorArc> arcs(CorridorVertex tail) {
    if (spans_[tail].first > spans_[tail].last) explore(tail);
    return {arcs_.data() + spans_[tail].first, arcs_.data() + spans_[tail].last};
  }

  // The route of the subpaths on `stack`, whose top comes first. Leaves the stack empty.
  Route route_of(Totals totals, std::vector<Subpath>& stack);

 private:
  struct ArcSpan {
    std::uint32_t first = 1;  // beyond `last` until the vertex is explored
    std::uint32_t last = 0;
  };

  CorridorVertex discover(SearchVertex vertex);
  void explore(CorridorVertex tail);

  SearchGraph& graph_;
  ScratchMap<SearchVertex, CorridorVertex> local_id_;
  IdVector<CorridorVertex, Potentials> potentials_;
  IdVector<CorridorVertex, ArcSpan> spans_;
  std::vector<CorridorArc> arcs_;
  std::vector<SearchArc> found_;
  std::vector<RowId> rows_;
};

}  // namespace pathmill
