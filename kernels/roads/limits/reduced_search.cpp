#include "kernels/roads/limits/reduced_search.hpp"

#include <algorithm>
#include <limits>

#include "kernels/base/master_problem.hpp"

namespace pathmill {

void ReducedSearch::reset(SearchEnds ends, const Resources& limits) {
  local_.clear();
  potential_.clear();
  local_id_of(ends.source);
  least_ = potential_;
  local_id_of(ends.target);
  spare_.clear();
  for (std::size_t resource = 0; resource < limits.size(); ++resource)
    spare_.push_back(std::min(limits[resource] * (1 + rounding_margin) - least_[resource],
                              std::numeric_limits<double>::max()));
}

LocalVertex ReducedSearch::local_id_of(SearchVertex vertex) {
  if (const LocalVertex known = local_.find(vertex); known != no_id<LocalVertex>) return known;
  potential_.resize(potential_.size() + potential_count_);
  double* const own = &potential_[potential_.size() - potential_count_];
  potentials_.at(vertex, own);
  double* gain = own + graph_.width();
  for (const Resources& weighting : potentials_.weightings()) *gain++ -= weigh(weighting, own);
  return local_.add(vertex);
}

// A route's reduced weights add up to what it uses above the least, so none of them may pass the spare.
template <std::size_t fixed_width>
void ReducedSearch::explore(LocalVertex tail) {
  const std::size_t width = fixed_width > 0 ? fixed_width : graph_.width();
  const SearchVertex vertex = local_.whole(tail);
  const std::size_t most_arcs = local_.arc_count() + graph_.count_leaving(vertex);
  if (reduced_.size() < most_arcs * width) reduced_.resize(2 * most_arcs * width);
  local_.explore(tail, [&](std::vector<Arc>& arcs) {
    std::size_t count = arcs.size();
    arcs.resize(most_arcs);
    graph_.for_each_leaving(vertex, [&](SearchVertex next, Subpath subpath, const double* weights) {
      const LocalVertex head =
          local_.find(next) != no_id<LocalVertex> ? local_.find(next) : local_id_of(next);
      const double* const before = &potential_[index_of(tail) * potential_count_];
      const double* const after = &potential_[index_of(head) * potential_count_];
      unsigned is_usable = 1;
#pragma GCC unroll 4
      for (std::size_t resource = 0; resource < width; ++resource) {
        const double reduced = weights[resource] + after[resource] - before[resource];
        is_usable &= unsigned{reduced <= spare_[resource]};
        reduced_[count * width + resource] = std::max(0.0, reduced);
      }
      arcs[count] = {head, subpath};
      count += is_usable;
    });
    arcs.resize(count);
  });
  tree_.grow(local_.size());
}

template <std::size_t fixed_width>
[[gnu::flatten]] void ReducedSearch::relax_arcs(LocalVertex tail) {
  if (!local_.is_explored(tail)) explore<fixed_width>(tail);
  const std::size_t width = fixed_width > 0 ? fixed_width : graph_.width();
  const Length here = tree_.length(tail);
  for (const ArcId arc : local_.leaving(tail)) {
    const double* const reduced = &reduced_[index_of(arc) * width];
    double weight = 0;
#pragma GCC unroll 4
    for (std::size_t resource = 0; resource < width; ++resource)
      weight += multipliers_[resource] * reduced[resource];
    const Length there = here + Length{weight, reduced[time_resource]};
    const auto [head, subpath] = local_.arc(arc);
    if (tree_.improves(head, there)) tree_.reach(head, there, tail, subpath, gain_ahead(head));
  }
}

bool ReducedSearch::settle_next(Allowance& allowance) {
  const LocalVertex tail = tree_.settle_next();
  graph_.width() == 3 ? relax_arcs<3>(tail) : graph_.width() == 4 ? relax_arcs<4>(tail) : relax_arcs<0>(tail);
  return allowance.spend(2 + local_.leaving(tail).size() / 8) && allowance.may_hold(bytes());
}

// The mix that gains the most at the source, and exceeds no multiplier. That is a master problem in which the
// weightings stand for routes and the multipliers for limits.
void ReducedSearch::mix_weightings() {
  shares_.clear();
  const std::span<const Resources> weightings = potentials_.weightings();
  const auto is_priced = [](double multiplier) { return multiplier > 0; };
  if (weightings.empty() || multipliers_[cost_resource] != 1 ||
      std::none_of(multipliers_.begin() + time_resource, multipliers_.end(), is_priced))
    return;
  const std::span<const double> gains = std::span(least_).subspan(graph_.width());
  const double most_gain = std::max(0.0, *std::max_element(gains.begin(), gains.end()));
  std::vector<Resources> choices(weightings.begin(), weightings.end());
  for (std::size_t choice = 0; choice < choices.size(); ++choice)
    choices[choice][cost_resource] = most_gain - gains[choice];
  choices.emplace_back(graph_.width(), 0)[cost_resource] = most_gain;
  shares_ = solve_master_problem(choices, multipliers_, 1e6).shares;
  shares_.pop_back();
  // Rounding in that program must not make the bound too high.
  for (std::size_t resource = 0; resource < graph_.width(); ++resource) {
    double used = 0;
    for (std::size_t choice = 0; choice < shares_.size(); ++choice)
      used += shares_[choice] * weightings[choice][resource];
    for (std::size_t choice = 0; used > multipliers_[resource] && choice < shares_.size(); ++choice)
      shares_[choice] *= weightings[choice][resource] > 0 ? multipliers_[resource] / used : 1;
  }
}

std::optional<std::vector<Subpath>> ReducedSearch::find(const Resources& multipliers, Allowance& allowance) {
  multipliers_ = multipliers;
  mix_weightings();
  tree_.clear();
  tree_.grow(local_.size());
  tree_.reach(local_source, {}, no_id<LocalVertex>, {});
  while (tree_.radius() < tree_.length(local_target)) {
    if (!settle_next(allowance)) return std::nullopt;
  }
  if (!tree_.length(local_target).is_finite()) return std::nullopt;
  std::vector<Subpath> route;
  tree_.trace_back(local_target, [&](Subpath subpath) { route.push_back(subpath); });
  std::reverse(route.begin(), route.end());
  return route;
}

std::optional<Subgraph> ReducedSearch::arcs_within(double limit, Allowance& allowance) {
  const double room = limit * (1 + 2 * rounding_margin) - weigh(multipliers_, least_.data());
  while (!tree_.is_exhausted() && tree_.radius().first <= room) {
    if (!settle_next(allowance)) return std::nullopt;
  }
  std::vector<Subgraph::Arc> arcs;
  IdVector<ArcId, double> weights;
  for (const LocalVertex tail : IdRange<LocalVertex>(tree_.size())) {
    if (!tree_.is_settled(tail)) continue;
    for (const ArcId arc : local_.leaving(tail)) {
      const double weight = reduced_weight(arc);
      if (tree_.length(tail).first + weight + gain_ahead(local_.arc(arc).head) > room) continue;
      arcs.push_back({tail, local_.arc(arc).head, static_cast<std::uint32_t>(local_.arc(arc).subpath)});
      weights.push_back(weight);
    }
  }
  if (!allowance.spend(1 + weights.size() / 2) || !allowance.may_hold(2 * bytes())) return std::nullopt;
  const Subgraph reached(tree_.size(), std::move(arcs));
  const auto further = [&](double rest, ArcId arc, LocalVertex tail) {
    return tree_.length(tail).first + weights[arc] + rest <= room ? rest + weights[arc]
                                                                  : DistanceSearch::unreached;
  };
  reached.measure_to_target(ahead_, further);
  return reached.only([&](ArcId arc) {
    return further(ahead_.distance(reached.arcs()[arc].head), arc, reached.arcs()[arc].tail) <
           DistanceSearch::unreached;
  });
}

}  // namespace pathmill
