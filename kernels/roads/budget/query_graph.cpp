#include "kernels/roads/budget/query_graph.hpp"

namespace pathmill {

bool QueryGraph::reset(Ends ends, Duration budget, Allowance& allowance) {
  local_.clear();
  potentials_.clear();
  const std::optional<SearchEnds> vertices = whole_.start(ends, budget, allowance);
  if (!vertices) return false;
  discover(vertices->source);
  discover(vertices->target);
  return true;
}

LocalVertex QueryGraph::discover(SearchVertex vertex) {
  potentials_.push_back(whole_.potential(vertex));
  return local_.add(vertex);
}

[[gnu::flatten]] void QueryGraph::explore(LocalVertex tail) {
  local_.explore(tail, [&](std::vector<QueryArc>& arcs) {
    found_.clear();
    whole_.append_arcs(local_.whole(tail), found_);
    for (const SearchArc& arc : found_) {
      const LocalVertex known = local_.find(arc.head);
      arcs.push_back({arc.totals, known == no_id<LocalVertex> ? discover(arc.head) : known, arc.subpath});
    }
  });
}

Route QueryGraph::route_of(Totals totals, std::vector<Subpath>& stack) {
  rows_.clear();
  whole_.unpack(stack, rows_);
  return {totals, rows_};
}

}  // namespace pathmill
