#include "kernels/budget/corridor.hpp"

namespace pathmill {

bool RouteCorridor::reset(Ends ends, Duration budget, Allowance& allowance) {
  spot_of_.clear();
  to_go_.clear();
  spans_.clear();
  arcs_.clear();
  const std::optional<PlacedEnds> places = terrain_.aim(ends, budget, allowance);
  if (!places) return false;
  discover(places->source);
  discover(places->target);
  return true;
}

Spot RouteCorridor::discover(Place place) {
  const auto spot = id_at<Spot>(size());
  spot_of_.set(place, spot);
  to_go_.push_back(terrain_.to_go(place));
  spans_.emplace_back();
  return spot;
}

void RouteCorridor::explore(Spot tail) {
  found_.clear();
  if (tail != target) terrain_.append_arcs(spot_of_.touched()[index_of(tail)], found_);
  const auto first = static_cast<std::uint32_t>(arcs_.size());
  for (const TerrainArc& arc : found_) {
    const Spot known = spot_of_[arc.head];
    arcs_.push_back({arc.totals, known == no_id<Spot> ? discover(arc.head) : known, arc.piece});
  }
  spans_[tail] = {first, static_cast<std::uint32_t>(arcs_.size())};
}

Route RouteCorridor::route_of(Totals totals, std::vector<Piece>& stack) {
  rows_.clear();
  terrain_.unpack(stack, rows_);
  return {totals, rows_};
}

}  // namespace pathmill
