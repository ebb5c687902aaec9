#include "kernels/roads/limits/reduced_search.hpp"

#include <algorithm>
#include <limits>

namespace pathmill {

void ReducedSearch::reset(SearchEnds ends, const Resources& limits) {
  local_id_.clear();
  spans_.clear();
  arcs_.clear();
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
  if (local_id_[vertex] == no_id<LocalVertex>) {
    local_id_.set(vertex, id_at<LocalVertex>(spans_.size()));
    spans_.emplace_back();
    potential_.resize(spans_.size() * graph_.width());
    potentials_.at(vertex, &potential_[potential_.size() - graph_.width()]);
  }
  return local_id_[vertex];
}

// A route's reduced weights add up to what it uses above the least, so none of them may pass the spare.
void ReducedSearch::explore(LocalVertex tail) {
  const auto first = static_cast<std::uint32_t>(arcs_.size());
  const std::size_t width = graph_.width();
  const auto keep_if_usable = [&](SearchVertex vertex, Subpath subpath) {
    const LocalVertex head = local_id_of(vertex);
    for (std::size_t resource = 0; resource < width; ++resource) {
      const double reduced = graph_.weight(subpath, resource) +
                             potential_[index_of(head) * width + resource] -
                             potential_[index_of(tail) * width + resource];
      if (reduced > spare_[resource]) return reduced_.resize(arcs_.size() * width);
      reduced_.push_back(std::max(reduced, 0.0));
    }
    arcs_.push_back({head, subpath});
  };
  if (tail != Subgraph::target) graph_.for_each_leaving(local_id_.touched()[index_of(tail)], keep_if_usable);
  spans_[tail] = {first, static_cast<std::uint32_t>(arcs_.size())};
  visits_.resize(spans_.size());
}

bool ReducedSearch::settle_next(Allowance& allowance) {
  const auto [length, tail] = queue_.pop();
  if (visits_[tail].length < length) return true;
  if (spans_[tail].first > spans_[tail].last) explore(tail);
  const ArcSpan span = spans_[tail];
  for (std::size_t arc = span.first; arc < span.last; ++arc) {
    const Length further =
        length + Length{reduced_weight(arc), reduced_[arc * spare_.size() + time_resource]};
    Visit& there = visits_[arcs_[arc].head];
    if (!(further < there.length)) continue;
    there = {further, tail, arcs_[arc].subpath};
    queue_.push({further, arcs_[arc].head});
  }
  return allowance.spend(2 + (span.last - span.first) / 8) && allowance.may_hold(bytes());
}

std::optional<std::vector<Subpath>> ReducedSearch::find(const Resources& multipliers, Allowance& allowance) {
  multipliers_ = multipliers;
  visits_.assign(spans_.size(), {});
  visits_[Subgraph::source].length = {};
  queue_.clear();
  queue_.push({{}, Subgraph::source});
  while (!queue_.empty() && queue_.top().length < visits_[Subgraph::target].length) {
    if (!settle_next(allowance)) return std::nullopt;
  }
  if (!visits_[Subgraph::target].length.is_finite()) return std::nullopt;
  std::vector<Subpath> route;
  for (LocalVertex vertex = Subgraph::target; vertex != Subgraph::source; vertex = visits_[vertex].parent)
    route.push_back(visits_[vertex].subpath);
  std::reverse(route.begin(), route.end());
  return route;
}

std::optional<Subgraph> ReducedSearch::arcs_within(double limit, Allowance& allowance) {
  const double room = limit * (1 + 2 * rounding_margin) - weigh(multipliers_, least_.data());
  while (!queue_.empty() && queue_.top().length.first <= room) {
    if (!settle_next(allowance)) return std::nullopt;
  }
  Subgraph reached(visits_.size());
  std::vector<double> weights;
  for (const LocalVertex tail : visits_.ids()) {
    if (visits_[tail].length.first > room) continue;
    for (std::size_t arc = spans_[tail].first; arc < spans_[tail].last; ++arc) {
      const double weight = reduced_weight(arc);
      if (visits_[tail].length.first + weight > room) continue;
      reached.add({tail, arcs_[arc].head, arcs_[arc].subpath});
      weights.push_back(weight);
    }
  }
  if (!allowance.spend(1 + weights.size() / 2) || !allowance.may_hold(2 * bytes())) return std::nullopt;
  const auto fits = [&](std::size_t arc, double ahead) {
    return visits_[reached.arcs()[arc].tail].length.first + weights[arc] + ahead <= room;
  };
  const IdVector<LocalVertex, double> ahead = reached.distances_to_target(weights, fits);
  return reached.only([&](std::size_t arc) { return fits(arc, ahead[reached.arcs()[arc].head]); });
}

}  // namespace pathmill
