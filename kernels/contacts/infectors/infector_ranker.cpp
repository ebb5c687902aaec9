#include "kernels/contacts/infectors/infector_ranker.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>
#include <stdexcept>

#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

// Each run first settles, for so many operations but within these sweeps, and then draws for three times as
// long.
constexpr std::uint64_t settling_operations = 40'000'000;
constexpr std::uint64_t least_settling_sweeps = 50;
constexpr std::uint64_t most_settling_sweeps = 2500;
constexpr std::uint64_t draws_for_a_settling_sweep = 3;
// Where the unreported far outnumber the cases, sweeps are dear, and a run may draw for only as long as it
// settled.
constexpr std::uint64_t most_operations_for_a_case = 150'000;
// The reported share keeps its start for a while, so that unreported people can enter.
constexpr std::uint64_t sweeps_before_fitting_reported = 15;
constexpr std::array starts_of_reported{0.9, 0.55};

// What a case gives its contacts while it is infectious, on average.
ByDoseKind typical_dose(const OutbreakModel& model, const History& history) {
  ByDoseKind total{};
  for (const VertexId person : model.active_cases()) {
    model.doses.for_each(
        person, TimeDirection::forward, history[person].infectious,
        [&](VertexId taker) { return model.exposed_window(taker); },
        [&](const Dose& dose) { total[index_of(dose.kind)] += dose.amount; });
  }
  for (double& dose : total) dose /= static_cast<double>(model.active_cases().size());
  return total;
}

void refuse_idle_values(const OutbreakModel& model) {
  const OutbreakEvidence& evidence = model.evidence;
  const bool has_instants = model.doses.has(DoseKind::instant);
  const bool has_lasting = model.doses.has(DoseKind::lasting);
  if (!std::isnan(evidence.rate) && !has_lasting && has_instants && std::isnan(evidence.probability))
    throw std::invalid_argument(
        "--rate is for contacts that last, and these are instants; give --probability");
  if (!std::isnan(evidence.probability) && has_lasting && !has_instants && std::isnan(evidence.rate))
    throw std::invalid_argument("--probability is for instants, and these contacts last; give --rate");
}

double exposure_between(const OutbreakModel& model, VertexId source, VertexId person) {
  const TimeWindow infected = model.infection_window(source);
  const TimeWindow infectious =
      model.infectious_limits(source) &
      TimeWindow{infected.from + model.shortest_wait(source), infected.until + model.longest_wait(source)};
  const bool counts_time = model.doses.has_lasting();
  double total = 0;
  model.doses.for_each(
      person, TimeDirection::backward, model.infection_window(person),
      [&](VertexId giver) { return giver == source ? infectious : no_time; },
      [&](const Dose& dose) { total += counts_time ? (dose.until - dose.from).value : 1; });
  return total;
}

}  // namespace

InfectorRanker::InfectorRanker(const Network& network, const ContactIndex& index, const ChainQuery& limits,
                               const OutbreakEvidence& evidence)
    : contacts_(*network.contacts), model_(network, index, limits, evidence), kinship_(model_) {
  refuse_idle_values(model_);
  if (!model_.active_cases().empty()) choose_start();
}

void InfectorRanker::choose_start() {
  const OutbreakEvidence& evidence = model_.evidence;
  const ByDoseKind typical = typical_dose(model_, HistorySampler(model_, kinship_, {}, 0).history());
  const auto set_level = [&](DoseKind kind, double given, bool may_fit) {
    const std::size_t at = index_of(kind);
    start_.level[at] = std::isnan(given) ? 0 : given;
    if (!std::isnan(given) || !may_fit || !model_.doses.has(kind)) return;
    // Beforehand, a case is expected to infect one other.
    const double dose = typical[at] > 0             ? typical[at]
                        : kind == DoseKind::instant ? 1
                                                    : model_.incubation.longest().value;
    fitted_.level[at] = true;
    fitted_.prior_dose[at] = dose / 2;
    start_.level[at] = 1 / dose;
  };
  // Among contacts that last, a few of no length are stays that touch, and infect only if the user says so.
  const bool are_instants_common = std::isnan(evidence.rate) && typical[index_of(DoseKind::instant)] >= 1;
  set_level(DoseKind::instant, hazard_of_instant(evidence.probability),
            !model_.doses.has(DoseKind::lasting) || are_instants_common);
  set_level(DoseKind::lasting, evidence.rate, true);
  const std::size_t outside = index_of(DoseKind::outside);
  fitted_.level[outside] = std::isnan(evidence.importation);
  start_.level[outside] = fitted_.level[outside] ? 1 / model_.total_time_at_risk() : evidence.importation;
  fitted_.reported = std::isnan(evidence.reported);
  start_.reported = evidence.reported;
  fitted_.snp_mean = kinship_.has_genomes() && std::isnan(evidence.snp_mean);
  if (!std::isnan(evidence.snp_mean)) start_.snp_mean = evidence.snp_mean;
}

Draws InfectorRanker::draw(std::size_t run, const std::atomic<bool>* stop) const {
  if (model_.active_cases().empty()) return {};
  const auto goes_on = [&] { return stop == nullptr || !stop->load(std::memory_order_relaxed); };
  OutbreakParameters start = start_;
  if (fitted_.reported) start.reported = starts_of_reported[run];
  DrawTally tally(model_, contacts_);
  HistorySampler sampler(model_, kinship_, start, Random(run).bits());
  const std::uint64_t wanted = (model_.evidence.draws + 1) / run_count;
  const auto is_settled = [&](std::uint64_t sweeps) {
    if (sweeps < least_settling_sweeps) return false;
    if (wanted > 0) return sweeps * draws_for_a_settling_sweep >= wanted;
    return sweeps >= most_settling_sweeps || sampler.operations() >= settling_operations;
  };
  std::uint64_t sweeps = 0;
  for (; !is_settled(sweeps) && goes_on(); ++sweeps) {
    FittedParameters fitted = fitted_;
    fitted.reported = fitted.reported && sweeps >= sweeps_before_fitting_reported;
    sampler.sweep({});
    sampler.draw_parameters(fitted);
  }
  const HistorySampler::Witness witness = [&](VertexId person, auto candidates) {
    tally.add(person, candidates);
  };
  const std::uint64_t most_operations = (1 + draws_for_a_settling_sweep) * settling_operations +
                                        most_operations_for_a_case * model_.active_cases().size();
  const auto has_enough = [&](std::uint64_t draws) {
    if (wanted > 0) return draws >= wanted;
    return draws >= sweeps * draws_for_a_settling_sweep ||
           (draws >= sweeps && sampler.operations() >= most_operations);
  };
  for (std::uint64_t draws = 0; !has_enough(draws) && goes_on(); ++draws) {
    sampler.sweep(witness);
    sampler.draw_parameters(fitted_);
    tally.add(sampler.history(), sampler.parameters());
  }
  return std::move(tally.draws);
}

void InfectorRanker::describe_parameters(std::span<const Draws> runs, InfectorRanking& ranking) const {
  const OutbreakEvidence& evidence = model_.evidence;
  const auto describe = [&](double given, bool is_fitted, auto value_of, auto is_vague) {
    if (!is_fitted)
      return std::isnan(given) ? FittedValue{} : FittedValue{FittedValue::Basis::given, given, given, given};
    FittedValue fitted = summarise_draws(runs, value_of);
    if (is_vague(fitted)) fitted.basis = FittedValue::Basis::vague;
    return fitted;
  };
  const auto spans_thirtyfold = [](const FittedValue& fitted) { return fitted.high > 30 * fitted.low; };
  const auto describe_level = [&](double given, DoseKind kind) {
    const auto value_of = [=](const OutbreakParameters& drawn) {
      const double level = drawn.level[index_of(kind)];
      return kind == DoseKind::instant ? -std::expm1(-level) : level;
    };
    return describe(given, fitted_.level[index_of(kind)], value_of, spans_thirtyfold);
  };
  ranking.probability = describe_level(evidence.probability, DoseKind::instant);
  ranking.rate = describe_level(evidence.rate, DoseKind::lasting);
  ranking.importation = describe_level(evidence.importation, DoseKind::outside);
  ranking.reported = describe(evidence.reported, fitted_.reported, std::mem_fn(&OutbreakParameters::reported),
                              [](const FittedValue& fitted) { return fitted.high - fitted.low > 0.5; });
  ranking.snp_mean = describe(evidence.snp_mean, fitted_.snp_mean, std::mem_fn(&OutbreakParameters::snp_mean),
                              spans_thirtyfold);
}

InfectorRanking InfectorRanker::rank(std::span<const Draws> runs) const {
  const auto& cases = model_.evidence.cases;
  if (model_.active_cases().empty()) runs = {};
  InfectorRanking ranking = ranking_of_draws(cases.size(), runs);
  describe_parameters(runs, ranking);
  parallel_for<CaseId>(cases.size(), [&](CaseId id) {
    for (Infector& infector : ranking.of_case[id]) {
      if (infector.kind != InfectorKind::listed_case) continue;
      infector.exposure = exposure_between(model_, cases[infector.source].person, cases[id].person);
    }
  });
  return ranking;
}

}  // namespace pathmill
