#include "jobs/contacts/chain_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

namespace pathmill {
namespace {

double rounding_of(double stamp) { return stamp == std::floor(stamp) ? 0 : std::abs(stamp) * 0x1p-51; }

// Whether a computed gap passes a limit by more than the rounding of decimal stamps and limits explains.
bool is_beyond(double excess, double limit, double stamp, const ContactTable& contacts) {
  if (excess <= 0) return false;
  if (limit == 0 || std::isinf(excess) || (limit == std::floor(limit) && excess > 0.5)) return true;
  const double unexplained = excess - limit * (duration_tolerance + 0x1p-51);
  const auto explains = [&](Instant time) { return unexplained <= rounding_of(time.value); };
  if (explains({stamp})) return false;
  // Searches allow for the coarsest decimal stamp of the whole table.
  return unexplained > 1 || std::none_of(contacts.time.begin(), contacts.time.end(), explains);
}

std::string check_people(const Network& network, const Answer& answer) {
  const ContactTable& contacts = *network.contacts;
  std::vector<VertexId> people{answer.source};
  for (const Step& step : answer.steps) {
    const std::size_t number = people.size();
    if (index_of(step.row) >= contacts.size())
      return fmt::format("step {} names row {}, which the contacts lack", number, index_of(step.row));
    const auto joins = [&](VertexId from, VertexId to) {
      return contacts.source[step.row] == from && contacts.target[step.row] == to;
    };
    if (!joins(people.back(), step.vertex) && (contacts.directed || !joins(step.vertex, people.back())))
      return fmt::format("the contact of step {} does not join its two people", number);
    if (number > 1 && !network.vertices.is_passable(people.back()))
      return fmt::format("step {} leaves a person with through = 0", number);
    people.push_back(step.vertex);
  }
  if (people.back() != answer.target) return "the chain does not end at the target";
  std::sort(people.begin(), people.end());
  return std::adjacent_find(people.begin(), people.end()) == people.end() ? "" : "somebody appears twice";
}

std::string check_waits(const Network& network, const Fields& fields, const std::vector<Step>& steps) {
  const double shortest = fields.number_or(Field::min_wait, 0);
  for (std::size_t at = 1; at < steps.size(); ++at) {
    const double came = network.contacts->time[steps[at - 1].row].value;
    const double left = network.contacts->time[steps[at].row].value;
    double longest = fields.number_or(Field::max_wait, std::numeric_limits<double>::infinity());
    const auto& personal = network.vertices.max_wait;
    if (!personal.empty() && !std::isnan(personal[steps[at - 1].vertex].value))
      longest = personal[steps[at - 1].vertex].value;

    const double gap = left - came;
    if (gap < 0) return fmt::format("step {} goes back in time", at + 1);
    if (is_beyond(shortest - gap, shortest, left, *network.contacts) || (gap == 0 && shortest > 0))
      return fmt::format("the wait of {} before step {} is below min_wait", gap, at + 1);
    if (is_beyond(gap - longest, longest, left, *network.contacts))
      return fmt::format("the wait of {} before step {} is above max_wait", gap, at + 1);
  }
  return "";
}

// A limit that is not given is NaN, which no comparison passes.
std::string check_times(const ContactTable& contacts, const Fields& fields, const Answer& answer) {
  const Instant first = contacts.time[answer.steps.front().row];
  const Instant last = contacts.time[answer.steps.back().row];
  if (first.value < fields.number(Field::depart) || first.value > fields.number(Field::depart_by))
    return "the first contact is not between depart and depart_by";
  if (last.value < fields.number(Field::arrive_after) || last.value > fields.number(Field::arrive_by))
    return "the last contact is not between arrive_after and arrive_by";
  if (answer.time != last - first)
    return fmt::format("the chain takes {}, not {}", (last - first).value, answer.time.value);
  if (answer.depart < first || answer.depart > first || answer.arrive < last || answer.arrive > last)
    return "depart and arrive are not the times of the first and the last contact";
  for (std::size_t at = 0; at < std::min(answer.departures.size(), answer.steps.size()); ++at) {
    if (answer.departures[at] != contacts.time[answer.steps[at].row])
      return fmt::format("step {} does not leave at the time of its contact", at + 1);
  }
  return "";
}

}  // namespace

std::string check_chain(const Network& network, const Query& query, const Answer& answer) {
  const bool claims_chain = answer.status == Status::optimal || answer.status == Status::approximate;
  if (answer.steps.empty() && !claims_chain) return "";
  if (!claims_chain && answer.status != Status::undecided) return "a row without an answer has a chain";
  if (!network.contacts) return "the network has no contacts";
  if ((query.source != no_id<VertexId> && answer.source != query.source) ||
      (query.target != no_id<VertexId> && answer.target != query.target))
    return "the answer's ends are not the query's";

  const auto hops = static_cast<double>(answer.steps.size());
  if (answer.hops != answer.steps.size() || answer.cost.value != hops)
    return fmt::format("the chain has {} hops, but hops is {} and cost {}", hops, answer.hops,
                       answer.cost.value);
  if (hops > query.fields.number(Field::max_hops)) return "the chain has more hops than max_hops";
  if (answer.lower_bound.value > hops) return "the chain has fewer hops than lower_bound";
  if (std::string fault = check_people(network, answer); !fault.empty()) return fault;
  if (answer.steps.empty()) return answer.time == Duration{0} ? "" : "an empty chain takes no time";
  if (std::string fault = check_waits(network, query.fields, answer.steps); !fault.empty()) return fault;
  return check_times(*network.contacts, query.fields, answer);
}

}  // namespace pathmill
