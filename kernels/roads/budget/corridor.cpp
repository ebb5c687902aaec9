#include "kernels/roads/budget/corridor.hpp"

namespace pathmill {

bool RouteCorridor::reset(Ends ends, Duration budget, Allowance& allowance) {
  local_id_.clear();
  potentials_.clear();
  spans_.clear();
  arcs_.clear();
  const std::optional<SearchEnds> vertices = graph_.start(ends, budget, allowance);
  if (!vertices) return false;
  discover(vertices->source);
  discover(vertices->target);
  return true;
}

CorridorVertex RouteCorridor::discover(SearchVertex vertex) {
  const auto local = id_at<CorridorVertex>(size());
  local_id_.set(vertex, local);
  potentials_.push_back(graph_.potential(vertex));
  spans_.emplace_back();
  return local;
}

[[gnu::flatten]] void RouteCorridor::explore(CorridorVertex tail) {
  found_.clear();
  if (tail != target) graph_.append_arcs(local_id_.touched()[index_of(tail)], found_);
  const auto first = static_cast<std::uint32_t>(arcs_.size());
  for (const SearchArc& arc : found_) {
    const CorridorVertex known = local_id_[arc.head];
    arcs_.push_back({arc.totals, known == no_id<CorridorVertex> ? discover(arc.head) : known, arc.subpath});
  }
  spans_[tail] = {first, static_cast<std::uint32_t>(arcs_.size())};
}

Route RouteCorridor::route_of(Totals totals, std::vector<Subpath>& stack) {
  rows_.clear();
  graph_.unpack(stack, rows_);
  return {totals, rows_};
}

}  // namespace pathmill
