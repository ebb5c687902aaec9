// An infection is drawn again by resampling. Each source that can have caused it offers a few random times
// and onsets, the present infection takes one of those places, and one of all is picked by its weight. That
// leaves the distribution of histories as it is (Andrieu, Doucet and Holenstein, "Particle Markov chain Monte
// Carlo methods"), and the weights are themselves estimates of each source's probability.
#include "kernels/contacts/infectors/history_sampler.hpp"

#include <algorithm>
#include <tuple>

#include "kernels/contacts/index/period.hpp"

namespace pathmill {
namespace {

constexpr int candidates_of_a_source = 2;
constexpr std::uint64_t operations_of_a_candidate = 30;  // as contacts that are looked at in the same time

constexpr double least_reported = 0.05;
constexpr double least_snp_mean = 0.1;
constexpr double most_snp_mean = 10;

double draw_gamma(double shape, double rate, Random& random) {
  return Period(Period::Shape::gamma, {shape / rate}, {std::sqrt(shape) / rate}).draw(random).value;
}

}  // namespace

HistorySampler::HistorySampler(const OutbreakModel& model, const Kinship& kinship,
                               const OutbreakParameters& start, std::uint64_t seed)
    : model_(model), kinship_(kinship), parameters_(start), random_(seed), history_(model.person_count()) {
  for (const VertexId person : model.active_cases()) {
    const TimeWindow window = model.infection_window(person);
    const TimeWindow onsets = model.onset_window(person);
    Transmission first;
    first.time =
        model.moment_at_risk(person, window, model.time_at_risk(person, window) * random_.fraction());
    first.onset = std::clamp(first.time + model.incubation.quantile(0.5), onsets.from, onsets.until);
    first.infectious = model.infectious_window(person, first.time, first.onset);
    history_.set(person, first);
  }
}

void HistorySampler::sweep(const Witness& witness) {
  const bool has_unreported = parameters_.reported < 1;
  history_.for_each_infected([&](VertexId person) {
    redraw_infection(person, witness);
    if (has_unreported) vary_unreported_of(person);
  });
  if (has_unreported) vary_unreported_from_outside();
  const std::vector<VertexId>& cases = model_.active_cases();
  for (std::size_t turn = 0; turn < (cases.size() + 1) / 2; ++turn)
    swap_with_source(cases[random_.below(cases.size())]);
}

HistorySampler::Freedom HistorySampler::freedom_of(VertexId person, VertexId left_out) const {
  Freedom freedom{model_.infection_window(person), model_.onset_window(person), no_time};
  for (const VertexId taker : history_.infected_by(person)) {
    if (taker == left_out) continue;
    const Instant time = history_[taker].time;
    freedom.takers = {std::min(freedom.takers.from, time), std::max(freedom.takers.until, time)};
  }
  if (freedom.takers.is_empty()) return freedom;
  const auto [first, last] = freedom.takers;
  freedom.onset = freedom.onset & TimeWindow{last - model_.infectious_after(person),
                                             first + model_.infectious_before(person)};
  freedom.infection = freedom.infection &
                      TimeWindow{last - model_.longest_wait(person), first - model_.shortest_wait(person)} &
                      TimeWindow{freedom.onset.from - model_.incubation.longest(),
                                 freedom.onset.until - model_.incubation.shortest()};
  return freedom;
}

void HistorySampler::gather_hazards(const Choice& choice) {
  const VertexId person = choice.person;
  const TimeWindow window = choice.freedom.infection;
  taken_.clear();
  doses_.clear();
  for_each_dose_taken(person, {choice.escape_from, window.until}, [&](Dose dose) {
    if (dose.other == choice.left_out) return;
    taken_.add(dose, hazard_of(dose));
    if (choice.only_source != no_id<VertexId> && dose.other != choice.only_source) return;
    if (dose.is_instant() ? dose.from < window.from : dose.until <= window.from) return;
    if (dose.from < window.from) {
      dose.amount *= (dose.until - window.from).value / (dose.until - dose.from).value;
      dose.from = window.from;
    }
    if (hazard_of(dose) > 0) doses_.push_back(dose);
  });
  std::sort(doses_.begin(), doses_.end(), [](const Dose& a, const Dose& b) {
    return std::tie(a.other, a.row, a.from.value) < std::tie(b.other, b.row, b.from.value);
  });
  offers_.clear();
  for (std::size_t at = 0; at < doses_.size(); ++at) {
    if (offers_.empty() || offers_.back().source != doses_[at].other)
      offers_.push_back({doses_[at].other, 0, at, at});
    offers_.back().hazard += hazard_of(doses_[at]);
    ++offers_.back().last;
  }
  operations_ += 8 * doses_.size();

  const Instant first_onset = std::max(choice.freedom.onset.from, window.from);
  const Instant last_onset = std::min(choice.freedom.onset.until, window.until + model_.incubation.longest());
  const TimeWindow infectious = model_.infectious_limits(person) &
                                TimeWindow{window.from, window.until + model_.longest_wait(person)} &
                                TimeWindow{first_onset - model_.infectious_before(person),
                                           last_onset + model_.infectious_after(person)};
  given_.clear();
  for_each_dose_given(person, infectious, [&](const Dose& dose) {
    if (dose.other != choice.left_out) given_.add(dose, hazard_of(dose));
  });
}

Transmission HistorySampler::draw_within(std::span<const Dose> doses, double hazard) {
  double left = hazard * random_.fraction();
  std::size_t at = 0;
  for (; at + 1 < doses.size() && left >= hazard_of(doses[at]); ++at) left -= hazard_of(doses[at]);
  const Dose& dose = doses[at];
  const double fraction = random_.fraction();
  return {.time = dose.from + (dose.until - dose.from) * fraction,
          .fraction = fraction,
          .source = dose.other,
          .row = dose.row,
          .kind = dose.kind};
}

// Until the candidates are normalised, their weights are logarithms.
void HistorySampler::add_candidate(const Choice& choice, Transmission transmission, double log_weight,
                                   bool is_current) {
  operations_ += operations_of_a_candidate;
  const Freedom& freedom = choice.freedom;
  const Instant time = transmission.time;
  const double too_early = model_.incubation.share_within(freedom.onset.from - time);
  const double fitting = model_.incubation.share_within(freedom.onset.until - time) - too_early;
  if (!(fitting > 0)) return;
  if (!is_current) {
    transmission.onset = time + model_.incubation.quantile(too_early + fitting * random_.fraction());
    transmission.infectious = model_.infectious_window(choice.person, time, transmission.onset);
    const TimeWindow infectious = transmission.infectious;
    if (!freedom.takers.is_empty() &&
        !(infectious.holds(freedom.takers.from) && infectious.holds(freedom.takers.until)))
      return;
  }
  const double escaped = taken_.until(time, transmission.fraction) + given_.within(transmission.infectious) +
                         importation() * model_.time_at_risk(choice.person, {Instant::always(), time});
  candidates_.push_back({transmission, log_weight + std::log(fitting) - escaped});
}

void HistorySampler::find_candidates(const Choice& choice) {
  gather_hazards(choice);
  candidates_.clear();
  const Transmission current = history_[choice.person];
  const auto add_source = [&](VertexId source, double hazard, const auto& draw) {
    if (!(hazard > 0)) return;
    const double log_weight =
        std::log(hazard) + kinship_.log_weight(history_, terms_, parameters_.snp_mean, choice.person, source);
    if (std::isinf(log_weight)) return;
    for (int turn = 0; turn < candidates_of_a_source; ++turn) {
      const bool is_current = turn == 0 && choice.has_current && source == current.source;
      add_candidate(choice, is_current ? current : draw(), log_weight, is_current);
    }
  };
  for (const Offer& offer : offers_) {
    add_source(offer.source, offer.hazard, [&] {
      return draw_within(std::span(doses_).subspan(offer.first, offer.last - offer.first), offer.hazard);
    });
  }
  if (choice.only_source != no_id<VertexId>) return;
  const TimeWindow window = choice.freedom.infection;
  const double at_risk = model_.time_at_risk(choice.person, window);
  add_source(no_id<VertexId>, importation() * at_risk, [&] {
    return Transmission{.time = model_.moment_at_risk(choice.person, window, at_risk * random_.fraction())};
  });
}

// Returns the logarithm of their total weight.
double HistorySampler::normalise_candidates() {
  double greatest = -HUGE_VAL;
  for (const Candidate& each : candidates_) greatest = std::max(greatest, each.weight);
  double total = 0;
  for (Candidate& each : candidates_) total += each.weight = std::exp(each.weight - greatest);
  for (Candidate& each : candidates_) each.weight /= total;
  return candidates_.empty() ? -HUGE_VAL : greatest + std::log(total);
}

const Transmission& HistorySampler::pick_candidate() {
  double left = random_.fraction();
  std::size_t at = 0;
  for (; at + 1 < candidates_.size() && left >= candidates_[at].weight; ++at) left -= candidates_[at].weight;
  return candidates_[at].transmission;
}

void HistorySampler::redraw_infection(VertexId person, const Witness& witness) {
  const Freedom freedom = freedom_of(person, no_id<VertexId>);
  terms_.clear();
  kinship_.add_terms(history_, person, false, terms_);
  find_candidates({person, freedom, freedom.infection.from});
  if (candidates_.empty()) candidates_.push_back({history_[person], 0});
  normalise_candidates();
  if (witness && model_.is_case(person)) witness(person, candidates_);
  history_.set(person, pick_candidate());
}

// Of two cases with close onsets, either may have infected the other. Moving one at a time cannot turn that
// round if neither has another source. So both are drawn again, the earlier one as if the two had never met,
// and the total weights of the candidates in the new order and in the old decide (Siepmann and Frenkel,
// "Configurational bias Monte Carlo").
void HistorySampler::swap_with_source(VertexId person) {
  const VertexId source = history_[person].source;
  if (source == no_id<VertexId> || !model_.is_case(source)) return;
  const Freedom own = freedom_of(person, source);
  const Freedom sources = freedom_of(source, person);
  if ((model_.infectious_limits(person) & TimeWindow{own.infection.from, Instant::never()} &
       sources.infection)
          .is_empty())
    return;
  std::vector<Kinship::Term> terms;
  for (const VertexId each : {person, source}) kinship_.add_terms(history_, each, true, terms);
  std::sort(terms.begin(), terms.end());
  terms.erase(std::unique(terms.begin(), terms.end()), terms.end());
  terms_.clear();

  const Instant escape_from = std::min(own.infection.from, sources.infection.from);
  const auto log_total = [&](const Choice& choice) {
    find_candidates(choice);
    return normalise_candidates();
  };
  const Transmission old_own = history_[person];
  const Transmission old_sources = history_[source];
  const double old_kinship = kinship_.log_weight(history_, terms, parameters_.snp_mean);
  const auto restore = [&] {
    history_.set(source, old_sources);
    history_.set(person, old_own);
  };

  double log_ratio = log_total({person, own, escape_from, source, no_id<VertexId>, false});
  if (candidates_.empty()) return;
  history_.set(person, pick_candidate());
  log_ratio += log_total({source, sources, escape_from, no_id<VertexId>, person, false});
  if (candidates_.empty()) return restore();
  const Transmission new_own = history_[person];
  const Transmission new_sources = pick_candidate();
  history_.set(source, new_sources);
  log_ratio += kinship_.log_weight(history_, terms, parameters_.snp_mean) - old_kinship;
  restore();
  if (std::isinf(log_ratio)) return;
  log_ratio -= log_total({source, sources, escape_from, person});
  log_ratio -= log_total({person, own, escape_from, no_id<VertexId>, source});
  if (!accepts(log_ratio)) return;
  history_.set(person, new_own);
  history_.set(source, new_sources);
}

// Given a history, each level has a gamma distribution and the reported share a beta distribution.
void HistorySampler::draw_parameters(const FittedParameters& fitted) {
  const bool fits_contacts =
      fitted.level[index_of(DoseKind::instant)] || fitted.level[index_of(DoseKind::lasting)];
  ByDoseKind infections{};
  ByDoseKind escaped = fitted.prior_dose;
  double& at_risk = escaped[index_of(DoseKind::outside)] += model_.total_time_at_risk();
  history_.for_each_infected([&](VertexId person) {
    const Transmission& own = history_[person];
    ++infections[index_of(own.kind)];
    at_risk -= model_.time_at_risk(person, {own.time, Instant::never()});
    if (fits_contacts)
      for_each_dose_given(person, own.infectious,
                          [&](const Dose& dose) { escaped[index_of(dose.kind)] += dose.amount; });
  });
  for (std::size_t kind = 0; kind < escaped.size(); ++kind) {
    if (fitted.level[kind] && escaped[kind] > 0)
      parameters_.level[kind] = draw_gamma(0.5 + infections[kind], escaped[kind], random_);
  }
  if (fitted.reported) {
    const auto cases = static_cast<double>(model_.active_cases().size());
    const double listed = draw_gamma(2 + cases, 1, random_);
    const double missed = draw_gamma(1 + static_cast<double>(history_.infected_count()) - cases, 1, random_);
    if (const double share = listed / (listed + missed); share >= least_reported && share < 1)
      parameters_.reported = share;
  }
  if (fitted.snp_mean) {
    const std::vector<Kinship::Term> terms = kinship_.genetic_terms();
    const double step = 3 / std::sqrt(1 + static_cast<double>(terms.size()));
    const double mean = parameters_.snp_mean * std::exp(random_.between(-step, step));
    if (mean >= least_snp_mean && mean <= most_snp_mean &&
        accepts(kinship_.log_weight(history_, terms, mean) -
                kinship_.log_weight(history_, terms, parameters_.snp_mean)))
      parameters_.snp_mean = mean;
  }
}

}  // namespace pathmill
