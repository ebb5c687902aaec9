#include "jobs/contacts/chains/chain_check.hpp"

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

// Moments within contacts that last are sums, whose rounding grows with the largest time of the table.
bool is_beyond_rounding_of_sums(double excess, double stamp, const ContactTable& contacts) {
  const auto explains = [&](Instant time) { return excess <= std::abs(time.value) * 0x1p-48; };
  if (excess <= 0 || explains({stamp})) return excess >= 1;
  return excess > 0.01 || (std::none_of(contacts.time.begin(), contacts.time.end(), explains) &&
                           std::none_of(contacts.end.begin(), contacts.end.end(), explains));
}

// A limit that is not given is NaN, which no comparison passes.
template <class Column>
double cell_or(const Column& column, VertexId person, double otherwise = not_given) {
  return column.empty() || std::isnan(column[person].value) ? otherwise : column[person].value;
}

class ChainCheck {
 public:
  ChainCheck(const Network& network, const Fields& fields, const Answer& answer)
      : people_(network.vertices),
        contacts_(*network.contacts),
        fields_(fields),
        answer_(answer),
        steps_(answer.steps) {}

  std::string check_people() const {
    std::vector<VertexId> people{answer_.source};
    for (const Step& step : steps_) {
      const std::size_t number = people.size();
      if (index_of(step.row) >= contacts_.size())
        return fmt::format("step {} names row {}, which the contacts lack", number, index_of(step.row));
      const auto joins = [&](VertexId from, VertexId to) {
        return contacts_.source[step.row] == from && contacts_.target[step.row] == to;
      };
      if (!joins(people.back(), step.vertex) && (contacts_.directed || !joins(step.vertex, people.back())))
        return fmt::format("the contact of step {} does not join its two people", number);
      if (number > 1 && !people_.is_passable(people.back()))
        return fmt::format("step {} leaves a person with through = 0", number);
      people.push_back(step.vertex);
    }
    if (people.back() != answer_.target) return "the chain does not end at the target";
    std::sort(people.begin(), people.end());
    return std::adjacent_find(people.begin(), people.end()) == people.end() ? "" : "somebody appears twice";
  }

  std::string check_steps(const std::function<bool(RowId, Instant)>& is_avoided) const {
    if (!contacts_.end.empty() && answer_.departures.size() != steps_.size())
      return "the steps have no moments";
    for (std::size_t at = 0; at < steps_.size(); ++at) {
      if (is_avoided(steps_[at].row, {moment(at)}))
        return fmt::format("the contact of step {} is to be avoided", at + 1);
      if (std::string fault = check_wait(at); !fault.empty()) return fault;
      if (const char* const fault = check_moment(at)) return fmt::format("step {} {}", at + 1, fault);
    }
    return "";
  }

  std::string check_times() const {
    const double first = moment(0);
    const double last = moment(steps_.size() - 1);
    if (is_before(first, fields_.number(Field::depart)) || is_before(fields_.number(Field::depart_by), first))
      return "the first contact is not between depart and depart_by";
    if (is_before(last, fields_.number(Field::arrive_after)) ||
        is_before(fields_.number(Field::arrive_by), last))
      return "the last contact is not between arrive_after and arrive_by";
    if (answer_.time.value != last - first)
      return fmt::format("the chain takes {}, not {}", last - first, answer_.time.value);
    if (answer_.depart.value < first || answer_.depart.value > first || answer_.arrive.value < last ||
        answer_.arrive.value > last)
      return "depart and arrive are not the times of the first and the last contact";
    return "";
  }

 private:
  VertexId giver(std::size_t at) const { return at == 0 ? answer_.source : steps_[at - 1].vertex; }
  double moment(std::size_t at) const {
    return (contacts_.end.empty() ? contacts_.time[steps_[at].row] : answer_.departures[at]).value;
  }
  bool is_before(double time, double limit) const {
    return time < limit &&
           (contacts_.end.empty() || is_beyond_rounding_of_sums(limit - time, time, contacts_));
  }

  const char* check_moment(std::size_t at) const {
    const auto [row, taker] = steps_[at];
    const double time = at < answer_.departures.size() ? answer_.departures[at].value : moment(at);
    if (contacts_.end.empty() && time != moment(at)) return "does not leave at the time of its contact";
    const double end = contacts_.end_of(row).value;
    if (std::isnan(time) || is_before(time, contacts_.time[row].value) ||
        (contacts_.open_end ? time >= end : is_before(end, time)))
      return "does not lie within its contact";
    for (const VertexId person : {giver(at), taker}) {
      if (!people_.immune.empty() && people_.immune[person] != 0) return "touches somebody who is immune";
      if (time >= cell_or(people_.isolated_from, person)) return "touches somebody who is isolated";
      if (is_before(time, cell_or(people_.infected_from, person))) return "is before infected_from";
    }
    if (is_before(cell_or(people_.infected_by, taker), time)) return "is after infected_by";
    if (is_before(time, cell_or(people_.infectious_from, giver(at))) ||
        is_before(cell_or(people_.infectious_until, giver(at)), time))
      return "is not between infectious_from and infectious_until";
    return nullptr;
  }

  std::string check_wait(std::size_t at) const {
    const bool source_waits =
        fields_.has(Field::depart) && (fields_.has(Field::latent) || fields_.has(Field::infectious));
    if (at == 0 && !source_waits) return "";
    const double least = fields_.number_or(Field::min_wait, fields_.number_or(Field::latent, 0));
    const double most =
        fields_.number_or(Field::max_wait, least + fields_.number_or(Field::infectious, HUGE_VAL));
    const double shortest = cell_or(people_.min_wait, giver(at), least);
    const double longest = cell_or(people_.max_wait, giver(at), most);
    const double came = at == 0 ? fields_.number(Field::depart) : moment(at - 1);
    const double left = moment(at);
    const auto exceeds = [&](double excess, double limit) {
      return is_beyond(excess, limit, left, contacts_) &&
             ((contacts_.end.empty() && at > 0) ||
              is_beyond_rounding_of_sums(excess, std::abs(came) + limit, contacts_));
    };
    const double gap = left - came;
    if (is_before(left, came)) return fmt::format("step {} goes back in time", at + 1);
    if (exceeds(shortest - gap, shortest) || (gap == 0 && shortest > 0 && contacts_.end.empty() && at > 0))
      return fmt::format("the wait of {} before step {} is below min_wait", gap, at + 1);
    if (exceeds(gap - longest, longest))
      return fmt::format("the wait of {} before step {} is above max_wait", gap, at + 1);
    return "";
  }

  const VertexTable& people_;
  const ContactTable& contacts_;
  const Fields& fields_;
  const Answer& answer_;
  const std::vector<Step>& steps_;
};

}  // namespace

std::string check_chain(const Network& network, const Query& query, const Answer& answer,
                        const std::function<bool(RowId, Instant)>& is_avoided) {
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
  const ChainCheck check(network, query.fields, answer);
  if (std::string fault = check.check_people(); !fault.empty()) return fault;
  if (answer.steps.empty()) return answer.time == Duration{0} ? "" : "an empty chain takes no time";
  if (std::string fault = check.check_steps(is_avoided); !fault.empty()) return fault;
  return check.check_times();
}

std::string check_size(const Network& network, const Answer& answer) {
  const double least = answer.lower_bound.value;
  const double most = answer.figures[Figure::upper_bound];
  const double size = answer.figures[Figure::size];
  if (answer.status == Status::undecided && std::isnan(least) && std::isnan(most) && std::isnan(size))
    return "";
  if (!(least >= 0 && least <= most && most < static_cast<double>(network.vertex_count)))
    return "lower_bound and upper_bound do not bound a number of other people";
  if (answer.status == Status::undecided) return std::isnan(size) ? "" : "an undecided row has a size";
  return answer.status == Status::optimal && size == least && size == most ? ""
                                                                           : "the size is not its bounds";
}

}  // namespace pathmill
