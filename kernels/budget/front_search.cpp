#include "kernels/budget/front_search.hpp"

#include <cmath>
#include <utility>

namespace pathmill {
namespace {

// Of the front's range of costs. In a window this narrow, a second survey would cost more than it saves.
constexpr double narrowest_window = 1.0 / 128;

}  // namespace

void FrontSearch::search_window(Totals ceiling, Slope slope, Allowance& allowance) {
  // Rounded sums may put a route just above its own totals.
  ceiling = {ceiling.cost * (1 + rounding_margin), ceiling.time * (1 + rounding_margin)};
  if (!front_.empty()) ceiling.time = {std::nextafter(front_.back().totals.time.value, -1.0)};
  if (!blend_search_.survey(slope.blend(ceiling), allowance)) return;
  labels_.start(ceiling, {.slope = slope, .survey = &blend_search_});
  while (const std::optional<Totals> totals = labels_.next(allowance)) {
    labels_.stack_pieces(pieces_);
    front_.push_back(corridor_.route_of(*totals, pieces_));
    path_bytes_ += front_.back().rows.size() * bytes_per_answered_step;
    if (!allowance.may_hold(path_bytes_)) return;
  }
}

std::vector<Route> FrontSearch::solve(Ends ends, Totals fastest, Allowance& allowance) {
  path_bytes_ = 0;
  const std::optional<Totals> cheapest = corridor_.reset(ends, Duration::infinite(), allowance)
                                             ? blend_search_.find({}, allowance)
                                             : std::nullopt;
  if (!cheapest) return {};
  const Cost least_width = (fastest.cost - cheapest->cost) * narrowest_window;
  Totals left = *cheapest;
  for (std::vector<Totals> rights{fastest}; !rights.empty();) {
    const Totals right = rights.back();
    const bool is_sloped = left.cost < right.cost && right.time < left.time;
    const Slope slope{is_sloped ? (right.cost - left.cost).value / (left.time - right.time).value : 0};
    const std::optional<Totals> middle = blend_search_.find(slope, allowance);
    if (!middle) break;
    if (right.cost - left.cost > least_width && left.cost < middle->cost && middle->cost < right.cost) {
      rights.push_back(*middle);
      continue;
    }
    search_window({right.cost, left.time}, slope, allowance);
    left = right;
    rights.pop_back();
  }
  labels_.release_if_large();
  return std::exchange(front_, {});
}

}  // namespace pathmill
