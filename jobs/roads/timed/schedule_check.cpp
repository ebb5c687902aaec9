#include "jobs/roads/timed/schedule_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "jobs/roads/routes/route_check.hpp"
#include "jobs/roads/timed/trip_rules.hpp"

namespace pathmill {
namespace {

constexpr double schedule_tolerance = 1e-6;

// How far rounding may have moved a number of this size. Whole numbers stay apart.
double rounding_near(double value) {
  return std::min(0.25, 2 * std::numeric_limits<double>::epsilon() * std::abs(value));
}

// The points on either side of a time, moved to its period. Past the ends of an aperiodic profile they are
// one.
struct Bracket {
  ProfilePoint before;
  ProfilePoint after;
};

Bracket bracket_of(std::span<const ProfilePoint> points, std::optional<Duration> period, double time) {
  const Duration day{period ? std::floor(time / period->value) * period->value : 0};
  const auto moved = [](ProfilePoint point, Duration by) { return ProfilePoint{point.at + by, point.value}; };
  const auto after = std::partition_point(points.begin(), points.end(), [&](const ProfilePoint& point) {
    return (point.at + day).value <= time;
  });
  if (after != points.begin() && after != points.end()) return {moved(after[-1], day), moved(*after, day)};
  if (!period) return after == points.begin() ? Bracket{*after, *after} : Bracket{after[-1], after[-1]};
  if (after == points.begin()) return {moved(points.back(), day - *period), moved(points.front(), day)};
  return {moved(points.back(), day), moved(points.front(), day + *period)};
}

class ScheduleWalk {
 public:
  ScheduleWalk(const Network& network, const EdgeTable& edges, const Query& query, double start)
      : network_(network),
        edges_(edges),
        wait_at_(wait_at_of(query)),
        source_(query.source),
        vertex_(query.source),
        now_(start) {}

  std::string take(Step step, double leave, bool is_first) {
    if (index_of(step.row) >= edges_.size()) return "names a row that the network lacks";
    const VertexId from = edges_.source[step.row];
    const VertexId to = edges_.target[step.row];
    const bool is_forward = from == vertex_ && to == step.vertex;
    const bool is_backward = !edges_.directed && to == vertex_ && from == step.vertex;
    if (!is_forward && !is_backward) return "does not join its two vertices";
    if (!is_first && !network_.vertices.is_passable(vertex_)) return "passes a vertex with through = 0";
    if (!std::isfinite(leave)) return "has no departure time";
    if (leave < now_ - leeway()) return fmt::format("leaves at {}, before it is there at {}", leave, now_);
    if (leave > now_ + leeway() && !may_wait())
      return fmt::format("waits from {} to {} where wait_at forbids it", now_, leave);
    const double cost = edges_.cost[step.row].value + toll_of(step.row, leave);
    if (!edges_.is_open(step.row) || !std::isfinite(cost))
      return fmt::format("uses an edge that is closed at {}", leave);
    const double time = time_of(step.row, leave);
    cost_ += cost;
    tolls_ += toll_of(step.row, leave);
    vertex_ = step.vertex;
    now_ = leave + time;
    blur_ = std::abs(time_of(step.row, leave + rounding_near(leave)) - time) +
            std::abs(time_of(step.row, leave - rounding_near(leave)) - time);
    return {};
  }

  VertexId vertex() const { return vertex_; }
  double now() const { return now_; }
  double cost() const { return cost_; }
  double tolls() const { return tolls_; }
  double leeway() const { return schedule_tolerance + rounding_near(now_) + blur_; }

 private:
  bool may_wait() const {
    const std::span<const double> stops = stops_of(network_);
    return wait_at_ == WaitAt::anywhere || network_.junction_of(vertex_) == source_ ||
           (wait_at_ == WaitAt::stops && !stops.empty() && stops[index_of(vertex_)] == 1);
  }

  double toll_of(RowId row, double leave) const {
    if (edges_.cost_profile.empty() || edges_.cost_profile[row] == no_id<ProfileId>) return 0;
    const auto points = network_.cost_profiles[edges_.cost_profile[row]];
    const double rounding = rounding_near(std::abs(leave) + network_.period.value_or(Duration{}).value);
    return bracket_of(points, network_.period, leave + rounding).before.value;
  }

  double time_of(RowId row, double leave) const {
    if (edges_.time_profile.empty() || edges_.time_profile[row] == no_id<ProfileId>)
      return edges_.time[row].value;
    const Bracket around =
        bracket_of(network_.time_profiles[edges_.time_profile[row]], network_.period, leave);
    const double width = (around.after.at - around.before.at).value;
    const double share = width > 0 ? (leave - around.before.at.value) / width : 0;
    return edges_.time[row].value * std::lerp(around.before.value, around.after.value, share);
  }

  const Network& network_;
  const EdgeTable& edges_;
  std::optional<WaitAt> wait_at_;
  VertexId source_;
  VertexId vertex_;
  double now_;
  double cost_ = 0;
  double tolls_ = 0;
  double blur_ = 0;  // what the rounding of the last departure does to its arrival
};

std::string check_totals(const Query& query, const Answer& answer, double depart, const ScheduleWalk& walk) {
  const double start = answer.departures.empty() ? depart : answer.departures.front().value;
  const auto differ = [&](double a, double b) { return !(std::abs(a - b) <= walk.leeway()); };
  if (walk.vertex() != query.target) return "the path does not end at the target";
  const double deadline = std::fmin(query.fields.number(Field::arrive_by),  // NaN without either limit
                                    depart + query.fields.number(Field::budget));
  if (walk.now() > deadline + walk.leeway())
    return fmt::format("the schedule arrives at {}, after the deadline {}", walk.now(), deadline);
  if (!(std::abs(answer.cost.value - walk.cost()) <= std::min(0.25, 1e-9 * walk.cost())))
    return fmt::format("the schedule costs {}, not {}", walk.cost(), answer.cost.value);
  if (const double paid = answer.figures[Figure::toll_paid];
      std::abs(paid - walk.tolls()) > 1e-9 * walk.cost())
    return fmt::format("the schedule pays tolls of {}, not {}", walk.tolls(), paid);
  if (differ(answer.time.value, walk.now() - start))
    return fmt::format("the schedule takes {}, not {}", walk.now() - start, answer.time.value);
  if (differ(answer.depart.value, start) || differ(answer.arrive.value, walk.now())) {
    return fmt::format("the schedule runs from {} to {}, not from {} to {}", start, walk.now(),
                       answer.depart.value, answer.arrive.value);
  }
  return {};
}

// The limits on the cost and the time are on the schedule's, and not on the edges' own.
std::string check_limits_kept(const Network& network, Query query, const Answer& answer,
                              const ScheduleWalk& walk) {
  const auto is_timed = [](const Limit& limit) { return limit.column == "cost" || limit.column == "time"; };
  for (const Limit& limit : query.limits) {
    const double total = limit.column == "time" ? answer.time.value : walk.cost();
    const double leeway = limit.column == "time" ? walk.leeway() : std::min(0.25, 1e-9 * limit.most);
    if (is_timed(limit) && total > limit.most + leeway)
      return fmt::format("the schedule's {0} is {1}, above max_{0} of {2}", limit.column, total, limit.most);
  }
  std::erase_if(query.limits, is_timed);
  return check_avoid_and_limits(network, query, answer);
}

std::string check_paid_objective(const Network& network, const Query& query, const Answer& answer,
                                 const ScheduleWalk& walk) {
  if (!query.fields.has(Field::minimise)) return {};
  const ColumnSum sum = parse_sum(query.text(Field::minimise));
  const double value_of_time = sum.factor_of("time");
  const double start = std::min(answer.depart.value,
                                query.fields.number_or(Field::depart_by, query.fields.number(Field::depart)));
  double objective = sum.factor_of("cost") * walk.cost() + value_of_time * (walk.now() - start);
  double size = std::abs(objective);  // terms may cancel, and their rounding errors do not
  const BoundSum others(sum.without("time").without("cost"), network.edges.value());
  for (const Step& step : answer.steps) {
    const double weight = network.is_turn(step.row) ? 0 : others.value(step.row);
    objective += weight;
    size += std::abs(weight);
  }
  if (std::abs(answer.figures[Figure::objective] - objective) <=
      2e-9 * size + 2 * value_of_time * walk.leeway())
    return {};
  return fmt::format("the schedule's objective is {}, not {}", objective, answer.figures[Figure::objective]);
}

}  // namespace

std::string check_schedule(const Network& network, const Query& query, const Answer& answer) {
  const bool claims_path = answer.status == Status::optimal || answer.status == Status::approximate ||
                           (answer.status == Status::undecided && !std::isnan(answer.cost.value));
  if (!claims_path) return answer.steps.empty() ? "" : "an answer without a route has steps";
  if (!network.edges) return "the network has no edges";
  if (answer.hops != answer.steps.size()) return "hops is not the number of steps";
  if (answer.departures.size() != answer.steps.size()) return "not every step has a departure time";
  const double depart = query.kind != Kind::latest ? query.fields.number(Field::depart)
                        : answer.steps.empty()     ? query.fields.number(Field::arrive_by)
                                                   : answer.departures.front().value;
  ScheduleWalk walk(network, *network.edges, query, depart);
  for (std::size_t i = 0; i < answer.steps.size(); ++i) {
    const std::string fault = walk.take(answer.steps[i], answer.departures[i].value, i == 0);
    if (!fault.empty()) return fmt::format("step {} {}", i, fault);
  }
  std::string fault = check_totals(query, answer, depart, walk);
  if (fault.empty()) fault = check_limits_kept(network, query, answer, walk);
  return fault.empty() ? check_paid_objective(network, query, answer, walk) : fault;
}

}  // namespace pathmill
