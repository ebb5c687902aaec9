#include "kernels/budget/blend_search.hpp"

namespace pathmill {

void BlendSearch::set_slope(Slope slope) {
  const Slopes& slopes = corridor_.slopes();
  slope_ = slope;
  std::size_t lane = 0;
  while (lane + 1 < slopes.count && slopes.of_lane[lane + 1].value <= slope.value) ++lane;
  const double beyond = slope.value - slopes.of_lane[lane].value;
  if (beyond == 0) {
    lanes_ = {lane, lane};
    shares_ = {0.5, 0.5};
  } else if (lane + 1 == slopes.count) {
    lanes_ = {lane, time_lane};
    shares_ = {1, beyond};
  } else {
    const double share = beyond / (slopes.of_lane[lane + 1].value - slopes.of_lane[lane].value);
    lanes_ = {lane, lane + 1};
    shares_ = {1 - share, share};
  }
}

double BlendSearch::estimate(Spot spot) const {
  return shares_[0] * corridor_.to_go(spot)[lanes_[0]] + shares_[1] * corridor_.to_go(spot)[lanes_[1]];
}

bool BlendSearch::settle_next(Allowance& allowance) {
  const Spot spot = queue_.pop().spot;
  if (visits_[spot].is_settled) return true;
  visits_[spot].is_settled = true;
  const auto arcs = corridor_.arcs(spot);
  visits_.resize(corridor_.size());
  const Visit here = visits_[spot];
  for (const CorridorArc& arc : arcs) {
    const double blend = here.blend + slope_.blend(arc.totals);
    Visit& there = visits_[arc.head];
    if (blend >= there.blend || there.is_settled) continue;
    there = {blend, here.totals + arc.totals, spot, arc.piece, false};
    queue_.push({blend + estimate(arc.head), arc.head});
  }
  return allowance.spend(2 + arcs.size() / 4) && allowance.may_hold(2 * corridor_.bytes());
}

std::optional<Totals> BlendSearch::find(Slope slope, Allowance& allowance) {
  set_slope(slope);
  visits_.assign(corridor_.size(), {});
  visits_[RouteCorridor::source].blend = 0;
  queue_.clear();
  queue_.push({0, RouteCorridor::source});
  while (!visits_[RouteCorridor::target].is_settled) {
    if (queue_.empty() || !settle_next(allowance)) return std::nullopt;
  }
  return visits_[RouteCorridor::target].totals;
}

void BlendSearch::stack_pieces(std::vector<Piece>& stack) const {
  stack.clear();
  for (Spot spot = RouteCorridor::target; spot != RouteCorridor::source; spot = visits_[spot].parent)
    stack.push_back(visits_[spot].piece);
}

bool BlendSearch::survey(double limit, Allowance& allowance) {
  limit *= 1 + 2 * rounding_margin;
  while (!queue_.empty() && queue_.top().key <= limit) {
    if (!settle_next(allowance)) return false;
  }
  measure_ahead(limit);
  return allowance.spend(back_arcs_.size());
}

void BlendSearch::measure_ahead(double limit) {
  constexpr std::uint32_t end = ~0U;
  first_back_arc_.assign(visits_.size(), end);
  back_arcs_.clear();
  for (const Spot tail : visits_.ids()) {
    if (!visits_[tail].is_settled) continue;
    for (const CorridorArc& arc : corridor_.arcs(tail)) {
      const double blend = slope_.blend(arc.totals);
      if (visits_[tail].blend + blend + estimate(arc.head) > limit) continue;
      back_arcs_.push_back({blend, tail, first_back_arc_[arc.head]});
      first_back_arc_[arc.head] = static_cast<std::uint32_t>(back_arcs_.size() - 1);
    }
  }
  ahead_.assign(visits_.size(), infinity);
  ahead_[RouteCorridor::target] = 0;
  back_queue_.push({0, RouteCorridor::target});
  while (!back_queue_.empty()) {
    const auto [blend, head] = back_queue_.pop();
    if (blend > ahead_[head]) continue;
    for (std::uint32_t next = first_back_arc_[head]; next != end; next = back_arcs_[next].next) {
      const BackArc& arc = back_arcs_[next];
      const double further = blend + arc.blend;
      if (further >= ahead_[arc.tail] || visits_[arc.tail].blend + further > limit) continue;
      ahead_[arc.tail] = further;
      back_queue_.push({further, arc.tail});
    }
  }
}

}  // namespace pathmill
