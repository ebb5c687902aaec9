#include "kernels/contacts/outbreak/simulator.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <span>
#include <utility>

#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

// Above this mean hazard of a person's contacts, trying each is cheaper than jumping.
constexpr double dense_hazard = 0.25;

std::uint64_t subkey(std::uint64_t key, std::uint64_t part) { return Random(key ^ part).bits(); }
Random numbers_at(std::uint64_t key, std::uint64_t position) {
  return Random(key + position * 0xd1342543de82ef95);
}

// The chances that at most 0, 1, 2 and so on points of a Poisson process fall into one unit.
constexpr auto at_most_points = [] {
  std::array<double, 19> sums{};
  double term = 0.36787944117144233;  // 1/e
  double sum = 0;
  for (std::size_t count = 0; count < sums.size(); ++count) {
    sums[count] = sum += term;
    term /= static_cast<double>(count + 1);
  }
  sums.back() = 1;
  return sums;
}();

// Writes the points of the process that lie in [start, stop), and returns how many they are. Nearly every
// branch here would be a toss of a coin, so the first points of a unit are made and then dropped, if not
// wanted.
std::size_t scatter_points(std::uint64_t key, double start, double stop, std::vector<double>& points) {
  constexpr std::size_t usual_points = 3;
  const auto first_unit = static_cast<std::int64_t>(start);
  const auto last_unit = static_cast<std::int64_t>(stop);
  std::size_t kept = 0;
  for (std::int64_t unit = first_unit; unit <= last_unit; ++unit) {
    if (points.size() < kept + at_most_points.size()) points.resize(2 * (kept + at_most_points.size()));
    Random random = numbers_at(key, static_cast<std::uint64_t>(unit));
    const double how_many = random.fraction();
    const auto offer = [&](std::size_t index) {
      const double point = static_cast<double>(unit) + random.fraction();
      points[kept] = point;
      kept += std::size_t{how_many >= at_most_points[index]} & std::size_t{point >= start} &
              std::size_t{point < stop};
    };
#pragma GCC unroll 3
    for (std::size_t index = 0; index < usual_points; ++index) offer(index);
    for (std::size_t index = usual_points; how_many >= at_most_points[index]; ++index) offer(index);
  }
  return kept;
}

}  // namespace

OutbreakSimulator::OutbreakSimulator(const Network& network, const ExposureIndex& index)
    : network_(&network),
      index_(&index),
      earliest_(network.vertex_count),
      runs_infected_(network.vertex_count) {}

OutbreakTally OutbreakSimulator::simulate(const OutbreakQuery& query, std::uint64_t first, std::uint64_t last,
                                          const Limits& limits) {
  const ChainQuery& chain = query.chain;
  query_ = &query;
  rule_ = TransmissionRule(chain, network_->vertices);
  waits_ = WaitRule(chain, network_->vertices, index_->rounding);
  source_window_ = first_contact_of(chain, network_->vertices, chain.source) &
                   rule_.infectious(chain.source) & TimeWindow{Instant::always(), chain.last_contact.until};
  instant_hazard_ = hazard_of(query.probability);
  halt_ = Halt::none;

  OutbreakTally tally;
  const std::uint64_t query_key = subkey(subkey(subkey(0, query.seed), index_of(chain.source)), 0);
  for (std::uint64_t run = first; run < last && halt_ == Halt::none; ++run) {
    Allowance allowance(limits);
    const std::size_t size = run_once(subkey(query_key, run), allowance);
    halt_ = allowance.halt();
    if (size >= tally.runs_of_size.size()) tally.runs_of_size.resize(size + 1);
    ++tally.runs_of_size[size];
  }
  std::sort(ever_infected_.begin(), ever_infected_.end());
  tally.people.reserve(ever_infected_.size());
  for (const VertexId person : ever_infected_)
    tally.people.push_back({person, std::exchange(runs_infected_[person], 0)});
  ever_infected_.clear();
  return tally;
}

std::size_t OutbreakSimulator::run_once(std::uint64_t run_key, Allowance& allowance) {
  const ChainQuery& chain = query_->chain;
  earliest_[chain.source].time = Instant::always();
  found_.push_back(chain.source);
  std::size_t steps = spread_from({chain.source, 0, source_window_}, run_key);
  std::size_t size = 0;
  while (allowance.spend(std::exchange(steps, 1)) && !heap_.empty()) {
    const Infection next = heap_.pop();
    const VertexId person = next.person;
    if (earliest_[person] < next) continue;
    if (next.time >= chain.last_contact.from) {
      ++size;
      if (runs_infected_[person]++ == 0) ever_infected_.push_back(person);
    }
    if (!network_->vertices.is_passable(person)) continue;
    TimeWindow window = TimeWindow{next.time, chain.last_contact.until} &
                        TimeWindow{next.time + waits_.shortest(person), next.time + waits_.longest(person)};
    if (rule_.has_windows()) window = window & rule_.infectious(person);
    steps += spread_from({person, next.hops, window}, run_key);
  }
  heap_.clear();
  for (const VertexId person : found_) earliest_[person] = {};
  found_.clear();
  return size;
}

std::size_t OutbreakSimulator::spread_from(const Spreader& spreader, std::uint64_t run_key) {
  if (spreader.hops >= query_->chain.max_hops || spreader.window.is_empty()) return 0;
  const ContactHazards& hazards = index_->hazards;
  std::size_t steps = 0;
  if (hazards.has(Exposure::instant)) steps += sample<Exposure::instant>(spreader, run_key);
  if (hazards.has(Exposure::own_instant)) steps += sample<Exposure::own_instant>(spreader, run_key);
  if (hazards.has(Exposure::interval)) steps += sample<Exposure::interval>(spreader, run_key);
  if (hazards.has(Exposure::own_interval)) steps += sample<Exposure::own_interval>(spreader, run_key);
  return steps;
}

// Exposes the spreader's partners in the contacts of one sort that infect. Returns the steps that it took.
template <Exposure Sort>
std::size_t OutbreakSimulator::sample(const Spreader& spreader, std::uint64_t run_key) {
  const ExposureList& list = (*index_)[Sort];
  const std::size_t person = index_of(spreader.person);
  const std::size_t base = list.first[person];
  const std::span slots(list.slots.data() + base, list.first[person + 1] - base);
  const double scale = Sort == Exposure::instant    ? instant_hazard_
                       : Sort == Exposure::interval ? query_->rate
                                                    : 1;
  const auto hazard_before = [&](std::size_t slot) {
    if constexpr (Sort == Exposure::instant) return static_cast<std::uint32_t>(slot) * scale;
    return slot == 0 ? 0 : list.total_weight[base + slot - 1] * scale;
  };
  const auto [first_in_list, last_in_list] = list.slots_around(person, spreader.window);
  if (first_in_list >= last_in_list || scale == 0) return 0;
  const std::size_t first = first_in_list - base;
  const std::size_t last = last_in_list - base;

  const std::uint64_t key = subkey(run_key, person * all_exposures.size() + index_of(Sort));
  if (hazard_before(slots.size()) > dense_hazard * static_cast<std::uint32_t>(slots.size())) {
    for (std::size_t slot = first; slot < last; ++slot)
      try_contact<Sort>(spreader, slots[slot], numbers_at(key, slot).fraction());
    return last - first;
  }
  const std::size_t count = scatter_points(key, hazard_before(first), hazard_before(last), points_);
  const auto slot_of = [&](double point) {
    if constexpr (Sort == Exposure::instant)
      return std::min<std::size_t>(static_cast<std::uint32_t>(point / scale), slots.size() - 1);
    const double* const totals = list.total_weight.data() + base;
    const auto is_before = [&](double total) { return total * scale <= point; };
    return static_cast<std::size_t>(std::partition_point(totals + first, totals + last, is_before) - totals);
  };
  // Waiting for these slots is most of a run's time, so they are all sent for at once.
  if (Sort == Exposure::instant && count > 0) {
    for (std::size_t next = 1; next < 4; ++next)
      __builtin_prefetch(&slots[slot_of(points_[std::min(next, count - 1)])]);
  }
  for (const double point : std::span(points_.data(), count)) {
    const std::size_t slot = slot_of(point);
    expose<Sort>(spreader, slots[slot], point - hazard_before(slot));
  }
  return count;
}

template <Exposure Sort>
void OutbreakSimulator::try_contact(const Spreader& spreader, const ExposureSlot& slot, double fraction) {
  if constexpr (lasts(Sort)) {
    if (earliest_[slot.other].time >= slot.time) expose<Sort>(spreader, slot, -std::log1p(-fraction));
  } else if (fraction < (Sort == Exposure::instant ? query_->probability
                                                   : index_->hazards.probability[index_of(slot.row)])) {
    expose<Sort>(spreader, slot, 0);
  }
}

// A contact that lasts infects once it has built up `hazard`. That counts from the first moment at which it
// can infect, which is as good as any, since the exponential distribution has no memory.
template <Exposure Sort>
inline void OutbreakSimulator::expose(const Spreader& spreader, const ExposureSlot& slot, double hazard) {
  Instant time = slot.time;
  if constexpr (lasts(Sort)) {
    const double rate = Sort == Exposure::interval ? query_->rate : index_->hazards.rate[index_of(slot.row)];
    time =
        std::max({time, spreader.window.from, rule_.susceptible(slot.other).from}) + Duration{hazard / rate};
    if (!(time < network_->contacts->end[slot.row])) return;
  }
  const Instant latest = std::min(spreader.window.until, earliest_[slot.other].time);
  if ((int{time >= spreader.window.from} & int{time <= latest}) != 0)
    infect({time, spreader.hops + 1, slot.other}, slot.row);
}

void OutbreakSimulator::infect(const Infection& infection, RowId row) {
  Infection& earliest = earliest_[infection.person];
  if (!(infection < earliest)) return;
  if (rule_.restricts() && (rule_.avoids(row) || !rule_.susceptible(infection.person).holds(infection.time)))
    return;
  if (query_->avoid != nullptr && query_->avoid->passes(row)) return;
  found_.push_back(infection.person);
  earliest = infection;
  heap_.push(infection);
}

}  // namespace pathmill
