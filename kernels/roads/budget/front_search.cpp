#include "kernels/roads/budget/front_search.hpp"

#include <cmath>
#include <utility>

namespace pathmill {
namespace {

// Of the front's range of costs. In a window this narrow, a second search would cost more than it saves.
constexpr double narrowest_window = 1.0 / 128;

}  // namespace

void FrontSearch::search_window(Totals ceiling, Multiplier multiplier, Allowance& allowance) {
  // Rounded sums may put a route just above its own totals.
  ceiling = {ceiling.cost * (1 + rounding_margin), ceiling.time * (1 + rounding_margin)};
  if (!front_.empty()) ceiling.time = {std::nextafter(front_.back().totals.time.value, -1.0)};
  if (!lagrangian_.expand_to(multiplier.weigh(ceiling), allowance)) return;
  labels_.start(ceiling, {.multiplier = multiplier, .search = &lagrangian_});
  while (const std::optional<Totals> totals = labels_.next(allowance)) {
    labels_.stack_subpaths(subpaths_);
    front_.push_back(graph_.route_of(*totals, subpaths_));
    path_bytes_ += front_.back().rows.size() * bytes_per_answered_step;
    if (!allowance.may_hold(path_bytes_)) return;
  }
}

std::vector<Route> FrontSearch::solve(Ends ends, Totals fastest, Allowance& allowance) {
  path_bytes_ = 0;
  const std::optional<Totals> cheapest =
      graph_.reset(ends, Duration::infinite(), allowance) ? lagrangian_.find({}, allowance) : std::nullopt;
  if (!cheapest) return {};
  const Cost least_width = (fastest.cost - cheapest->cost) * narrowest_window;
  Totals left = *cheapest;
  for (std::vector<Totals> rights{fastest}; !rights.empty();) {
    const Totals right = rights.back();
    const bool is_trade_off = left.cost < right.cost && right.time < left.time;
    const Multiplier multiplier{is_trade_off ? (right.cost - left.cost).value / (left.time - right.time).value
                                             : 0};
    const std::optional<Totals> middle = lagrangian_.find(multiplier, allowance);
    if (!middle) break;
    if (right.cost - left.cost > least_width && left.cost < middle->cost && middle->cost < right.cost) {
      rights.push_back(*middle);
      continue;
    }
    search_window({right.cost, left.time}, multiplier, allowance);
    left = right;
    rights.pop_back();
  }
  labels_.release_if_large();
  return std::exchange(front_, {});
}

}  // namespace pathmill
