#include "jobs/contacts/outbreak/estimator.hpp"

#include <algorithm>
#include <atomic>
#include <optional>
#include <utility>

#include "jobs/contacts/chains/chain_query.hpp"

namespace pathmill {
namespace {

void add_estimates(OutbreakTally tally, bool keeps_all_people, Answer& answer) {
  answer.status = Status::estimated;
  answer.figures[Figure::size] = tally.sizes.mean();
  answer.figures[Figure::size_error] = tally.sizes.standard_error();
  answer.figures[Figure::size_median] = static_cast<double>(tally.sizes.percentile(50));
  answer.figures[Figure::size_p95] = static_cast<double>(tally.sizes.percentile(95));

  for (const auto& [size, runs] : tally.sizes.by_value())
    answer.lists.add(List::sizes, {static_cast<double>(size), static_cast<double>(runs)});
  std::stable_sort(tally.people.begin(), tally.people.end(),
                   [](const InfectionCount& a, const InfectionCount& b) { return a.runs > b.runs; });
  if (!keeps_all_people) tally.people.resize(std::min(tally.people.size(), people_most_at_risk));
  const auto runs = static_cast<double>(tally.sizes.runs());
  for (const InfectionCount& count : tally.people)
    answer.lists.add(List::people, {static_cast<double>(index_of(count.person)), count.runs / runs});
}

}  // namespace

OutbreakEstimator::OutbreakEstimator(const Network& network, const ContactHazards& hazards, ArrayStore& store,
                                     SolveOptions options)
    : network_(network),
      contacts_(index_contacts(network, store)),
      index_(hazards, contacts_),
      options_(options) {}

void OutbreakEstimator::prepare_for(const OutbreakQuery& query) { index_.prepare_for(query, contacts_); }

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

Answer OutbreakEstimator::answer(const Query& query, const Limits& limits) const {
  // The test is put to the few contacts that would infect, which spares a pass over all.
  std::optional<BoundTest> avoid;
  if (query.fields.has(Field::avoid)) avoid.emplace(avoid_test_of(network_, query));
  Query without_avoid = query;
  without_avoid.fields.set(Field::avoid, not_given);
  const Fields& fields = query.fields;
  OutbreakQuery outbreak;
  outbreak.chain = ChainQueries(network_).of(without_avoid);
  outbreak.sources_have_periods = !fields.has(Field::depart_by);
  outbreak.contagion = {fields.number_or(Field::probability, 0), fields.number_or(Field::rate, 0)};
  outbreak.seed = static_cast<std::uint64_t>(fields.number_or(Field::seed, 0));
  outbreak.avoid = avoid ? &*avoid : nullptr;

  OutbreakTally tally;
  std::mutex tally_mutex;
  std::atomic<bool> is_halted = false;
  options_.share_out(static_cast<std::size_t>(fields.number_or(Field::runs, default_runs)),
                     [&](std::size_t first, std::size_t last) {
                       if (is_halted) return;
                       std::unique_ptr<OutbreakSimulator> simulator = borrow_simulator();
                       const OutbreakTally part = simulator->simulate(outbreak, first, last, limits);
                       if (simulator->halt() != Halt::none) is_halted = true;
                       {
                         const std::lock_guard lock(mutex_);
                         idle_.push_back(std::move(simulator));
                       }
                       const std::lock_guard lock(tally_mutex);
                       tally.add(part);
                     });

  Answer answer = blank_answer(query, Kernel::simulation);
  if (is_halted) {
    answer.reason = Reason::out_of_effort;
  } else {
    add_estimates(std::move(tally), options_.wants_all_people, answer);
  }
  return answer;
}

}  // namespace pathmill
