#include "kernels/roads/limits/limit_search.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <utility>

#include "kernels/base/multiplier_search.hpp"
#include "kernels/roads/limits/resource_labels.hpp"

namespace pathmill {
namespace {

constexpr double multiplier_tolerance = 1e-4;  // of the bound; a closer one saves few labels
constexpr std::size_t kept_routes_per_resource = 12;
constexpr double first_ceiling_share = 1.0 / 1024;  // of the bound
constexpr double subgraph_gaps = 4;  // a subgraph serves until the gap is this many times as wide
// From here on the limits may well leave few routes or none: so many labels, or a gap without any known
// route.
constexpr std::size_t labels_of_tight_limits = 3000;
constexpr double gap_share_of_tight_limits = 1.0 / 32;

Resources weighting_of(std::size_t resource, std::size_t width) {
  Resources multipliers(width, 0);
  multipliers[resource] = 1;
  return multipliers;
}

}  // namespace

LimitSearch::LimitSearch(const Topology& topology, const EdgeWeights& weights,
                         std::span<const TickColumn> columns)
    : graph_(topology, weights, columns),
      cost_scale_(weights.summary().cost),
      potentials_(searched_potentials(graph_, topology)),
      reduced_(graph_, *potentials_) {}

LimitSearch::LimitSearch(const EliminationTree& hierarchy, const ResourceCore& core,
                         const EdgeWeights& weights, std::size_t column_count, InstructionSet instructions)
    : graph_(hierarchy, core, column_count),
      cost_scale_(weights.summary().cost),
      potentials_(lane_potentials(graph_, hierarchy, core, instructions)),
      reduced_(graph_, *potentials_) {}

bool LimitSearch::keeps_limits(const Resources& totals) const {
  return std::equal(totals.begin(), totals.end(), limits_.begin(), std::less_equal<>());
}

void LimitSearch::consider(std::size_t route) {
  if (keeps_limits(totals_[route]) && (!best_ || totals_[route] < totals_[*best_])) best_ = route;
}

void LimitSearch::add_route(std::vector<Subpath> route) {
  totals_.push_back(graph_.totals_of(route));
  routes_.push_back(std::move(route));
  consider(routes_.size() - 1);
}

// Adds a route of least weight. Returns false if there is none, or if the allowance ran out.
bool LimitSearch::search(const Resources& multipliers, Allowance& allowance) {
  std::optional<std::vector<Subpath>> route = reduced_.find(multipliers, allowance);
  if (route) {
    add_route(std::move(*route));
  } else if (!allowance.is_halted()) {
    lower_bound_ = Cost::infinite().value;
  }
  return route.has_value();
}

std::optional<Totals> LimitSearch::start(Ends ends, Allowance& allowance) {
  ends_ = graph_.start(ends);
  has_first_routes_ = false;
  routes_.clear();
  totals_.clear();
  best_.reset();
  limits_.assign(graph_.width(), Cost::infinite().value);
  if (!potentials_->start(ends_, allowance)) return std::nullopt;
  reduced_.reset(ends_, limits_);
  if (!search(weighting_of(time_resource, graph_.width()), allowance)) return std::nullopt;
  return Totals{{totals_[0][cost_resource]}, {totals_[0][time_resource]}};
}

// No route costs more than all edges together.
void LimitSearch::raise_bound(double bound) {
  lower_bound_ = std::max(lower_bound_, cost_scale_.is_whole != 0 ? std::ceil(bound) : bound);
  if (!best_ && lower_bound_ > cost_scale_.sum) lower_bound_ = Cost::infinite().value;
}

double LimitSearch::sufficient_bound() const {
  if (!best_) return cost_scale_.sum;
  const double cost = totals_[*best_][cost_resource];
  return std::min(cost, cost * ((1 + rounding_margin) / (1 + epsilon_)));
}

bool LimitSearch::is_decided() const {
  return is_best_proved_ || std::isinf(lower_bound_) ||
         (best_ && epsilon_ > 0 && lower_bound_ >= sufficient_bound());
}

void LimitSearch::add_first_routes(Allowance& allowance) {
  reduced_.reset(ends_, limits_);
  if (!search(weighting_of(cost_resource, graph_.width()), allowance)) return;
  least_cost_ = totals_.back()[cost_resource];
  is_best_proved_ = keeps_limits(totals_.back());
  for (std::size_t resource = first_column_resource; resource < graph_.width() && !is_best_proved_;
       ++resource) {
    if (!search(weighting_of(resource, graph_.width()), allowance)) return;
  }
  has_first_routes_ = !is_best_proved_;
}

void LimitSearch::find_multipliers(Allowance& allowance) {
  raise_bound(least_cost_ * (1 - rounding_margin));
  MultiplierSearch prices(limits_, multiplier_tolerance);
  for (const Resources& totals : totals_) prices.add_route(totals);
  if (!potentials_->weightings().empty()) prices.start_from(potentials_->weightings().front());
  while (!is_decided() && prices.propose()) {
    if (!search(prices.proposal(), allowance)) return;
    raise_bound(prices.take(totals_.back()));
  }
  const bool is_priced = prices.best_bound() >= least_cost_;
  multipliers_ = is_priced ? prices.best() : weighting_of(cost_resource, graph_.width());
  lagrangian_bound_ = is_priced ? prices.best_bound() : least_cost_;
}

// Finds the weighting of the limited resources that leaves the least room: the best multipliers for the least
// use of `objective`, one of them, within the other limits. Empty if the allowance ran out.
Resources LimitSearch::find_tightest_weighting(std::size_t objective, Allowance& allowance) {
  const auto swapped = [&](Resources values) {
    std::swap(values[cost_resource], values[objective]);
    return values;
  };
  MultiplierSearch prices(swapped(limits_), multiplier_tolerance);
  for (const Resources& totals : totals_) prices.add_route(swapped(totals));
  while (prices.propose()) {
    if (!search(swapped(prices.proposal()), allowance)) return {};
    if (prices.take(swapped(totals_.back())) > limits_[objective] * (1 + rounding_margin)) break;
  }
  return swapped(prices.best());
}

// Whether any route keeps two or more limits is a search with one resource fewer, and so with far fewer
// labels. Under a rising ceiling only the last one could prove that none does. Returns the arcs of all such
// routes, unless the cutting planes came upon one, which shows that the limits leave room.
std::optional<Subgraph> LimitSearch::look_for_any_route(Resources& tightest, Allowance& allowance) {
  std::vector<std::size_t> limited;
  for (std::size_t resource = time_resource; resource < limits_.size(); ++resource) {
    if (std::isfinite(limits_[resource])) limited.push_back(resource);
  }
  if (limited.size() < 2) return std::nullopt;
  tightest = find_tightest_weighting(limited.back(), allowance);
  std::optional<Subgraph> arcs;
  if (!best_ && !tightest.empty())
    arcs = reduced_.arcs_within(tightest, weigh_limits(tightest, limits_), allowance);
  if (arcs) {
    ResourceLabels labels(graph_, *arcs, tightest, {}, allowance);
    if (auto route = labels.find(limited.back(), limits_, reduced_.bytes(), allowance)) {
      add_route(std::move(*route));
    } else if (!allowance.is_halted()) {
      raise_bound(Cost::infinite().value);
    }
  }
  return arcs;
}

void LimitSearch::raise_ceiling_until_decided(Allowance& allowance) {
  const double least_gap = cost_scale_.is_whole != 0 ? 1 : cost_scale_.sum * 1e-9;
  double gap = std::max(least_gap, lagrangian_bound_ * first_ceiling_share);
  std::optional<ResourceLabels> labels;
  double covered = 0;  // the highest ceiling that the labels' subgraph serves
  Resources limits = limits_;
  bool has_looked_for_any = false;
  Resources tightest;
  std::optional<Subgraph> within_limits;
  std::size_t last_count = 0;
  while (!is_decided() && !allowance.is_halted()) {
    const double ceiling = std::min(lagrangian_bound_ + gap, sufficient_bound());
    if (within_limits && ceiling > covered && within_limits->arcs().size() <= 4 * labels->arc_count()) {
      covered = Cost::infinite().value;
      labels.emplace(graph_, *within_limits, multipliers_, tightest, allowance);
      if (allowance.is_halted()) return;
    } else if (!labels || ceiling > covered) {
      limits[cost_resource] = covered = std::min(lagrangian_bound_ + subgraph_gaps * gap, sufficient_bound());
      const std::optional<Subgraph> arcs =
          reduced_.arcs_within(multipliers_, weigh_limits(multipliers_, limits), allowance);
      if (!arcs) return;
      labels.emplace(graph_, *arcs, multipliers_, tightest, allowance);
      if (allowance.is_halted()) return;
    }
    limits[cost_resource] = ceiling;
    if (std::optional<std::vector<Subpath>> route =
            labels->find(cost_resource, limits, reduced_.bytes(), allowance)) {
      add_route(std::move(*route));
      is_best_proved_ = true;
      return;
    }
    raise_bound(std::min(ceiling, labels->least_cost_to_come() * (1 - rounding_margin)));
    if (ceiling >= sufficient_bound() && !allowance.is_halted()) {
      if (!best_) raise_bound(Cost::infinite().value);
      is_best_proved_ = best_ && epsilon_ == 0;
      return;
    }
    const std::size_t count = labels->label_count();
    const bool seems_tight =
        count >= labels_of_tight_limits || (!best_ && gap >= gap_share_of_tight_limits * lagrangian_bound_);
    if (seems_tight && !allowance.is_halted() && !std::exchange(has_looked_for_any, true)) {
      within_limits = look_for_any_route(tightest, allowance);
      if (within_limits) covered = 0;
    }
    // Labels multiply with the gap, so the steps shrink once they count, for as long as they do multiply. Far
    // above the bound there is likely no route at all, which only the last ceiling can prove.
    const bool is_levelling_off = 2 * count < 3 * std::exchange(last_count, count);
    gap *= gap > lagrangian_bound_ ? 4 : count < 300 ? 2 : count < 3000 || is_levelling_off ? 1.4 : 1.2;
  }
}

BudgetFinding LimitSearch::solve(const Resources& limits, double epsilon, Allowance& allowance) {
  limits_ = limits;
  epsilon_ = epsilon;
  lower_bound_ = 0;
  is_best_proved_ = false;
  best_.reset();
  // A front calls this for each of its points. The first routes and the latest are a good start for the next.
  if (const std::size_t kept = kept_routes_per_resource * graph_.width(); routes_.size() > kept) {
    const auto first = static_cast<std::ptrdiff_t>(graph_.width());
    const auto count = static_cast<std::ptrdiff_t>(routes_.size() - kept);
    routes_.erase(routes_.begin() + first, routes_.begin() + first + count);
    totals_.erase(totals_.begin() + first, totals_.begin() + first + count);
  }
  for (std::size_t route = 0; route < routes_.size(); ++route) consider(route);
  if (!has_first_routes_) add_first_routes(allowance);
  if (!is_decided() && !allowance.is_halted()) {
    find_multipliers(allowance);
    raise_ceiling_until_decided(allowance);
  }
  BudgetFinding finding{std::nullopt, {lower_bound_}, is_decided()};
  if (!best_) return finding;
  finding.route = graph_.route_of(routes_[*best_]);
  const Cost cost = finding.route->totals.cost;
  finding.lower_bound = is_best_proved_ ? cost : std::min(cost, finding.lower_bound);
  return finding;
}

}  // namespace pathmill
