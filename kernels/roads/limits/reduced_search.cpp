#include "kernels/roads/limits/reduced_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "kernels/base/master_problem.hpp"

namespace pathmill {

void ReducedSearch::reset(SearchEnds ends, const Resources& limits) {
  local_.clear();
  potential_.clear();
  found_.clear();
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
    const std::size_t stride = potential_count_;
    const std::size_t before_place = index_of(tail) * stride;
    const double* const spare = spare_.data();
    double* const all_reduced = reduced_.data();
    graph_.for_each_leaving(vertex, [&](SearchVertex next, Subpath subpath, const double* weights) {
      const LocalVertex head =
          local_.find(next) != no_id<LocalVertex> ? local_.find(next) : local_id_of(next);
      const double* const before = potential_.data() + before_place;
      const double* const after = potential_.data() + index_of(head) * stride;
      unsigned is_usable = 1;
#pragma GCC unroll 4
      for (std::size_t resource = 0; resource < width; ++resource) {
        const double reduced = weights[resource] + after[resource] - before[resource];
        is_usable &= unsigned{reduced <= spare[resource]};
        // Rounding must not make it negative. This is the greater of it and 0, without a branch.
        all_reduced[count * width + resource] = (reduced + std::abs(reduced)) / 2;
      }
      arcs[count] = {head, subpath};
      count += is_usable;
    });
    arcs.resize(count);
  });
  grow_tree();
}

void ReducedSearch::grow_tree() {
  tree_.grow(local_.size());
  while (most_useful_.size() < local_.size())
    most_useful_.push_back(room_ - gain_ahead(id_at<LocalVertex>(most_useful_.size())));
}

template <std::size_t fixed_width>
[[gnu::flatten]] void ReducedSearch::relax_arcs(LocalVertex tail) {
  if (!local_.is_explored(tail)) explore<fixed_width>(tail);
  const std::size_t width = fixed_width > 0 ? fixed_width : graph_.width();
  const Length here = tree_.length(tail);
  const double* const multipliers = multipliers_.data();
  const double* const all_reduced = reduced_.data();
  double* const most_useful = most_useful_.data();
  for (const ArcId arc : local_.leaving(tail)) {
    const double* const reduced = all_reduced + index_of(arc) * width;
    double weight = multipliers[0] * reduced[0];
#pragma GCC unroll 4
    for (std::size_t resource = 1; resource < width; ++resource)
      weight += multipliers[resource] * reduced[resource];
    const LocalVertex head = local_.arc(arc).head;
    if (here.first + weight > most_useful[index_of(head)]) [[likely]]
      continue;
    const Length there = here + Length{weight, reduced[time_resource]};
    if (!tree_.improves(head, there)) continue;
    most_useful[index_of(head)] = there.first;
    tree_.reach(head, there, tail, arc, gain_ahead(head));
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

void ReducedSearch::start(const Resources& multipliers, double limit) {
  multipliers_ = multipliers;
  mix_weightings();
  room_ = limit * (1 + 2 * rounding_margin) - weigh(multipliers_, least_.data());
  tree_.clear();
  most_useful_.clear();
  grow_tree();
  tree_.reach(local_source, {}, no_id<LocalVertex>, {});
}

std::optional<std::vector<Subpath>> ReducedSearch::find(const Resources& multipliers, Allowance& allowance) {
  constexpr std::size_t routes_kept = 32;
  double limit = Cost::infinite().value;
  for (const Resources& totals : found_) limit = std::min(limit, weigh(multipliers, totals.data()));
  start(multipliers, limit);
  while (tree_.radius() < tree_.length(local_target)) {
    if (!settle_next(allowance)) return std::nullopt;
  }
  if (!tree_.length(local_target).is_finite()) return std::nullopt;
  std::vector<Subpath> route;
  tree_.trace_back(local_target, [&](ArcId arc) { route.push_back(local_.arc(arc).subpath); });
  std::reverse(route.begin(), route.end());
  if (found_.size() == routes_kept) found_.erase(found_.begin());
  found_.push_back(graph_.totals_of(route));
  return route;
}

std::optional<Subgraph> ReducedSearch::arcs_within(const Resources& multipliers, double limit,
                                                   Allowance& allowance) {
  start(multipliers, limit);
  while (!tree_.is_exhausted()) {
    if (!settle_next(allowance)) return std::nullopt;
  }
  std::vector<Subgraph::Arc> arcs;
  IdVector<ArcId, double> weights;
  for (const LocalVertex tail : IdRange<LocalVertex>(tree_.size())) {
    if (!tree_.is_settled(tail)) continue;
    for (const ArcId arc : local_.leaving(tail)) {
      const double weight = reduced_weight(arc);
      const LocalVertex head = local_.arc(arc).head;
      if (!tree_.is_settled(head) || tree_.length(tail).first + weight + gain_ahead(head) > room_) continue;
      arcs.push_back({tail, head, static_cast<std::uint32_t>(local_.arc(arc).subpath)});
      weights.push_back(weight);
    }
  }
  if (!allowance.spend(1 + weights.size() / 2) || !allowance.may_hold(2 * bytes())) return std::nullopt;
  const Subgraph reached(tree_.size(), std::move(arcs));
  const auto further = [&](double rest, ArcId arc, LocalVertex tail) {
    return tree_.length(tail).first + weights[arc] + rest <= room_ ? rest + weights[arc]
                                                                   : DistanceSearch::unreached;
  };
  reached.measure_to_target(ahead_, further);
  return reached.only([&](ArcId arc) {
    return further(ahead_.distance(reached.arcs()[arc].head), arc, reached.arcs()[arc].tail) <
           DistanceSearch::unreached;
  });
}

}  // namespace pathmill
