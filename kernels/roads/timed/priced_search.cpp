#include "kernels/roads/timed/priced_search.hpp"

#include "kernels/roads/timed/front_sweep.hpp"

namespace pathmill::timed {
namespace {

constexpr double slots_in_priced_estimate = 64;
constexpr std::uint64_t estimated_labels_per_vertex = 8;
constexpr std::array grain_shares{1.0 / 16, 1.0 / 64, 1.0 / 256, 0.0};  // of the gap between the bounds

}  // namespace

void search_with_prices(const TimedGraph& graph, SearchSpace& space, LabelAStar& a_star,
                        InstructionSet instructions, Outcome& known, Allowance& allowance) {
  const auto ceiling = [&] { return known.best.value().cost; };
  const auto offer = [&](std::optional<Schedule> found) {
    if (found) known.offer(std::move(*found));
  };
  PricedPotentials bounds(graph, space, instructions);
  if (!space.find_windows(allowance) || !bounds.guess(ceiling(), allowance)) return;
  known.lower_bound = std::max(known.lower_bound, std::min(bounds.at_source(), ceiling()));
  offer(a_star.estimate(space.traffic(), space.trip(), bounds,
                        {ceiling(), estimated_labels_per_vertex * bounds.size()}, slots_in_priced_estimate,
                        allowance));
  if (!bounds.refine(ceiling(), allowance)) return;
  known.lower_bound = std::max(known.lower_bound, std::min(bounds.at_source(), ceiling()));
  for (const double share : grain_shares) {
    const Cost grain = std::max(Cost{}, ceiling() - known.lower_bound) * share;
    offer(FrontSweep(graph, bounds, ceiling(), grain).run(allowance));
    if (allowance.is_halted()) return;
  }
  known.is_proved = true;
}

}  // namespace pathmill::timed
