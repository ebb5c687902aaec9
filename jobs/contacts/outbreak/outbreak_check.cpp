#include "jobs/contacts/outbreak/outbreak_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <random>
#include <set>
#include <tuple>
#include <utility>

#include "kernels/contacts/index/repeated_reports.hpp"

namespace pathmill {
namespace {

using Meeting = OutbreakCheck::Meeting;

template <class Column>
double given_or(const Column& column, VertexId person, double otherwise) {
  return column.empty() || std::isnan(column[person].value) ? otherwise : column[person].value;
}

double given_or(const NamedColumn* column, std::size_t row, double otherwise) {
  return column == nullptr || column->is_blank(row) ? otherwise : column->numbers[row];
}

class PlainOutbreak {
 public:
  PlainOutbreak(const Network& network, const IdVector<VertexId, std::vector<Meeting>>& meetings,
                TimeWindow span, const OutbreakQuery& query, std::mt19937_64& random)
      : network_(network),
        contacts_(network.contacts.value()),
        people_(network.vertices),
        meetings_(meetings),
        query_(query),
        plan_(query.interventions),
        random_(random),
        horizon_(std::min(span.until, query.chain.last_contact.until).value),
        rounding_(1e-15 * std::max(std::abs(span.from.value), std::abs(span.until.value))) {
    start(span);
    while (!events_.empty() && std::get<0>(events_.begin()->first) <= horizon_)
      events_.extract(events_.begin()).mapped()();
  }

  double size = 0;
  bool is_ongoing = false;
  std::array<double, 3> time_lost{};  // in isolation, in quarantine and by closures
  std::size_t work = 0;

 private:
  // At one moment each generation infects, and then come the detections and the tracing that it sets off.
  enum class Turn : std::uint8_t { infection, detection, tracing };
  struct Case {
    double from;
    double until;
    Hops hops;
  };

  void schedule(double time, Hops hops, Turn turn, VertexId person, std::function<void()> event) {
    events_.emplace(std::tuple(time, hops, turn, person), std::move(event));
  }
  double fraction() { return std::uniform_real_distribution<>()(random_); }
  bool is_immune(VertexId person) const { return !people_.immune.empty() && people_.immune[person] != 0; }

  double draw(const Period& period) {
    const double mean = period.mean().value;
    const double variation = std::pow(period.deviation().value / mean, 2);
    if (!period.is_drawn()) return mean;
    if (period.shape() != Period::Shape::lognormal)
      return std::gamma_distribution<>(1 / variation, mean * variation)(random_);
    return std::lognormal_distribution<>(std::log(mean) - std::log1p(variation) / 2,
                                         std::sqrt(std::log1p(variation)))(random_);
  }

  void start(TimeWindow span) {
    std::set<VertexId> sources;
    if (query_.random_sources == 0 && !is_immune(query_.chain.source)) sources.insert(query_.chain.source);
    while (sources.size() < query_.random_sources) {
      const auto person =
          id_at<VertexId>(std::uniform_int_distribution<std::size_t>(0, network_.vertex_count - 1)(random_));
      if (!is_immune(person)) sources.insert(person);
    }
    double longest = query_.infectious && query_.infectious->is_drawn() ? 0 : query_.chain.max_wait.value;
    double from = span.from.value;
    double until = span.until.value;
    if (const VertexId source = query_.chain.source; query_.random_sources == 0) {
      longest = given_or(people_.max_wait, source, longest);
      until = std::min(until, given_or(people_.infected_by, source, HUGE_VAL));
      const double earliest = given_or(people_.infected_from, source, -HUGE_VAL);
      from = std::isinf(earliest) ? std::min(from, until) : earliest;
    } else {
      for (const Duration own : people_.max_wait) longest = std::fmin(longest, own.value);
    }
    const TimeWindow given = query_.chain.first_contact;
    const bool has_depart = given.from != Instant::always();
    const bool has_periods = query_.sources_have_periods && (has_depart || std::isfinite(longest));
    const double moment = has_depart    ? given.from.value
                          : has_periods ? from + fraction() * std::max(0.0, until - from)
                                        : span.from.value;
    for (const VertexId source : sources) infected_.insert(source);
    for (const VertexId source : sources)
      has_periods ? infect(source, moment, 0)
                  : spread(source, moment, moment, {moment, given.until.value, 0});
  }

  void infect(VertexId person, double now, Hops hops) {
    const double drawn = query_.draws_periods() ? draw(query_.latent) : query_.chain.min_wait.value;
    const double latent = given_or(people_.min_wait, person, drawn);
    const double longest =
        given_or(people_.max_wait, person,
                 query_.draws_periods() && query_.infectious ? drawn + draw(*query_.infectious)
                                                             : query_.chain.max_wait.value);
    const auto margin = [&](double wait) {
      return wait > 0 ? std::min({wait * 1e-9 + rounding_, wait / 2, 0.25}) : 0;
    };
    spread(person, now, now + latent, {now + latent - margin(latent), now + longest + margin(longest), hops});
  }

  void spread(VertexId person, double now, double onset, Case course) {
    const double earliest = std::max(given_or(people_.infectious_from, person, -HUGE_VAL),
                                     given_or(people_.infected_from, person, -HUGE_VAL));
    course.from = std::max(course.from, earliest);
    course.until = std::min({course.until, given_or(people_.infectious_until, person, HUGE_VAL),
                             std::nextafter(given_or(people_.isolated_from, person, HUGE_VAL), -HUGE_VAL)});
    is_ongoing = is_ongoing || course.until >= horizon_;
    if (fraction() < plan_.detect) {
      const double time = std::max(now, std::max(onset, earliest) + plan_.detect_after.value - slack());
      const Hops hops = time == now ? course.hops : 0;
      schedule(time, hops, Turn::detection, person, [=, this] { detect(person, time, course.until, hops); });
    }
    if (course.hops >= query_.chain.max_hops || (course.hops > 0 && !people_.is_passable(person))) return;
    for_each_meeting(person, course.from, course.until,
                     [&](const Meeting& meeting, double from, double until) {
                       if (meeting.may_infect && !infected_.contains(meeting.other))
                         expose(person, meeting, {from, until, course.hops + 1});
                     });
  }

  // Fractional times may be off in their last place. Whole ones are exact.
  double slack() const { return horizon_ == std::floor(horizon_) && rounding_ > 0.1 ? 0 : rounding_; }

  // Calls visit(meeting, from, until) with the part of each contact that lies within that time.
  template <class Visit>
  void for_each_meeting(VertexId person, double from, double until, const Visit& visit) {
    for (std::uint32_t copy = 0; copy < contacts_.repeats.count; ++copy) {
      const Duration shift = contacts_.repeats.shift_of(copy);
      work += meetings_[person].size();
      for (const Meeting& meeting : meetings_[person]) {
        const double end = (contacts_.end_of(meeting.row) + shift).value;
        const double first = std::max(from, (meeting.start + shift).value);
        if (first > std::min(until, end)) continue;
        const double last = std::min(until, contacts_.open_end ? std::nextafter(end, -HUGE_VAL) : end);
        if (first <= last) visit(meeting, first, last);
      }
    }
  }

  // Schedules the first moment of `exposure` at which the contact would infect.
  void expose(VertexId giver, const Meeting& meeting, Case exposure) {
    const std::size_t row = index_of(meeting.row);
    const bool is_instant = contacts_.end_of(meeting.row) == contacts_.time[meeting.row];
    const double strength = given_or(infectiousness_, index_of(giver), 1) *
                            given_or(susceptibility_, index_of(meeting.other), 1) *
                            (is_instant ? given_or(probability_, row, query_.contagion.probability)
                                        : given_or(rate_, row, query_.contagion.rate));
    const double time = is_instant ? exposure.from : exposure.from - std::log(1 - fraction()) / strength;
    if (!(time <= exposure.until) || (is_instant && fraction() >= strength)) return;
    schedule(time, exposure.hops, Turn::infection, meeting.other, [=, this] {
      const VertexId taker = meeting.other;
      if (infected_.contains(taker) || is_immune(taker) ||
          time > given_or(people_.infected_by, taker, HUGE_VAL))
        return;
      const double free =
          std::max(next_chance(giver, meeting, time), given_or(people_.infected_from, taker, -HUGE_VAL));
      if (free > time)
        return is_instant ? void() : expose(giver, meeting, {free, exposure.until, exposure.hops});
      infected_.insert(taker);
      size += time >= query_.chain.last_contact.from.value ? 1 : 0;
      infect(taker, time, exposure.hops);
    });
  }

  // `time` if the two can meet then. Otherwise a later moment, before which they cannot.
  double next_chance(VertexId person, const Meeting& meeting, double time) {
    for (const VertexId either : {person, meeting.other}) {
      const auto isolation = isolated_.find(either);
      if (time >= given_or(people_.isolated_from, either, HUGE_VAL) ||
          (isolation != isolated_.end() && time >= isolation->second))
        return HUGE_VAL;
      for (const auto& [from, until] : absences_[either]) {
        if (from <= time && time < until) return until;
      }
    }
    if (query_.avoid == nullptr || !query_.avoid->passes_at(meeting.row, {time})) return time;
    for (const Instant change : query_.avoid->tested_moments()) {
      if (change.value >= time) return std::nextafter(change.value, HUGE_VAL);
    }
    return HUGE_VAL;
  }

  void shut_away(VertexId person, double from, double until, std::size_t reason) {
    if (isolated_.contains(person)) return;
    double covered = from;
    for (const auto& absence : absences_[person]) covered = std::max(covered, absence.second);
    time_lost[reason] += std::max(0.0, std::min(until, horizon_) - covered);
    absences_[person].emplace_back(from, until);
  }

  void detect(VertexId person, double now, double recovery, Hops hops) {
    shut_away(person, now, recovery, 0);
    isolated_[person] = now;
    const double later = now + plan_.trace_delay.value;
    if (plan_.trace_share > 0)
      schedule(later, later == now ? hops : 0, Turn::tracing, person,
               [=, this] { trace(person, now, later); });
    const NamedColumn* const column = plan_.close_by;
    if (column == nullptr || column->is_blank(index_of(person))) return;
    const auto group_of = [&](VertexId member) {
      return column->is_text() ? static_cast<double>(index_of(column->codes[index_of(member)]))
                               : column->numbers[index_of(member)];
    };
    auto& [detections, reopens] = groups_.try_emplace(group_of(person), 0, -HUGE_VAL).first->second;
    if (now < reopens || ++detections < plan_.close_after) return;
    detections = 0;
    reopens = now + plan_.close_for.value;
    work += network_.vertex_count;
    for (const VertexId other : meetings_.ids()) {
      if (group_of(other) == group_of(person)) shut_away(other, now, reopens, 2);
    }
  }

  void trace(VertexId person, double detected, double now) {
    std::set<VertexId> met;
    for_each_meeting(person, detected - plan_.trace_back.value - slack(), detected,
                     [&](const Meeting& meeting, double time, double until) {
                       while (time <= until && !met.contains(meeting.other)) {
                         const double free = next_chance(person, meeting, time);
                         if (free == time) met.insert(meeting.other);
                         time = free;
                       }
                     });
    for (const VertexId other : met) {
      if (fraction() < plan_.trace_share) shut_away(other, now, now + plan_.quarantine.value, 1);
    }
  }

  const Network& network_;
  const ContactTable& contacts_;
  const VertexTable& people_;
  const IdVector<VertexId, std::vector<Meeting>>& meetings_;
  const OutbreakQuery& query_;
  const Interventions& plan_;
  std::mt19937_64& random_;
  double horizon_;
  double rounding_;
  const NamedColumn* probability_ = contacts_.columns.find("probability");
  const NamedColumn* rate_ = contacts_.columns.find("rate");
  const NamedColumn* infectiousness_ = people_.columns.find("infectiousness");
  const NamedColumn* susceptibility_ = people_.columns.find("susceptibility");

  std::multimap<std::tuple<double, Hops, Turn, VertexId>, std::function<void()>> events_;
  std::set<VertexId> infected_;
  std::map<VertexId, double> isolated_;
  std::map<VertexId, std::vector<std::pair<double, double>>> absences_;
  std::map<double, std::pair<std::uint32_t, double>> groups_;  // the detections, and when it reopens
};

// The values of one figure over the check's runs.
struct FigureSample {
  Figure figure;
  double sum = 0;
  double squares = 0;
  double greatest = 0;

  void add(double value) {
    sum += value;
    squares += value * value;
    greatest = std::max(greatest, value);
  }
};

}  // namespace

OutbreakCheck::OutbreakCheck(const Network& network)
    : network_(network), meetings_(network.vertex_count), span_{Instant::never(), Instant::always()} {
  const ContactTable& contacts = network.contacts.value();
  ArrayStore store;
  const IdVector<RowId, Instant> starts = counted_from(contacts, index_contacts(network, store));
  for (const RowId row : contacts.time.ids()) {
    span_ = {std::min(span_.from, contacts.time[row]), std::max(span_.until, contacts.end_of(row))};
    const Instant start = starts.empty() ? contacts.time[row] : starts[row];
    if (contacts.source[row] == contacts.target[row] || start == Instant::never()) continue;
    meetings_[contacts.source[row]].push_back({row, contacts.target[row], start, true});
    meetings_[contacts.target[row]].push_back({row, contacts.source[row], start, !contacts.directed});
  }
  if (contacts.size() == 0) span_ = {{0}, {0}};
  span_.until = span_.until + contacts.repeats.shift_of(contacts.repeats.count - 1);
}

std::string OutbreakCheck::fault_of(const OutbreakQuery& query, const Answer& answer, double runs) const {
  constexpr std::size_t most_work = 50'000'000;
  constexpr double most_runs = 20'000;
  constexpr double fewest_runs = 10;
  std::array<FigureSample, 5> samples{{{Figure::size},
                                       {Figure::ongoing},
                                       {Figure::isolated_days},
                                       {Figure::quarantined_days},
                                       {Figure::closed_days}}};
  std::mt19937_64 random(query.seed + index_of(answer.query));
  double count = 0;
  for (std::size_t work = 0; count < std::min(runs, most_runs) && (work < most_work || count < fewest_runs);
       ++count) {
    const PlainOutbreak run(network_, meetings_, span_, query, random);
    work += run.work + 100 * static_cast<std::size_t>(run.size);
    samples[0].add(run.size);
    samples[1].add(run.is_ongoing ? 1 : 0);
    for (std::size_t reason = 0; reason < run.time_lost.size(); ++reason)
      samples[2 + reason].add(run.time_lost[reason] / query.day.value_or(Duration{1}).value);
  }
  // Bernstein's inequality. Its second term allows for rare large outbreaks that one of the two has missed,
  // so it takes the most that a run can come to.
  constexpr double surprise = 18;  // the logarithm of the odds against a false alarm
  const auto people = static_cast<double>(network_.vertex_count);
  const double days = (span_.until - std::min(span_.from, std::max(query.chain.first_contact.from,
                                                                   span_.from - (span_.until - span_.from))))
                          .value /
                      query.day.value_or(Duration{1}).value;
  for (const FigureSample& sample : samples) {
    const double given = answer.figures[sample.figure];
    const double mean = sample.sum / count;
    const double variance = std::max(0.0, sample.squares / count - mean * mean);
    const double most = std::max({sample.greatest, given,
                                  sample.figure == Figure::ongoing ? 1
                                  : sample.figure == Figure::size  ? people
                                                                   : people * days});
    const double allowed =
        std::sqrt(2 * surprise * variance * (1 / count + 1 / runs)) + surprise * most / count;
    if (std::abs(given - mean) > allowed) {
      return fmt::format("its {} is {:.4g}, and {} runs of another simulator give {:.4g}",
                         figure_names[index_of(sample.figure)], given, count, mean);
    }
  }
  return "";
}

}  // namespace pathmill
