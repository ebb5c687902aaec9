#include "kernels/roads/limits/resource_labels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>
#include <numeric>
#include <type_traits>
#include <utility>

namespace pathmill {
namespace {

constexpr std::size_t first_pure_weighting = 1;
constexpr std::size_t max_varied_multipliers = 4;

// Of a multiplier, for the further bounds. More of them prune few more labels.
constexpr std::array varied_factors{0.3, 0.7, 1.4, 3.0};
constexpr double tightest_factor = 1.5;

// A label that has used much of one resource needs a higher price for it on the rest of its way, and one that
// has used little needs a lower.
std::vector<Resources> weightings_around(const Resources& multipliers, const Resources& tightest) {
  std::vector<Resources> weightings{multipliers};
  for (std::size_t resource = 0; resource < multipliers.size(); ++resource)
    weightings.emplace_back(multipliers.size(), 0)[resource] = 1;
  std::size_t varied = 0;
  for (std::size_t resource = time_resource; resource < multipliers.size(); ++resource) {
    if (multipliers[resource] == 0 || ++varied > max_varied_multipliers) continue;
    for (const double factor : varied_factors) weightings.emplace_back(multipliers)[resource] *= factor;
  }
  if (!tightest.empty()) weightings.push_back(tightest);
  for (std::size_t resource = time_resource; resource < tightest.size(); ++resource) {
    if (tightest[resource] > 0) weightings.emplace_back(tightest)[resource] *= tightest_factor;
  }
  if (varied < 2 || multipliers[cost_resource] == 0) return weightings;
  for (const double factor : varied_factors) weightings.emplace_back(multipliers)[cost_resource] = factor;
  return weightings;
}

// How many entries of `width` values have a first value of at most `value`.
template <class Width>
std::size_t count_up_to(const std::vector<double>& front, Width width, double value) {
  std::size_t low = 0;
  std::size_t count = front.size() / width;
  if (count == 0) return 0;
  // Without a branch, which would be mispredicted half the time.
  const auto is_within = [&](std::size_t entry) { return std::size_t{front[entry * width] <= value}; };
  for (; count >= 4; count -= 3 * (count / 4)) {
    const std::size_t step = count / 4;
    low += step * (is_within(low + step) + is_within(low + 2 * step) + is_within(low + 3 * step));
  }
  const std::size_t last = low + count - 1;
  return std::min(last + 1, low + is_within(low) + is_within(std::min(low + 1, last)) + is_within(last));
}

std::size_t entries_up_to(const std::vector<double>& front, std::size_t width, double value) {
  return width == 2 ? count_up_to(front, std::integral_constant<std::size_t, 2>(), value)
                    : count_up_to(front, width, value);
}

}  // namespace

ResourceLabels::ResourceLabels(const ResourceGraph& graph, const Subgraph& subgraph,
                               const Resources& multipliers, const Resources& tightest, Allowance& allowance)
    : width_(graph.width()), weightings_(weightings_around(multipliers, tightest)), taken_(width_) {
  for (std::size_t resource = 0; resource < width_; ++resource) {
    for (const Resources& weighting : weightings_) prices_.push_back(weighting[resource]);
  }
  const std::size_t values = subgraph.arcs().size() * weightings_.size();
  if (allowance.spend(1 + values / 4) && allowance.may_hold(4 * values * sizeof(double)))
    measure_arcs(graph, subgraph);
}

void ResourceLabels::measure_arcs(const ResourceGraph& graph, const Subgraph& subgraph) {
  const std::vector<Subgraph::Arc>& arcs = subgraph.arcs();
  std::vector<double> weights;
  for (const Subgraph::Arc& arc : arcs) {
    for (std::size_t resource = 0; resource < width_; ++resource)
      weights.push_back(graph.weight(Subpath{arc.origin}, resource));
  }
  std::vector<std::vector<double>> ahead;
  DistanceSearch potentials;
  for (const Resources& weighting : weightings_) {
    std::vector<double>& weighed = ahead.emplace_back(arcs.size());
    for (std::size_t arc = 0; arc < arcs.size(); ++arc)
      weighed[arc] = weigh(weighting, &weights[arc * width_]);
    subgraph.measure_by(weighed, potentials);
    for (std::size_t arc = 0; arc < arcs.size(); ++arc) weighed[arc] += potentials.distance(arcs[arc].head);
  }

  std::vector<std::uint32_t> order(arcs.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(), [&](std::uint32_t a, std::uint32_t b) {
    return std::pair{arcs[a].tail, ahead[0][a]} < std::pair{arcs[b].tail, ahead[0][b]};
  });
  first_arc_.assign(subgraph.size() + 1, 0);
  for (const std::uint32_t arc : order) {
    arcs_.push_back(arcs[arc]);
    ++first_arc_[next_id(arcs[arc].tail)];
    weights_.insert(weights_.end(), &weights[arc * width_], &weights[arc * width_] + width_);
    for (const std::vector<double>& weighed : ahead) ahead_.push_back(weighed[arc]);
  }
  std::partial_sum(first_arc_.begin(), first_arc_.end(), first_arc_.begin());
  fronts_.resize(subgraph.size());
}

// The totals after `step`, until the next call.
const double* ResourceLabels::take(Step step) {
  for (std::size_t resource = 0; resource < width_; ++resource)
    taken_[resource] = totals_[step.parent * width_ + resource] + weights_[step.arc * width_ + resource];
  return taken_.data();
}

// With one or two limits a front is a staircase, on which only the nearest entry can dominate.
bool ResourceLabels::is_dominated_by_first(std::size_t entries, const std::vector<double>& front,
                                           const double* totals) const {
  const std::size_t count = limited_.size();
  for (std::size_t entry = entries; entry-- > 0;) {
    std::size_t index = 1;
    while (index < count && front[entry * count + index] <= totals[limited_[index]]) ++index;
    if (index == count) return true;
    if (count == 2) break;
  }
  return false;
}

[[gnu::flatten]] bool ResourceLabels::is_dominated(LocalVertex vertex, const double* totals) const {
  const std::vector<double>& front = fronts_[vertex];
  return is_dominated_by_first(entries_up_to(front, limited_.size(), totals[limited_[0]]), front, totals);
}

// Returns false, and adds nothing, if the totals are dominated.
[[gnu::flatten]] bool ResourceLabels::add_to_front(LocalVertex vertex, const double* totals) {
  std::vector<double>& front = fronts_[vertex];
  const std::size_t count = limited_.size();
  std::size_t before = entries_up_to(front, count, totals[limited_[0]]);
  if (is_dominated_by_first(before, front, totals)) return false;
  while (before > 0 && front[(before - 1) * count] == totals[limited_[0]]) --before;
  const std::size_t start = count * before;
  std::size_t kept = start;
  std::size_t entry = start;
  for (; entry < front.size(); entry += count) {
    std::size_t index = 1;
    while (index < count && totals[limited_[index]] <= front[entry + index]) ++index;
    if (index == count) continue;
    if (count == 2) break;
    for (index = 0; index < count; ++index) front[kept++] = front[entry + index];
  }
  const auto at = [&](std::size_t index) { return front.begin() + static_cast<std::ptrdiff_t>(index); };
  front.erase(at(kept), at(entry));
  front.insert(at(start), count, 0);
  for (std::size_t index = 0; index < count; ++index) front[start + index] = totals[limited_[index]];
  return true;
}

// Extends the last label. Returns the operations that this took.
std::size_t ResourceLabels::extend(LocalVertex tail) {
  const auto label = static_cast<std::uint32_t>(labels_.size() - 1);
  const double* const totals = &totals_[label * width_];
  const std::size_t count = weightings_.size();
  double* const room = room_.data();
  std::copy(most_.begin(), most_.end(), room);
  for (std::size_t resource = 0; resource < width_; ++resource) {
    const double* const prices = &prices_[resource * count];
    const double used = totals[resource];
#pragma omp simd
    for (std::size_t index = 0; index < count; ++index) room[index] -= prices[index] * used;
  }
  const std::size_t waiting = queue_.size();
  std::uint32_t arc = first_arc_[tail];
  for (; arc < first_arc_[next_id(tail)] && ahead_[arc * count] <= room_[0]; ++arc) {
    const double* const ahead = &ahead_[arc * count];
    double beyond = 0;
#pragma omp simd reduction(+ : beyond)
    for (std::size_t index = 0; index < count; ++index) beyond += ahead[index] > room[index] ? 1.0 : 0.0;
    if (beyond > 0) continue;
    // Whether it is dominated is asked only when its turn is near, which for many never comes.
    queue_.push({totals[objective_] + ahead[first_pure_weighting + objective_],
                 {totals[time_resource] + weights_[arc * width_ + time_resource]},
                 label,
                 arc});
  }
  return queue_.size() - waiting + (arc - first_arc_[tail]) / 4;
}

std::vector<Subpath> ResourceLabels::route_of(Step step) const {
  std::vector<Subpath> route{Subpath{arcs_[step.arc].origin}};
  while (step.parent != 0) {
    step = labels_[step.parent];
    route.push_back(Subpath{arcs_[step.arc].origin});
  }
  std::reverse(route.begin(), route.end());
  return route;
}

std::size_t ResourceLabels::bytes() const {
  if (labels_.size() >= std::numeric_limits<std::uint32_t>::max())
    return std::numeric_limits<std::size_t>::max() / 2;
  return 2 * ((ahead_.size() + weights_.size() + 2 * totals_.size()) * sizeof(double) +
              labels_.size() * sizeof(Step) + queue_.size() * sizeof(QueuedLabel));
}

std::optional<std::vector<Subpath>> ResourceLabels::find(std::size_t objective, const Resources& limits,
                                                         std::size_t other_bytes, Allowance& allowance) {
  if (allowance.is_halted()) return std::nullopt;
  objective_ = objective;
  most_.clear();
  for (const Resources& weighting : weightings_)
    most_.push_back(weigh_limits(weighting, limits) * (1 + rounding_margin));
  room_.resize(most_.size());
  limited_.clear();
  for (std::size_t resource = time_resource; resource < width_; ++resource) {
    if (resource != objective && std::isfinite(limits[resource])) limited_.push_back(resource);
  }
  if (limited_.empty()) limited_.push_back(time_resource);
  for (std::vector<double>& front : fronts_) front.clear();
  double least_cost = limits[objective];
  for (std::uint32_t arc = first_arc_[local_source]; arc < first_arc_[next_id(local_source)]; ++arc)
    least_cost = std::min(least_cost, ahead_[arc * weightings_.size() + first_pure_weighting + objective]);
  queue_.reset(least_cost, limits[objective]);
  labels_.assign(1, {});
  totals_.assign(width_, 0);
  add_to_front(local_source, totals_.data());
  std::size_t unpaid = extend(local_source);
  const auto is_useful = [&](const QueuedLabel& queued) {
    return !is_dominated(arcs_[queued.arc].head, take({queued.parent, queued.arc}));
  };
  while (allowance.spend(1 + std::exchange(unpaid, 0)) && allowance.may_hold(other_bytes + bytes())) {
    const QueuedLabel* const least = queue_.least(is_useful);
    if (least == nullptr) break;
    const Step step{least->parent, least->arc};
    queue_.pop();
    const LocalVertex head = arcs_[step.arc].head;
    const double* const totals = take(step);
    if (head == local_target) {
      const auto is_kept = [&](std::size_t resource) { return totals[resource] <= limits[resource]; };
      if ((objective == cost_resource || is_kept(objective)) &&
          std::all_of(limited_.begin(), limited_.end(), is_kept))
        return route_of(step);
    } else if (add_to_front(head, totals)) {
      labels_.push_back(step);
      totals_.insert(totals_.end(), totals, totals + width_);
      unpaid = extend(head);
    }
  }
  return std::nullopt;
}

}  // namespace pathmill
