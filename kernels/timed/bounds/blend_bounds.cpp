#include "kernels/timed/bounds/blend_bounds.hpp"

namespace pathmill::timed {
namespace {

constexpr std::uint32_t not_queued = 0xffffffff;
constexpr std::size_t usual_visits = 3;  // to each vertex

[[gnu::always_inline]] inline bool is_any_less(const Lanes::Vector& a, const Lanes::Vector& b) {
  using Words = std::uint64_t __attribute__((vector_size(sizeof(Lanes))));
  const auto words = reinterpret_cast<Words>(a < b);
  return ((words[0] | words[1]) | (words[2] | words[3])) != 0;
}

std::uint32_t least_improved(const Lanes& way, const Lanes& old) {
  std::uint32_t least = not_queued;
  for (std::size_t lane = 0; lane < lane_count; ++lane)
    least = way[lane] < old[lane] ? std::min(least, way[lane]) : least;
  return least;
}

}  // namespace

BlendBounds::BlendBounds(const TimedGraph& graph, const Outlook& outlook, Scope& scope)
    : graph_(graph),
      blends_(outlook.blends),
      instructions_(outlook.instructions),
      scope_(scope),
      place_(graph.vertex_count(), no_id<Place>) {}

BlendBounds::Place BlendBounds::place_of(VertexId vertex) {
  if (place_[vertex] != no_id<Place>) return place_[vertex];
  place_.set(vertex, id_at<Place>(stops_.size()));
  Stop& stop = stops_.emplace_back();
  stop.ahead.fill(unreached);
  scope_.weigh_way_to(vertex, stop.behind);
  queued_at_.push_back(not_queued);
  return place_[vertex];
}

[[gnu::always_inline]] inline void BlendBounds::relax(const Lanes& ahead, Instant latest,
                                                      const TimedArc& arc) {
  const Place place = place_of(arc.head);
  Stop& tail = stops_[place];
  if (!is_any_less(ahead.values, tail.ahead.values)) return;
  const Traffic& traffic = scope_.traffic();
  const Instant earliest = traffic.start() + blends_.time_in(tail.behind);
  if (earliest > latest) return;
  const Duration time = traffic.least_time(arc, earliest, latest);
  if (earliest + time > latest) return;
  const Cost cost = traffic.least_cost(arc, earliest, latest - time);
  if (!cost.is_finite()) return;
  Lanes weight;
  blends_.weigh(cost, time, weight);
  Lanes way;
  way.fill(Lanes::far);
  way.shorten(weight, ahead);
  if (is_any_less(limit_.values, way.values + tail.behind.values) ||
      !is_any_less(way.values, tail.ahead.values))
    return;
  const std::uint32_t least_gain = is_wary_ ? least_improved(way, tail.ahead) : 0;
  tail.ahead.values = way.values < tail.ahead.values ? way.values : tail.ahead.values;
  const std::uint32_t key = is_wary_ ? least_gain : tail.ahead[key_lane_];
  if (key >= queued_at_[place]) return;
  queued_at_[place] = key;
  graph_.prefetch_arcs_into(arc.head);
  queue_.push(std::uint64_t{key} << 32 | index_of(place));
}

[[gnu::always_inline]] inline bool BlendBounds::run(Allowance& allowance) {
  for (std::size_t visits = 0; !queue_.empty();) {
    const std::uint64_t entry = queue_.pop();
    const auto place = static_cast<Place>(entry & 0xffffffff);
    if (queued_at_[place] != entry >> 32) continue;
    if (!allowance.spend() || !allowance.may_hold(bytes())) return false;
    queued_at_[place] = not_queued;
    is_wary_ |= ++visits > usual_visits * stops_.size();
    const VertexId vertex = place_.touched()[index_of(place)];
    if (vertex == scope_.trip().source) continue;
    const Lanes ahead = stops_[place].ahead;
    const Instant latest = scope_.horizon() - blends_.time_in(ahead);
    for (const ArcId arc : graph_.arcs_into(vertex)) relax(ahead, latest, graph_.reversed_arc(arc));
  }
  return true;
}

bool BlendBounds::run_portable(Allowance& allowance) { return run(allowance); }
PATHMILL_AVX2 bool BlendBounds::run_avx2(Allowance& allowance) { return run(allowance); }

bool BlendBounds::build(Cost ceiling, Allowance& allowance) {
  place_.clear();
  stops_.clear();
  queued_at_.clear();
  queue_.clear();
  const Duration spare = scope_.horizon() - scope_.traffic().start();
  blends_.weigh_limit(with_ties(ceiling), spare, limit_);
  const Place target = place_of(scope_.trip().target);
  key_lane_ = blends_.sharpest_lane(stops_[target].behind, spare);
  is_wary_ = false;
  stops_[target].ahead.fill(0);
  queued_at_[target] = 0;
  queue_.push(index_of(target));
  return instructions_ == InstructionSet::avx2 ? run_avx2(allowance) : run_portable(allowance);
}

}  // namespace pathmill::timed
