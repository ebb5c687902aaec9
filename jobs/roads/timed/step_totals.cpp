#include "jobs/roads/timed/step_totals.hpp"

#include "kernels/model/turn_rules.hpp"
#include "kernels/roads/timed/model/traffic.hpp"

namespace pathmill {
namespace {

// Leaves at `leave` without weighing a wait, which the schedule has settled.
Totals totals_of_step(const Network& network, RowId row, Instant leave) {
  const EdgeTable& edges = network.edges.value();
  const auto profile_in = [row](const IdVector<RowId, ProfileId>& column) {
    return column.empty() ? no_id<ProfileId> : column[row];
  };
  const timed::TimedArc arc{edges.cost[row],
                            edges.time[row],
                            edges.target[row],
                            profile_in(edges.cost_profile),
                            profile_in(edges.time_profile),
                            true};
  const timed::Traffic traffic(network, leave);
  return {traffic.first_crossing(arc, traffic.start()).cost,
          traffic.least_time(arc, traffic.start(), traffic.start())};
}

bool agrees(double value, double expected) {
  return std::abs(value - expected) <= 1e-5 + 1e-9 * std::abs(expected);
}

}  // namespace

std::vector<Totals> totals_of_steps(const Network& network, const Answer& answer) {
  const EdgeTable& edges = network.edges.value();
  std::vector<Totals> totals;
  Cost cost;
  for (const Step& step : answer.steps) {
    totals.push_back(answer.departures.empty()
                         ? Totals{edges.cost[step.row], edges.time[step.row]}
                         : totals_of_step(network, step.row, answer.departures[totals.size()]));
    const double share = answer.share_of_step(totals.size() - 1);
    totals.back() = {totals.back().cost * share, totals.back().time * share};
    cost += totals.back().cost + turn_before(network, answer.steps, totals.size() - 1).cost;
  }
  if (answer.departures.empty()) return totals;
  bool fits = agrees(cost.value, answer.cost.value) &&
              agrees((answer.departures.back() + totals.back().time).value, answer.arrive.value);
  for (std::size_t step = 1; step < totals.size(); ++step) {
    const Instant arrival =
        answer.departures[step - 1] + totals[step - 1].time + turn_before(network, answer.steps, step).time;
    fits =
        fits && (arrival <= answer.departures[step] || agrees(arrival.value, answer.departures[step].value));
  }
  return fits ? totals : std::vector<Totals>();
}

}  // namespace pathmill
