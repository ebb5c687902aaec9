#include "kernels/contacts/outbreak/transmissions.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <span>

namespace pathmill {
namespace {

// The most that a hazard is above its probability, for the instants that are found by their points.
constexpr double hazard_for_a_probability = 1.125;
static_assert(dense_hazard(Exposure::instant) * PoissonPoints::greatest_intensity <= 0.2);

// A scenario shares the axis of another unless their hazards are far apart. Its own points are then more or
// fewer than the other's, but otherwise the same.
bool may_share_axis(double own, double other) {
  constexpr double greatest = PoissonPoints::greatest_intensity;
  return other > 0 && own <= other * greatest && other <= own * greatest;
}

}  // namespace

Transmissions::Transmissions(const Network& network, const ExposureIndex& index, InstructionSet instructions)
    : network_(&network), index_(&index), instructions_(instructions), earliest_(network.vertex_count) {}

void Transmissions::begin_query(const OutbreakQuery& query, bool may_be_prevented) {
  query_ = &query;
  rule_ = TransmissionRule(query.chain, network_->vertices);
  avoided_ = AvoidedMoments(query);
  is_restricted_ = rule_.has_windows() || avoided_.has_any();
  may_be_prevented_ = may_be_prevented;

  const Transmissibility own = query.contagion;
  const Transmissibility other = query.coupled_with.value_or(own);
  const auto length_of = [&](double probability) {
    return index_->hazards.has_factors() ? hazard_for_a_probability * probability : hazard_of(probability);
  };
  axis_ = {may_share_axis(length_of(own.probability), length_of(other.probability)) ? other.probability
                                                                                    : own.probability,
           may_share_axis(own.rate, other.rate) ? other.rate : own.rate};
  instant_scale_ = length_of(axis_.probability);
  plain_odds_ = Luck::Odds::of(own.probability);
  for (const Exposure sort : all_exposures) {
    points_[index_of(sort)].set_intensity(
        sort == Exposure::instant && instant_scale_ > 0 ? length_of(own.probability) / instant_scale_
        : sort == Exposure::interval && axis_.rate > 0  ? own.rate / axis_.rate
                                                        : 1);
  }
}

void Transmissions::begin_run(Luck run) {
  run_ = run;
  queue_.clear();
  attempts_.clear();
  for (const VertexId person : std::span(takers_).first(std::exchange(tickets_, 0))) earliest_[person] = {};
  for (const VertexId person : sources_) earliest_[person] = {};
  sources_.clear();
}

void Transmissions::mark_source(VertexId person) {
  mark_infected(person);
  sources_.push_back(person);
}

void Transmissions::prevent(Instant release) {
  const auto [spreader, sequel] = attempts_[last_attempt_];
  if (release > spreader.window.until) return;
  if (sequel.entry) {
    try_partner(pass_of(spreader, Exposure::instant, sequel.copy),
                {spreader.window.until, takers_[last_attempt_], *sequel.entry}, release);
  } else if (sequel.lasting != nullptr) {
    try_lasting(pass_of(spreader, index_->hazards.sort_of(sequel.lasting->row), sequel.copy), *sequel.lasting,
                release, false);
  }
}

void Transmissions::spread_from(const Spreader& spreader) {
  if (spreader.hops >= query_->chain.max_hops || spreader.window.is_empty()) return;
  const ContactHazards& hazards = index_->hazards;
  if (hazards.has(Exposure::instant)) spread_by<Exposure::instant>(spreader);
  if (hazards.has(Exposure::own_instant)) spread_by<Exposure::own_instant>(spreader);
  if (hazards.has(Exposure::interval)) spread_by<Exposure::interval>(spreader);
  if (hazards.has(Exposure::own_interval)) spread_by<Exposure::own_interval>(spreader);
}

inline Transmissions::Pass Transmissions::pass_of(const Spreader& spreader, Exposure sort,
                                                  ContactCopy copy) const {
  const ContactList& list = (*index_)[sort];
  return {spreader, list, list.of(spreader.person), copy,
          run_.of(index_of(spreader.person) * all_exposures.size() + index_of(sort))};
}

template <Exposure Sort>
void Transmissions::spread_by(const Spreader& spreader) {
  const ContactHazards& hazards = index_->hazards;
  Pass pass = pass_of(spreader, Sort, {});
  // From a contact's weight to its length on the axis.
  double scale = Sort == Exposure::instant ? instant_scale_ : Sort == Exposure::interval ? axis_.rate : 1;
  if (Sort == Exposure::instant && hazards.has_factors()) scale *= hazards.greatest_factor(spreader.person);
  if (pass.slots.empty() || scale == 0) return;
  const double mean_weight =
      Sort == Exposure::instant ? 1
                                : pass.list.total_weight[pass.list.first[index_of(spreader.person) + 1] - 1] /
                                      static_cast<double>(pass.slots.size());
  hazards.copies.for_each(spreader.window, [&](ContactCopy copy) {
    pass.copy = copy;
    if (mean_weight * scale <= dense_hazard(Sort)) {
      follow_points<Sort>(pass, scale);
    } else if (Sort == Exposure::instant &&
               hazards.copies.favours_partners(pass.list, spreader.person, spreader.window, copy)) {
      try_partners(pass);
    } else {
      try_in_order<Sort>(pass);
    }
    return true;
  });
}

template <Exposure Sort>
void Transmissions::follow_points(const Pass& pass, double scale) {
  const Spreader& spreader = pass.spreader;
  const auto places = pass.list.places_around(spreader.person, pass.copy.listed(spreader.window));
  const std::size_t first = places.first;
  const std::size_t last = places.second;
  if (first >= last) return;
  const double* const totals =
      Sort == Exposure::instant ? nullptr
                                : pass.list.total_weight.data() + pass.list.first[index_of(spreader.person)];
  const double earlier_copies = static_cast<double>(static_cast<std::int64_t>(pass.copy.number)) *
                                (Sort == Exposure::instant ? static_cast<std::uint32_t>(pass.slots.size())
                                                           : totals[pass.slots.size() - 1]);
  const auto start_of = [&](std::size_t place) {
    if constexpr (Sort == Exposure::instant)
      return (earlier_copies + static_cast<std::uint32_t>(place)) * scale;
    return (earlier_copies + (place == 0 ? 0 : totals[place - 1])) * scale;
  };
  const auto place_of = [&](double point) {
    if constexpr (Sort == Exposure::instant) {
      const auto place = static_cast<std::int64_t>(point / scale - earlier_copies);
      return std::min(static_cast<std::size_t>(place), pass.slots.size() - 1);
    }
    const auto is_before = [&](double total) { return (earlier_copies + total) * scale <= point; };
    return static_cast<std::size_t>(std::partition_point(totals + first, totals + last, is_before) - totals);
  };
  PoissonPoints& process = points_[index_of(Sort)];
  const std::span<const double> points = process.within(pass.luck, start_of(first), start_of(last));
  steps_ += points.size();
  // Waiting for these slots is most of a run's time, so they are all sent for at once.
  if (Sort == Exposure::instant && !points.empty()) {
    for (std::size_t next = 1; next < 4; ++next)
      __builtin_prefetch(&pass.slots[place_of(points[std::min(next, points.size() - 1)])]);
  }
  const ContactHazards& hazards = index_->hazards;
  for (const double point : points) {
    const std::size_t place = place_of(point);
    const ContactSlot& slot = pass.slots[place];
    Instant time = slot.time + pass.copy.shift;
    if constexpr (lasts(Sort)) {
      time = first_chance(pass, slot) + Duration{(point - start_of(place)) / rate_of(pass, slot, axis_.rate)};
      if (!(time < hazards.contacts->end[slot.row] + pass.copy.shift)) continue;
    }
    if (!is_in_time(spreader, slot.other, time)) continue;
    // Every instant is as long as for the most susceptible, and only its start counts for the others.
    if (Sort == Exposure::instant && hazards.has_factors() &&
        (point - start_of(place)) * process.intensity() >=
            hazard_of(query_->contagion.probability * hazards.factor(spreader.person, slot.other)))
      continue;
    if (allows(slot, time)) offer(spreader, slot.other, time, {});
  }
}

template <Exposure Sort>
void Transmissions::try_in_order(const Pass& pass) {
  const Spreader& spreader = pass.spreader;
  const ContactHazards& hazards = index_->hazards;
  const auto [first, last] = pass.list.places_around(spreader.person, pass.copy.listed(spreader.window));

  for (std::size_t place = first; place < last; ++place) {
    const ContactSlot& slot = pass.slots[place];
    const Instant time = slot.time + pass.copy.shift;
    ++steps_;
    if constexpr (lasts(Sort)) {
      if (earliest_[slot.other].time >= time) try_lasting(pass, slot, first_chance(pass, slot), true);
    } else {
      const Luck::Odds odds = Sort == Exposure::instant
                                  ? odds_of(pass, slot.other)
                                  : Luck::Odds::of(hazards.probability[index_of(slot.row)] *
                                                   hazards.factor(spreader.person, slot.other));
      if (pass.luck.wins(pass.position(place), odds) && is_in_time(spreader, slot.other, time) &&
          allows(slot, time))
        offer(spreader, slot.other, time, {});
    }
  }
}

void Transmissions::try_partners(const Pass& pass) {
  const PartnerList& list = pass.list.by_partner;
  const TimeWindow window = pass.spreader.window;
  const std::span<const NextMeeting> meetings =
      list.meetings_from(pass.spreader.person, pass.copy.listed(window).from);
  constexpr std::size_t meetings_in_a_line = 4;
  for (std::size_t place = 0; place < meetings.size(); place += meetings_in_a_line)
    __builtin_prefetch(&meetings[place]);
  if (trials_.size() <= meetings.size()) {
    trials_.resize(meetings.size() + 1);
    successes_.resize(meetings.size() + 1);
  }
  steps_ += meetings.size();
  const Queued* const earliest = earliest_.data();
  const Duration shift = pass.copy.shift;
  PartnerTrial* const trials = trials_.data();
  std::size_t count = 0;
  // Without a branch, which would be mispredicted.
  for (const NextMeeting& meeting : meetings) {
    const Instant latest{std::min(window.until.value, earliest[index_of(meeting.other)].time.value)};
    trials[count] = {latest, meeting.other, meeting.entry};
    count += std::size_t{meeting.time + shift <= latest};
  }
  if (index_->hazards.has_factors()) {
    for (const PartnerTrial& trial : std::span(trials, count)) try_partner(pass, trial, window.from);
    return;
  }
  count = find_successes({list, shift, window.from, pass.luck.from(pass.position(0)), plain_odds_},
                         {trials, count}, successes_.data(), instructions_);
  for (const PartnerTrial& success : std::span(successes_).first(count)) {
    is_restricted_ ? try_partner(pass, success, window.from)
                   : offer(pass.spreader, success.other, list.time[success.entry] + shift,
                           {success.entry + 1, nullptr, pass.copy});
  }
}

// Queues the first of the partner's contacts from `from` on that infects.
void Transmissions::try_partner(const Pass& pass, PartnerTrial trial, Instant from) {
  const PartnerList& list = pass.list.by_partner;
  const TrialRules rules{list, pass.copy.shift, from, pass.luck.from(pass.position(0)),
                         odds_of(pass, trial.other)};
  for (; find_success(rules, trial); ++trial.entry) {
    const Instant time = list.time[trial.entry] + pass.copy.shift;
    if (allows(pass.slots[list.place[trial.entry]], time))
      return offer(pass.spreader, trial.other, time, {trial.entry + 1, nullptr, pass.copy});
  }
}

inline Luck::Odds Transmissions::odds_of(const Pass& pass, VertexId taker) const {
  if (!index_->hazards.has_factors()) return plain_odds_;
  return Luck::Odds::of(query_->contagion.probability * index_->hazards.factor(pass.spreader.person, taker));
}

// Queues the first moment from `from` on at which a contact that lasts infects.
void Transmissions::try_lasting(const Pass& pass, const ContactSlot& slot, Instant from, bool is_first_try) {
  const Instant end = index_->hazards.contacts->end[slot.row] + pass.copy.shift;
  const std::uint64_t position = pass.position(static_cast<std::size_t>(&slot - pass.slots.data()));
  for (; from < end; is_first_try = false) {
    const Luck luck = is_first_try ? pass.luck : pass.luck.of(std::bit_cast<std::uint64_t>(from.value) + 1);
    const double hazard = -std::log1p(-luck.numbers(position).fraction());
    const Instant time = from + Duration{hazard / rate_of(pass, slot, query_->contagion.rate)};
    if (!(time < end) || !is_in_time(pass.spreader, slot.other, time)) return;
    if (allows(slot, time)) return offer(pass.spreader, slot.other, time, {{}, &slot, pass.copy});
    from = avoided_.next_change(time);
  }
}

inline double Transmissions::rate_of(const Pass& pass, const ContactSlot& slot, double plain_rate) const {
  const ContactHazards& hazards = index_->hazards;
  const bool is_own = &pass.list == &(*index_)[Exposure::own_interval];
  return (is_own ? hazards.rate[index_of(slot.row)] : plain_rate) *
         hazards.factor(pass.spreader.person, slot.other);
}

// A contact that lasts builds up its hazard from the first moment at which it can infect. That is as good as
// any other, since the exponential distribution has no memory.
inline Instant Transmissions::first_chance(const Pass& pass, const ContactSlot& slot) const {
  return std::max(
      {slot.time + pass.copy.shift, pass.spreader.window.from, rule_.susceptible(slot.other).from});
}

inline bool Transmissions::is_in_time(const Spreader& spreader, VertexId taker, Instant time) const {
  return (int{time >= spreader.window.from} & int{time <= spreader.window.until} &
          int{time <= earliest_[taker].time}) != 0;
}

inline bool Transmissions::allows(const ContactSlot& slot, Instant time) const {
  return !is_restricted_ || (rule_.susceptible(slot.other).holds(time) && !avoided_.holds(slot.row, time));
}

[[gnu::always_inline]] inline void Transmissions::offer(const Spreader& spreader, VertexId taker,
                                                        Instant time, const Sequel& sequel) {
  const Hops hops = spreader.hops + 1;
  std::uint32_t ticket = tickets_;
  if (ticket == takers_.size()) takers_.resize(2 * takers_.size() + 1);
  takers_[ticket] = taker;
  if (may_be_prevented_) {
    ++tickets_;
    attempts_.push_back({spreader, sequel});
  } else {
    Queued& earliest = earliest_[taker];
    if (!(Queued{time, hops} < earliest)) return;
    const std::uint32_t is_new{earliest.time >= Instant::never()};
    ticket = earliest.ticket + (ticket & -is_new);
    tickets_ += is_new;
    earliest = {time, hops, ticket};
  }
  queue_.put(time, hops, ticket);
}

}  // namespace pathmill
