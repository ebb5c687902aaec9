#include "kernels/roads/timed/rules/limit_potentials.hpp"

#include <numeric>

namespace pathmill::timed {
namespace {

constexpr double unkept = Cost::infinite().value;
constexpr std::size_t most_ascents = 14;
constexpr double most_hoped_gain =
    1.1;  // a step aims at the ceiling, but at no more than this times the bound

}  // namespace

void LimitPotentials::gather_arcs(const Corridor& corridor, bool is_by_cost) {
  const Traffic& traffic = corridor.traffic();
  const Trip& trip = corridor.trip();
  slot_.clear();
  first_arc_.assign(1, 0);
  tail_.clear();
  head_.clear();
  weights_.clear();
  slot_.set(trip.target, 0);
  for (std::uint32_t slot = 0; slot < slot_.touched().size(); ++slot) {
    const VertexId head = slot_.touched()[slot];
    const Instant latest = horizon_ - corridor.time_left(corridor.find(head));
    for (const ArcId id : graph_.arcs_into(head)) {
      const TimedArc& arc = graph_.reversed_arc(id);
      const VertexId tail = corridor.find(arc.head);
      if (head == trip.source || !arc.time.is_finite() || tail == no_id<VertexId>) continue;
      const Instant earliest = corridor.earliest(tail);
      if (earliest > latest) continue;
      const Cost cost = traffic.least_cost(arc, earliest, latest);
      const Duration time = traffic.least_time(arc, earliest, latest);
      if (!cost.is_finite()) continue;
      if (slot_[arc.head] == no_slot) slot_.set(arc.head, static_cast<std::uint32_t>(slot_.touched().size()));
      tail_.push_back(slot_[arc.head]);
      head_.push_back(slot);
      for (const ColumnLimit& limit : trip.rules->limits) {
        const double use = limit.least_use(graph_.topology().in.row[id], arc, traffic, earliest, latest);
        weights_.push_back(std::min(use, 2 * limit.most + 1));
      }
      weights_.push_back(time.value);
      weights_.push_back(is_by_cost ? trip.value_of_time.weigh({cost, time}) : time.value);
    }
    first_arc_.push_back(tail_.size());
  }
}

// Dijkstra's search from the target, with the weights of each arc times `factors`.
void LimitPotentials::measure(std::span<const double> factors) {
  distance_.assign(slot_.touched().size(), unkept);
  next_arc_.resize(distance_.size());
  distance_[0] = 0;
  queue_.push({0, 0});
  while (!queue_.empty()) {
    const Entry head = queue_.pop();
    if (head.distance > distance_[head.slot]) continue;
    for (std::size_t arc = first_arc_[head.slot]; arc < first_arc_[head.slot + 1]; ++arc) {
      const double distance =
          std::inner_product(factors.begin(), factors.end(), weights_of(arc).begin(), head.distance);
      if (distance >= distance_[tail_[arc]]) continue;
      distance_[tail_[arc]] = distance;
      next_arc_[tail_[arc]] = arc;
      queue_.push({distance, tail_[arc]});
    }
  }
}

// Polyak's steps, on limits that are scaled to 1.
bool LimitPotentials::choose_multipliers(std::uint32_t source, double ceiling, Allowance& allowance) {
  std::vector<double> factors(width(), 0);
  std::vector<double> excess(most_.size());
  factors.back() = 1;
  double best = -unkept;
  double boldness = 1;
  for (std::size_t ascent = 0; ascent < most_ascents && best <= ceiling; ++ascent) {
    if (!allowance.spend(slot_.touched().size())) return false;
    measure(factors);
    const double bound =
        distance_[source] - std::inner_product(most_.begin(), most_.end(), factors.begin(), 0.0);
    if (bound > best) {
      best = bound;
      multipliers_ = factors;
      priced_ = distance_;
    } else {
      boldness /= 2;
    }
    if (!std::isfinite(bound)) break;
    double square = 0;
    for (std::size_t limit = 0; limit < most_.size(); ++limit) {
      double used = 0;
      for (std::uint32_t slot = source; slot != 0; slot = head_[next_arc_[slot]])
        used += weights_of(next_arc_[slot])[limit];
      const bool may_move = most_[limit] > 0 && (used > most_[limit] || factors[limit] > 0);
      excess[limit] = may_move ? used / most_[limit] - 1 : 0;
      square += excess[limit] * excess[limit];
    }
    const double step = boldness * (std::min(1.01 * ceiling, most_hoped_gain * best) - bound) / square;
    if (!std::isfinite(step) || step <= 0) break;
    for (std::size_t limit = 0; limit < most_.size(); ++limit) {
      if (excess[limit] != 0)
        factors[limit] = std::max(0.0, factors[limit] + step * excess[limit] / most_[limit]);
    }
  }
  return true;
}

bool LimitPotentials::build(const Corridor& corridor, bool is_by_cost, double ceiling, Allowance& allowance) {
  const Trip& trip = corridor.trip();
  const std::size_t limit_count = trip.rules->limits.size();
  horizon_ = corridor.horizon();
  most_.clear();
  for (const ColumnLimit& limit : trip.rules->limits) most_.push_back(limit.most);
  most_.push_back((horizon_ - corridor.traffic().start()).value);
  gather_arcs(corridor, is_by_cost);
  const std::size_t count = slot_.touched().size();
  if (!allowance.spend((1 + limit_count) * count) || !allowance.may_hold(bytes())) return false;
  least_uses_.resize(count * limit_count);
  bool may_be_kept = slot_[trip.source] != no_slot;
  for (std::size_t limit = 0; limit < limit_count && may_be_kept; ++limit) {
    std::vector<double> factors(width(), 0);
    factors[limit] = 1;
    measure(factors);
    for (std::size_t slot = 0; slot < count; ++slot)
      least_uses_[slot * limit_count + limit] = distance_[slot] * (1 - rounding_margin);
    may_be_kept = least_uses_[slot_[trip.source] * limit_count + limit] <= most_[limit];
  }
  if (may_be_kept) return choose_multipliers(slot_[trip.source], ceiling, allowance);
  slot_.clear();
  return true;
}

double LimitPotentials::least_left(VertexId vertex, std::span<const double> used, Instant now) const {
  const std::size_t slot = slot_[vertex];
  if (slot == no_slot) return unkept;
  double credit = multipliers_[used.size()] * (horizon_ - now).value;
  double size = credit;
  for (std::size_t limit = 0; limit < used.size(); ++limit) {
    if (used[limit] + least_uses_[slot * used.size() + limit] > most_[limit]) return unkept;
    credit += multipliers_[limit] * (most_[limit] - used[limit]);
    size += multipliers_[limit] * most_[limit];
  }
  return priced_[slot] * (1 - rounding_margin) - credit - rounding_margin * size;
}

std::size_t LimitPotentials::bytes() const {
  return 2 * sizeof(double) * (weights_.size() + tail_.size() + slot_.touched().size() * (width() + 4));
}

}  // namespace pathmill::timed
