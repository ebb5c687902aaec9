#include "kernels/roads/timed/potentials/corridor_potentials.hpp"

namespace pathmill::timed {
namespace {

constexpr std::uint32_t not_queued = 0xffffffff;
constexpr std::size_t usual_visits = 3;  // to each vertex

[[gnu::always_inline]] inline bool is_any_less(const Lanes::Vector& a, const Lanes::Vector& b) {
  using Words = std::uint64_t __attribute__((vector_size(sizeof(Lanes))));
  const auto words = reinterpret_cast<Words>(a < b);
  return ((words[0] | words[1]) | (words[2] | words[3])) != 0;
}

std::uint32_t least_improved(const Lanes& path, const Lanes& old) {
  std::uint32_t least = not_queued;
  for (std::size_t lane = 0; lane < lane_count; ++lane)
    least = path[lane] < old[lane] ? std::min(least, path[lane]) : least;
  return least;
}

}  // namespace

CorridorPotentials::CorridorPotentials(const TimedGraph& graph, const Preprocessing& preprocessing,
                                       SearchSpace& space)
    : graph_(graph),
      lagrangian_(preprocessing.lagrangian),
      instructions_(preprocessing.instructions),
      space_(space),
      slot_(graph.vertex_count(), no_id<Slot>) {}

CorridorPotentials::Slot CorridorPotentials::slot_of(VertexId vertex) {
  if (slot_[vertex] != no_id<Slot>) return slot_[vertex];
  slot_.set(vertex, id_at<Slot>(visits_.size()));
  Visit& state = visits_.emplace_back();
  state.ahead.fill(unreached);
  space_.weigh_path_to(vertex, state.behind);
  queued_at_.push_back(not_queued);
  return slot_[vertex];
}

[[gnu::always_inline]] inline void CorridorPotentials::relax(const Lanes& ahead, Instant latest,
                                                             const TimedArc& arc) {
  const Slot slot = slot_of(arc.head);
  Visit& tail = visits_[slot];
  if (!is_any_less(ahead.values, tail.ahead.values)) return;
  const Traffic& traffic = space_.traffic();
  const Instant earliest = traffic.start() + lagrangian_.time_in(tail.behind);
  if (earliest > latest) return;
  const Duration time = traffic.least_time(arc, earliest, latest);
  if (earliest + time > latest) return;
  const Cost cost = traffic.least_cost(arc, earliest, latest - time);
  if (!cost.is_finite()) return;
  Lanes weight;
  lagrangian_.weigh({cost, time}, weight);
  Lanes path;
  path.fill(Lanes::far);
  path.shorten(weight, ahead);
  if (is_any_less(limit_.values, path.values + tail.behind.values) ||
      !is_any_less(path.values, tail.ahead.values))
    return;
  const std::uint32_t least_gain = is_label_setting_ ? least_improved(path, tail.ahead) : 0;
  tail.ahead.values = path.values < tail.ahead.values ? path.values : tail.ahead.values;
  const std::uint32_t key = is_label_setting_ ? least_gain : tail.ahead[key_lane_];
  if (key >= queued_at_[slot]) return;
  queued_at_[slot] = key;
  graph_.prefetch_arcs_into(arc.head);
  queue_.push(std::uint64_t{key} << 32 | index_of(slot));
}

[[gnu::always_inline]] inline bool CorridorPotentials::run(Allowance& allowance) {
  for (std::size_t visits = 0; !queue_.empty();) {
    const std::uint64_t entry = queue_.pop();
    const auto slot = static_cast<Slot>(entry & 0xffffffff);
    if (queued_at_[slot] != entry >> 32) continue;
    if (!allowance.spend() || !allowance.may_hold(bytes())) return false;
    queued_at_[slot] = not_queued;
    is_label_setting_ |= ++visits > usual_visits * visits_.size();
    const VertexId vertex = slot_.touched()[index_of(slot)];
    if (vertex == space_.trip().source) continue;
    const Lanes ahead = visits_[slot].ahead;
    const Instant latest = space_.horizon() - lagrangian_.time_in(ahead);
    for (const ArcId arc : graph_.arcs_into(vertex)) relax(ahead, latest, graph_.reversed_arc(arc));
  }
  return true;
}

bool CorridorPotentials::run_portable(Allowance& allowance) { return run(allowance); }
[[gnu::flatten]] PATHMILL_AVX2 bool CorridorPotentials::run_avx2(Allowance& allowance) {
  return run(allowance);
}

bool CorridorPotentials::build(Cost ceiling, Allowance& allowance) {
  slot_.clear();
  visits_.clear();
  queued_at_.clear();
  queue_.clear();
  const Duration spare = space_.horizon() - space_.traffic().start();
  const Slot target = slot_of(space_.trip().target);
  space_.weigh_limit(ceiling, limit_);
  key_lane_ = space_.bound().sharpest_lane(visits_[target].behind, spare);
  is_label_setting_ = false;
  visits_[target].ahead.fill(0);
  queued_at_[target] = 0;
  queue_.push(index_of(target));
  return instructions_ == InstructionSet::avx2 ? run_avx2(allowance) : run_portable(allowance);
}

}  // namespace pathmill::timed
