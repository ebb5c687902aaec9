#include "kernels/roads/timed/slices/priced_search.hpp"

#include <algorithm>
#include <array>
#include <utility>

#include "kernels/roads/timed/slices/front_sweep.hpp"

namespace pathmill::timed {
namespace {

// The first sweeps guess a ceiling, above the bound by a share of it that doubles until a schedule is found.
constexpr double first_gap = 0.04;
constexpr double guessing_grain_share = 1.0 / 16;
constexpr std::array grain_shares{1.0 / 64, 1.0 / 256, 0.0};  // of the gap between the bounds

}  // namespace

void search_with_prices(const TimedGraph& graph, const TripWindows& windows, InstructionSet instructions,
                        Outcome& known, Allowance& allowance) {
  const auto best_cost = [&] { return known.best.value().cost; };
  PricedSlices bounds(graph, windows, instructions);
  if (!bounds.build(best_cost(), allowance)) return;
  known.lower_bound = std::max(known.lower_bound, std::min(bounds.at_source(), best_cost()));
  const auto sweep = [&](Cost ceiling, double grain_share) {
    const Cost grain = std::max(Cost{}, ceiling - known.lower_bound) * grain_share;
    if (std::optional<Schedule> found = FrontSweep(graph, bounds, ceiling, grain).run(allowance))
      known.offer(std::move(*found));
  };
  for (double gap = first_gap;
       gap < 1 && known.lower_bound * (1 + gap) < best_cost() && !allowance.is_halted(); gap *= 1.5)
    sweep(known.lower_bound * (1 + gap), guessing_grain_share);
  for (const double share : grain_shares) {
    if (!allowance.is_halted()) sweep(best_cost(), share);
  }
  known.is_proved = !allowance.is_halted();
}

}  // namespace pathmill::timed
