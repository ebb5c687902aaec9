#include "jobs/contacts/outbreak/estimator.hpp"

#include <algorithm>
#include <atomic>
#include <utility>

namespace pathmill {
namespace {

constexpr std::array<std::pair<Restriction, Figure>, restriction_count> price_figures{
    {{Restriction::isolation, Figure::isolated_days},
     {Restriction::quarantine, Figure::quarantined_days},
     {Restriction::closure, Figure::closed_days}}};

void list_people(std::vector<InfectionCount> people, double runs, bool keeps_all, AnswerLists& lists) {
  std::stable_sort(people.begin(), people.end(),
                   [](const InfectionCount& a, const InfectionCount& b) { return a.runs > b.runs; });
  if (!keeps_all) people.resize(std::min(people.size(), people_most_at_risk));
  for (const InfectionCount& count : people)
    lists.add(List::people, {static_cast<double>(index_of(count.person)), count.runs / runs});
}

// Every day up to the last with an infection, but for the middle of a pause of years.
void list_incidence(const OutbreakTally& tally, AnswerLists& lists) {
  constexpr std::uint32_t longest_pause = 1000;
  const std::uint64_t runs = tally.sizes.runs();
  std::uint32_t next_day = 0;
  for (auto [day, counts] : tally.incidence) {
    for (next_day = std::max(next_day, day - std::min(day, longest_pause)); next_day < day; ++next_day)
      lists.add(List::incidence, {static_cast<double>(next_day), 0, 0, 0, 0, 0, 0});
    counts.add(0, static_cast<std::uint32_t>(runs - counts.runs()));
    const auto quantile = [&counts = counts](unsigned percent) {
      return static_cast<double>(counts.percentile(percent));
    };
    lists.add(List::incidence, {static_cast<double>(next_day++), counts.mean(), quantile(5), quantile(25),
                                quantile(50), quantile(75), quantile(95)});
  }
}

}  // namespace

FigureSet outbreak_figures(const Network& network, const Query& row) {
  FigureSet figures;
  const auto add_if = [&](bool applies, auto... added) { ((figures[index_of(added)] = applies), ...); };
  const Fields& fields = row.fields;
  add_if(true, Figure::size, Figure::size_error, Figure::size_median, Figure::size_p95, Figure::ongoing,
         Figure::major);
  add_if(fields.has(Field::r0), solves_for_rate(network, row) ? Figure::rate : Figure::probability);
  add_if(fields.has(Field::detect), Figure::isolated_days);
  add_if(fields.has(Field::trace_share), Figure::quarantined_days);
  add_if(fields.has(Field::close_by), Figure::closed_days);
  add_if(fields.has(Field::baseline), Figure::difference, Figure::difference_error);
  return figures;
}

std::unique_ptr<OutbreakSimulator> OutbreakEstimator::borrow_simulator() const {
  std::unique_lock lock(mutex_);
  if (idle_.empty()) {
    lock.unlock();
    return std::make_unique<OutbreakSimulator>(network_, index_, options_.instructions);
  }
  std::unique_ptr<OutbreakSimulator> simulator = std::move(idle_.back());
  idle_.pop_back();
  return simulator;
}

std::optional<OutbreakEstimator::Outcome> OutbreakEstimator::simulate(const OutbreakQuery& query,
                                                                      const OutbreakQuery* baseline,
                                                                      std::size_t runs,
                                                                      const Limits& limits) const {
  constexpr std::size_t most_runs_at_once = std::size_t{1} << 18;  // the simulator keeps the size of each
  Outcome outcome;
  std::mutex outcome_mutex;
  std::atomic<bool> is_halted = false;
  options_.share_out(runs, [&](std::size_t first, std::size_t end) {
    std::unique_ptr<OutbreakSimulator> simulator = borrow_simulator();
    for (; first < end && !is_halted; first += most_runs_at_once) {
      const std::size_t last = std::min(end, first + most_runs_at_once);
      const OutbreakTally part = simulator->simulate(query, first, last, limits);
      RunCounts differences;
      if (baseline != nullptr && simulator->halt() == Halt::none) {
        const std::vector<std::uint32_t> sizes = simulator->sizes();
        simulator->simulate(*baseline, first, last, limits);
        for (std::size_t run = 0; run < simulator->sizes().size(); ++run)
          differences.add(std::int64_t{sizes[run]} - simulator->sizes()[run]);
      }
      if (simulator->halt() != Halt::none) is_halted = true;
      const std::lock_guard lock(outcome_mutex);
      outcome.tally.add(part);
      outcome.differences.add(differences);
    }
    const std::lock_guard lock(mutex_);
    idle_.push_back(std::move(simulator));
  });
  if (is_halted) return std::nullopt;
  return outcome;
}

Answer OutbreakEstimator::answer(const Query& row, const Limits& limits) const {
  const Scenario scenario = scenarios_.of(row);
  const std::optional<Query> baseline_row = scenarios_.baseline_of(row);
  std::optional<Scenario> baseline;
  if (baseline_row && baseline_row->id != row.id) {
    baseline = scenarios_.of(*baseline_row);
    baseline->query.counts_incidence = false;
  }
  const double runs = row.fields.number_or(Field::runs, default_runs);
  const std::optional<Outcome> outcome =
      simulate(scenario.query, baseline ? &baseline->query : nullptr, static_cast<std::size_t>(runs), limits);
  Answer answer = blank_answer(row, Kernel::simulation);
  if (!outcome) {
    answer.reason = Reason::out_of_effort;
    return answer;
  }

  answer.status = Status::estimated;
  const OutbreakTally& tally = outcome->tally;
  Figures& figures = answer.figures;
  figures[Figure::size] = tally.sizes.mean();
  figures[Figure::size_error] = tally.sizes.standard_error();
  figures[Figure::size_median] = static_cast<double>(tally.sizes.percentile(50));
  figures[Figure::size_p95] = static_cast<double>(tally.sizes.percentile(95));
  figures[Figure::ongoing] = tally.ongoing_runs / runs;
  figures[Figure::major] = tally.sizes.share_from(
      row.fields.number_or(Field::major_size, static_cast<double>(network_.vertex_count) / 10));
  const FigureSet filled = outbreak_figures(network_, row);
  if (filled[index_of(Figure::probability)])
    figures[Figure::probability] = scenario.query.contagion.probability;
  if (filled[index_of(Figure::rate)]) figures[Figure::rate] = scenario.query.contagion.rate;
  for (const auto& [restriction, figure] : price_figures) figures[figure] = tally.mean_days_lost(restriction);
  if (baseline_row) {
    figures[Figure::difference] = baseline ? outcome->differences.mean() : 0;
    figures[Figure::difference_error] = baseline ? outcome->differences.standard_error() : 0;
  }

  for (const auto& [size, count] : tally.sizes.by_value())
    answer.lists.add(List::sizes, {static_cast<double>(size), static_cast<double>(count)});
  list_people(tally.people, runs, options_.wants_all_people, answer.lists);
  list_incidence(tally, answer.lists);
  return answer;
}

}  // namespace pathmill
