// The question and the answer of the timed kernels, on the clock of a Traffic.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/roads/hierarchy/lagrangian.hpp"
#include "kernels/roads/timed/model/traffic.hpp"

namespace pathmill::timed {

struct Rules;

// The two ends are different vertices of the topology.
struct Trip {
  VertexId source;
  VertexId target;
  Instant deadline;              // finite, with its tolerance
  Multiplier value_of_time{};    // the price of the time from the start to the arrival, which counts as cost
  const Rules* rules = nullptr;  // null if the trip starts at once, may wait anywhere and has no other limit

  Cost paid_until(const Traffic& traffic, Instant time) const {
    return {value_of_time.value * (time - traffic.start()).value};
  }

  // What a bound on the arrival is held against, since it sums the same times in another order.
  Instant horizon(const Traffic& traffic) const {
    return deadline + Duration{1e-11 * (std::abs(deadline.value) + std::abs(traffic.start().value))};
  }
};

struct Leg {
  ArcId arc;
  Instant leave;
};

struct Schedule {
  std::vector<Leg> legs;
  Cost cost;  // with the paid time
  Instant arrive;
};

// The searches wait in front of an arc whenever that arrives sooner. This undoes the waits that gain nothing
// because the next step waits too, so that each step leaves as early as the cost and the arrival allow.
inline void leave_early(const TimedGraph& graph, const Traffic& traffic, Schedule& schedule) {
  std::vector<Leg>& legs = schedule.legs;
  for (std::size_t next = legs.size(); next-- > 1;) {
    const std::size_t step = next - 1;
    const TimedArc& arc = graph.arc(legs[step].arc);
    if (arc.is_fifo || traffic.arrival(arc, legs[step].leave) >= legs[next].leave) continue;
    const Instant now =
        step == 0 ? traffic.start() : traffic.arrival(graph.arc(legs[step - 1].arc), legs[step - 1].leave);
    legs[step].leave = traffic.first_equal_departure(arc, now, legs[step].leave, legs[next].leave);
  }
}

// Costs that differ only by the order of their sum are tied. Whole numbers stay apart.
inline bool is_better(Cost cost, Instant arrive, Cost other_cost, Instant other_arrive) {
  const bool is_tied = std::abs((cost - other_cost).value) <= std::min(0.25, 1e-12 * cost.value);
  return is_tied ? arrive < other_arrive : cost < other_cost;
}

// A search goes on to this key, so that rounding hides nothing that beats or ties `cost`.
inline Cost with_ties(Cost cost) { return cost * (1 + 1e-11); }

struct Outcome {
  std::optional<Schedule> best;
  bool is_proved = false;  // `best` is optimal, or there is no schedule
  Cost lower_bound;

  void offer(Schedule schedule) {
    if (!best || !is_better(best->cost, best->arrive, schedule.cost, schedule.arrive))
      best = std::move(schedule);
  }
};

// An entry of a search's queue, packed so that two compare without a branch.
// The tie-break is at least 0. It only saves work, so single precision is enough.
template <class Id>
class Queued {
 public:
  Queued(double key, double tie_break, Id id)
      : high_(flipped(std::bit_cast<std::uint64_t>(key + 0.0))),
        low_(std::uint64_t{std::bit_cast<std::uint32_t>(static_cast<float>(std::min(tie_break, 1e30)))}
                 << 32 |
             index_of(id)) {}

  double key() const { return std::bit_cast<double>((high_ & sign) != 0 ? high_ ^ sign : ~high_); }
  Id id() const { return static_cast<Id>(low_ & 0xffffffff); }
  bool operator<(const Queued& other) const { return wide() < other.wide(); }

 private:
  __extension__ using Wide = unsigned __int128;
  static constexpr std::uint64_t sign = std::uint64_t{1} << 63;

  // Orders the bits of doubles as their values.
  static std::uint64_t flipped(std::uint64_t bits) { return (bits & sign) != 0 ? ~bits : bits | sign; }
  Wide wide() const { return Wide{high_} << 64 | low_; }

  std::uint64_t high_;
  std::uint64_t low_;
};

}  // namespace pathmill::timed
