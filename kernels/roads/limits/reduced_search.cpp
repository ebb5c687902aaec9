#include "kernels/roads/limits/reduced_search.hpp"

#include <algorithm>
#include <limits>

namespace pathmill {

void ReducedSearch::reset(SearchEnds ends, const Resources& limits) {
  local_.clear();
  reduced_.clear();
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
  potential_.resize(potential_.size() + graph_.width());
  potentials_.at(vertex, &potential_[potential_.size() - graph_.width()]);
  return local_.add(vertex);
}

// A route's reduced weights add up to what it uses above the least, so none of them may pass the spare.
void ReducedSearch::explore(LocalVertex tail) {
  const std::size_t width = graph_.width();
  local_.explore(tail, [&](std::vector<Arc>& arcs) {
    graph_.for_each_leaving(local_.whole(tail), [&](SearchVertex vertex, Subpath subpath) {
      const LocalVertex head = local_id_of(vertex);
      for (std::size_t resource = 0; resource < width; ++resource) {
        const double reduced = graph_.weight(subpath, resource) + potential_[index_of(head) * width + resource] -
                               potential_[index_of(tail) * width + resource];
        if (reduced > spare_[resource]) return reduced_.resize(arcs.size() * width);
        reduced_.push_back(reduced > 0 ? reduced : 0);
      }
      arcs.push_back({head, subpath});
    });
  });
  tree_.grow(local_.size());
}

bool ReducedSearch::settle_next(Allowance& allowance) {
  const LocalVertex tail = tree_.settle_next();
  if (!local_.is_explored(tail)) explore(tail);
  const Length here = tree_.length(tail);
  for (const ArcId arc : local_.leaving(tail)) {
    const Length there = here + Length{reduced_weight(arc), reduced_[index_of(arc) * spare_.size() + time_resource]};
    const auto [head, subpath] = local_.arc(arc);
    if (tree_.improves(head, there)) tree_.reach(head, there, tail, subpath);
  }
  return allowance.spend(2 + local_.leaving(tail).size() / 8) && allowance.may_hold(bytes());
}

std::optional<std::vector<Subpath>> ReducedSearch::find(const Resources& multipliers, Allowance& allowance) {
  multipliers_ = multipliers;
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
      if (tree_.length(tail).first + weight > room) continue;
      arcs.push_back({tail, local_.arc(arc).head, static_cast<std::uint32_t>(local_.arc(arc).subpath)});
      weights.push_back(weight);
    }
  }
  if (!allowance.spend(1 + weights.size() / 2) || !allowance.may_hold(2 * bytes())) return std::nullopt;
  const Subgraph reached(tree_.size(), std::move(arcs));
  const auto further = [&](double rest, ArcId arc, LocalVertex tail) {
    return tree_.length(tail).first + weights[arc] + rest <= room ? rest + weights[arc] : DistanceSearch::unreached;
  };
  reached.measure_to_target(ahead_, further);
  return reached.only([&](ArcId arc) {
    return further(ahead_.distance(reached.arcs()[arc].head), arc, reached.arcs()[arc].tail) < DistanceSearch::unreached;
  });
}

}  // namespace pathmill
