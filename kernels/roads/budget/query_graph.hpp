// The part of a SearchGraph that one query has seen, with the bounds of its vertices. See local_graph.hpp.
#pragma once

#include <span>
#include <vector>

#include "kernels/base/local_graph.hpp"
#include "kernels/roads/budget/search_graph.hpp"

namespace pathmill {

struct QueryArc {
  Totals totals;
  LocalVertex head;
  Subpath subpath;
};

class QueryGraph {
 public:
  explicit QueryGraph(SearchGraph& whole) : whole_(whole), local_(whole.vertex_count()) {}

  // Returns false if the allowance ran out.
  bool reset(Ends ends, Duration budget, Allowance& allowance);

  std::size_t size() const { return local_.size(); }
  std::size_t bytes() const { return 2 * (size() * sizeof(Potentials) + local_.bytes()); }
  std::size_t arc_count() const { return local_.arc_count(); }
  const Multipliers& multipliers() const { return whole_.multipliers(); }
  const Potentials& potential(LocalVertex vertex) const { return potentials_[vertex]; }

  // May discover vertices, and ends the life of earlier references.
  IdRange<ArcId> leaving(LocalVertex tail) {
    if (!local_.is_explored(tail)) explore(tail);
    return local_.leaving(tail);
  }
  const QueryArc& arc(ArcId arc) const { return local_.arc(arc); }

  // The route of the subpaths on `stack`, whose top comes first. Leaves the stack empty.
  Route route_of(Totals totals, std::vector<Subpath>& stack);

 private:
  LocalVertex discover(SearchVertex vertex);
  void explore(LocalVertex tail);

  SearchGraph& whole_;
  LocalGraph<SearchVertex, QueryArc> local_;
  IdVector<LocalVertex, Potentials> potentials_;
  std::vector<SearchArc> found_;
  std::vector<RowId> rows_;
};

}  // namespace pathmill
