#include "kernels/contacts/outbreak/simulator.hpp"

#include <algorithm>
#include <utility>

namespace pathmill {

OutbreakSimulator::OutbreakSimulator(const Network& network, const ExposureIndex& index,
                                     InstructionSet instructions)
    : network_(&network),
      index_(&index),
      transmissions_(network, index, instructions),
      response_(network, index),
      runs_infected_(network.vertex_count) {}

OutbreakTally OutbreakSimulator::simulate(const OutbreakQuery& query, std::uint64_t first, std::uint64_t last,
                                          const Limits& limits) {
  query_ = &query;
  courses_ = Courses(*network_, *index_, query);
  detects_ = query.interventions.detect > 0;
  reacts_ = query.interventions.traces() || query.interventions.closes();
  horizon_ = std::min(index_->hazards.copies.span().until, query.chain.last_contact.until);
  transmissions_.begin_query(query, reacts_);
  if (detects_) response_.begin_query(query, horizon_);
  halt_ = Halt::none;
  sizes_.clear();

  OutbreakTally tally;
  const Luck luck = Luck().of(query.seed).of(index_of(query.chain.source)).of(0);
  for (std::uint64_t run = first; run < last && halt_ == Halt::none; ++run) {
    Allowance allowance(limits);
    run_ = luck.of(run);
    run_once(allowance, tally);
    halt_ = allowance.halt();
  }
  collect(tally);
  return tally;
}

void OutbreakSimulator::run_once(Allowance& allowance, OutbreakTally& tally) {
  transmissions_.begin_run(run_);
  if (detects_) response_.begin_run(run_);
  waiting_.clear();
  size_ = 0;
  is_ongoing_ = false;
  const std::optional<Instant> start = courses_.start(run_);
  beginning_ = start.value_or(courses_.beginning());
  infect_sources(start);
  while (allowance.spend(transmissions_.take_steps() + response_.take_steps())) {
    const std::optional<Infection> infection =
        transmissions_.next(waiting_.empty() ? Instant::never() : waiting_.top().window.from);
    if (!infection) {
      if (waiting_.empty()) break;
      begin_to_spread(waiting_.pop());
      continue;
    }
    if (reacts_ && is_prevented(*infection)) continue;
    transmissions_.mark_infected(infection->person);
    if (infection->time >= query_->chain.last_contact.from) count(*infection);
    fall_ill(*infection, courses_.of(infection->person, infection->time, run_));
  }
  end_day();
  sizes_.push_back(size_);
  if (size_ >= runs_of_size_.size()) runs_of_size_.resize(size_ + 1);
  ++runs_of_size_[size_];
  tally.ongoing_runs += is_ongoing_ ? 1 : 0;
  if (!detects_) return;
  response_.advance_to(Instant::never(), 0);
  (void)allowance.spend(response_.take_steps() + transmissions_.take_steps());
  for (const Restriction restriction : IdRange<Restriction>(restriction_count))
    tally.add_days_lost(restriction,
                        response_.time_lost(restriction).value / query_->day.value_or(Duration{1}).value);
}

void OutbreakSimulator::infect_sources(std::optional<Instant> start) {
  const auto& immune = network_->vertices.immune;
  const auto add_source = [&](VertexId person) {
    if (transmissions_.is_infected(person) || (!immune.empty() && immune[person] != 0)) return;
    transmissions_.mark_source(person);
    sources_.push_back(person);
  };
  sources_.clear();
  if (query_->random_sources == 0) {
    add_source(query_->chain.source);
  } else {
    for (Random random = run_.of(Luck::Topic::start).numbers(1); sources_.size() < query_->random_sources;)
      add_source(id_at<VertexId>(random.below(network_->vertex_count)));
  }
  for (const VertexId source : sources_)
    fall_ill({beginning_, 0, source}, courses_.of_source(source, start, run_));
}

bool OutbreakSimulator::is_prevented(const Infection& infection) {
  response_.advance_to(infection.time, infection.hops);
  const Instant release =
      std::max(response_.release_of(infection.person), response_.release_of(transmissions_.giver()));
  if (release <= infection.time) return false;
  transmissions_.prevent(release);
  return true;
}

void OutbreakSimulator::fall_ill(const Infection& infection, const Course& course) {
  is_ongoing_ |= course.infectious.until >= horizon_;
  TimeWindow window = course.infectious & TimeWindow{infection.time, horizon_};
  if (detects_) {
    const Instant isolated = response_.admit(infection, course);
    if (isolated <= window.until) window.until = just_before(isolated);
  }
  if (window.is_empty() || (infection.hops > 0 && !network_->vertices.is_passable(infection.person))) return;
  const Spreader spreader{infection.person, infection.hops, window};
  reacts_ ? waiting_.push(spreader) : transmissions_.spread_from(spreader);
}

void OutbreakSimulator::begin_to_spread(Spreader spreader) {
  response_.advance_to(spreader.window.from, 0);
  const Instant release = response_.release_of(spreader.person);
  if (release <= spreader.window.from) return transmissions_.spread_from(spreader);
  spreader.window.from = release;
  if (!spreader.window.is_empty()) waiting_.push(spreader);
}

void OutbreakSimulator::count(const Infection& infection) {
  ++size_;
  if (runs_infected_[infection.person]++ == 0) ever_infected_.push_back(infection.person);
  if (!query_->counts_incidence || !query_->day) return;
  const double days = (infection.time - beginning_ + index_->rounding).value / query_->day->value;
  const auto day = static_cast<std::uint32_t>(std::min(days, 0x1p31 - 1));
  if (day != day_) end_day();
  day_ = day;
  ++infected_today_;
}

void OutbreakSimulator::end_day() {
  if (infected_today_ > 0)
    ++runs_of_day_and_count_[std::uint64_t{day_} << 32 | std::exchange(infected_today_, 0)];
}

// Moves the counts of all runs into the tally.
void OutbreakSimulator::collect(OutbreakTally& tally) {
  for (std::uint32_t size = 0; size < runs_of_size_.size(); ++size) {
    if (runs_of_size_[size] > 0) tally.sizes.add(size, runs_of_size_[size]);
  }
  runs_of_size_.clear();
  for (const auto& [key, runs] : runs_of_day_and_count_)
    tally.incidence[static_cast<std::uint32_t>(key >> 32)].add(static_cast<std::uint32_t>(key), runs);
  runs_of_day_and_count_.clear();
  std::sort(ever_infected_.begin(), ever_infected_.end());
  tally.people.reserve(ever_infected_.size());
  for (const VertexId person : ever_infected_)
    tally.people.push_back({person, std::exchange(runs_infected_[person], 0)});
  ever_infected_.clear();
}

}  // namespace pathmill
