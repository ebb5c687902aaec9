#include "jobs/roads/timed/timed_reach.hpp"

#include <algorithm>
#include <limits>
#include <unordered_map>
#include <utility>

#include "jobs/roads/view/fringe.hpp"

namespace pathmill {
namespace {

// The share of an arc that is driven by `limit`, from `now` on. Both are on the clock of the direction.
template <class Direction>
double share_driven(const timed::Traffic& traffic, const timed::TimedArc& arc, Instant now, Instant limit,
                    bool may_wait) {
  const timed::Crossing crossing = Direction::cross(traffic, arc, now);
  if (crossing.arrive == Instant::never()) return 0;
  const Instant leave = Direction::is_backward ? Direction::on_clock(crossing.arrive) : crossing.leave;
  const Duration driving = traffic.arrival(arc, leave) - leave;
  if (!may_wait && !Direction::is_backward && leave > now)
    return traffic.least_cost(arc, now, now).is_finite()
               ? (limit - now).value / (traffic.arrival(arc, now) - now).value
               : 0;
  if (crossing.arrive <= limit) return INFINITY;
  return driving.value > 0 ? 1 - (crossing.arrive - limit).value / driving.value : 0;
}

}  // namespace

std::string fault_of_timed_reach(const Query& query, const Network& network) {
  if (!query.fields.has(query.runs_backward() ? Field::arrive_by : Field::depart))
    return "reach takes depart with a source, and arrive_by with a target";
  constexpr double most_days = 28;
  if (has_timed_closures(network) &&
      query.fields.number(Field::budget) * network.plain().rules->unit_seconds > most_days * day_seconds)
    return "where closures go by the calendar, the budget of a reach at a time is at most 28 days";
  return {};
}

template <class Direction>
void TimedReach::search(std::optional<timed::TimedDijkstra<Direction>>& spare, const Query& query,
                        Kernel kernel, const Limits& limits, std::vector<Answer>& answers) {
  constexpr bool is_backward = Direction::is_backward;
  const timed::TimedGraph& graph = solver_.graph();
  const Topology& topology = graph.topology();
  const Network& network = graph.network();
  const Instant anchor{query.fields.number(is_backward ? Field::arrive_by : Field::depart)};
  const timed::Traffic traffic(network, anchor);
  const Instant start = Direction::on_clock(traffic.start());
  const Duration budget{
      std::fmin(query.fields.number(Field::budget),
                query.fields.number(Field::arrive_by) - query.fields.number(Field::depart))};
  const Instant limit = start + traffic.with_tolerance(budget);
  const VertexId root = is_backward ? query.target : query.source;

  Allowance allowance(limits);
  timed::TimedDijkstra<Direction>& relaxed = spare ? *spare : spare.emplace(graph);
  relaxed.start(traffic, is_backward ? topology.arrival(root) : root);
  std::vector<VertexId> settled;
  bool is_whole = relaxed.reach_until(limit, allowance, settled);

  Query trip = query;
  trip.kind = is_backward ? Kind::latest : Kind::fastest;
  VertexId& found = is_backward ? trip.source : trip.target;
  solver_.start(trip, std::numeric_limits<std::size_t>::max());
  std::unordered_map<VertexId, Instant> reached_at{{root, start}};
  std::vector<std::pair<Duration, Answer>> rows;
  std::size_t bytes = 0;
  for (auto vertex = settled.begin(); is_whole && vertex != settled.end(); ++vertex) {
    found = topology.original(*vertex);
    if (index_of(found) >= network.plain().vertex_count || reached_at.contains(found)) continue;
    Answer answer = blank_answer(trip, kernel);
    solver_.solve(trip, allowance, answer);
    bytes += 4 * sizeof answer + answer.steps.size() * 4 * bytes_per_answered_step;
    is_whole = answer.status != Status::undecided && allowance.may_hold(bytes);
    const Duration taken = is_backward ? anchor - answer.depart : answer.arrive - anchor;
    // Instants near 1970 + 2^31 s are coarser than the tolerance of the traffic's own clock.
    const Duration rounding{2 * std::numeric_limits<double>::epsilon() * std::abs(anchor.value)};
    if (!is_whole || answer.status != Status::optimal || start + taken > limit + rounding) continue;
    reached_at[found] = start + taken;
    rows.emplace_back(taken, std::move(answer));
  }
  std::ranges::stable_sort(rows, {}, &std::pair<Duration, Answer>::first);
  for (auto& row : rows) answers.push_back(std::move(row.second));
  if (rows.empty() || !is_whole) {
    Answer& rest = answers.emplace_back(blank_answer(query, kernel));
    rest.status = is_whole ? Status::none : Status::undecided;
    rest.reason = !is_whole                ? reason_for(allowance.halt())
                  : relaxed.is_exhausted() ? Reason::unreachable
                                           : Reason::too_late;
  }

  Fringe fringe(roads_, query);
  if (!is_whole || !fringe.is_wanted()) return;
  const std::span<const double> stops =
      wait_at_of(query) == WaitAt::stops ? stops_of(network) : std::span<const double>();
  for (const VertexId vertex : settled) {
    const VertexId here = topology.original(vertex);
    const auto reached = reached_at.find(network.junction_of(here));
    if (reached == reached_at.end()) continue;
    const Instant now = std::max(relaxed.arrival(vertex), reached->second);
    const bool may_wait = wait_at_of(query) == WaitAt::anywhere || here == root ||
                          (!stops.empty() && stops[index_of(here)] == 1);
    for (const ArcId id : Direction::arcs(graph, vertex)) {
      const timed::TimedArc& arc = Direction::arc(graph, id);
      fringe.add((is_backward ? topology.in : topology.out).row[id], here, topology.original(arc.head),
                 share_driven<Direction>(traffic, arc, now, limit, may_wait));
    }
  }
  fringe.write_to(answers.back());
}

void TimedReach::solve(const Query& query, Kernel kernel, const Limits& limits,
                       std::vector<Answer>& answers) {
  query.runs_backward() ? search(backward_, query, kernel, limits, answers)
                        : search(forward_, query, kernel, limits, answers);
}

}  // namespace pathmill
