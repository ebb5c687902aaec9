#include "jobs/contacts/outbreak/outbreak_adapter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <mutex>
#include <optional>
#include <utility>

#include "jobs/contacts/outbreak/estimator.hpp"
#include "jobs/contacts/outbreak/outbreak_check.hpp"

namespace pathmill {
namespace {

bool is_outbreak(const Query& query) { return query.kind == Kind::outbreak; }

std::vector<Query> without_outbreaks(std::span<const Query> block) {
  std::vector<Query> others;
  std::remove_copy_if(block.begin(), block.end(), std::back_inserter(others), is_outbreak);
  return others;
}

class OutbreakSolver final : public StreamingSolver {
 public:
  OutbreakSolver(const Adapter& chains, const OutbreakEstimator& estimator)
      : chains_(chains), estimator_(estimator) {}

  void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override {
    if (group.kernel != Kernel::simulation) {
      if (!chain_solver_) chain_solver_ = chains_.make_solver();
      return chain_solver_->solve_in_parts(group, limits, take);
    }
    std::vector<Answer> answers;
    for (const Query& query : group.queries) answers.push_back(estimator_.answer(query, limits));
    take(answers);
  }

 private:
  const Adapter& chains_;
  const OutbreakEstimator& estimator_;
  std::unique_ptr<Solver> chain_solver_;
};

class OutbreakAdapter final : public Adapter {
 public:
  OutbreakAdapter(std::unique_ptr<Adapter> chains, const Network& network, const SolveOptions& options)
      : chains_(std::move(chains)), network_(network), options_(options), scenarios_(network, options) {}

  Reason check(const Query& query) const override {
    return is_outbreak(query) ? scenarios_.fault_of(query).reason : chains_->check(query);
  }
  std::string explain(const Query& query) const override {
    return is_outbreak(query) ? scenarios_.fault_of(query).cause : chains_->explain(query);
  }

  void survey(std::span<const Query> block) override {
    for (const Query& row : block) {
      if (!is_outbreak(row)) continue;
      is_asked_ = true;
      const OutbreakQuery query = scenarios_.of(row).query;
      double& highest = most_demanding_.contagion.probability;
      highest = std::max(highest, query.contagion.probability);
      if (query.interventions.traces()) most_demanding_.interventions = query.interventions;
    }
    is_asked_ ? chains_->survey(without_outbreaks(block)) : chains_->survey(block);
  }

  std::vector<std::string> prepare(ArrayStore& store) override {
    if (is_asked_) estimator_with(store);
    return chains_->prepare(store);
  }

  std::size_t bytes_outside_store() const override {
    constexpr std::size_t bytes_for_a_contact = 50;
    const bool lists_partners =
        most_demanding_.interventions.traces() ||
        hazard_of(most_demanding_.contagion.probability) > dense_hazard(Exposure::instant);
    return chains_->bytes_outside_store() +
           (is_asked_ ? bytes_for_a_contact * (lists_partners ? 2 : 1) * network_.contacts->size() : 0);
  }

  std::vector<Group> plan(std::span<const Query> block) const override {
    if (!is_asked_) return chains_->plan(block);
    constexpr double microseconds_for_a_run = 5;
    std::vector<Group> groups = chains_->plan(without_outbreaks(block));
    for (const Query& query : block) {
      if (!is_outbreak(query)) continue;
      const double runs =
          query.fields.number_or(Field::runs, default_runs) * (query.fields.has(Field::baseline) ? 2 : 1);
      groups.push_back({{query}, Kernel::simulation, microseconds_for_a_run * runs});
    }
    return groups;
  }

  std::unique_ptr<Solver> make_solver() const override {
    return estimator_ ? std::make_unique<OutbreakSolver>(*chains_, *estimator_) : chains_->make_solver();
  }

  void prepare_index(ArrayStore& store) const override { chains_->prepare_index(store); }

  // An estimate has no path to walk. Another simulator must agree with it, and the same seed must give it
  // again.
  std::string verify(const Query& query, const Answer& answer) const override {
    if (!is_outbreak(query)) return chains_->verify(query, answer);
    if (answer.status == Status::undecided) return "";
    if (answer.status != Status::estimated) return "an outbreak cannot have this status";
    if (std::isnan(answer.figures[Figure::size])) return "it has no size";
    std::call_once(check_made_, [&] { check_.emplace(network_); });
    const double runs = query.fields.number_or(Field::runs, default_runs);
    if (std::string fault = check_.value().fault_of(scenarios_.of(query).query, answer, runs); !fault.empty())
      return fault;
    // A release that did not count the ongoing runs had other random numbers.
    if (std::isnan(answer.figures[Figure::ongoing])) return "";
    ArrayStore store;
    const Answer again = estimator_with(store).answer(query, {});
    const FigureSet filled = outbreak_figures(network_, query);
    for (const Figure figure : IdRange<Figure>(figure_names.size())) {
      const double given = answer.figures[figure];
      const double due = again.figures[figure];
      if (filled[index_of(figure)] && given != due && !(std::isnan(given) && std::isnan(due)))
        return fmt::format("its {} is {}, and simulating it again gives {}", figure_names[index_of(figure)],
                           given, due);
    }
    return "";
  }

 private:
  const OutbreakEstimator& estimator_with(ArrayStore& store) const {
    std::call_once(estimator_made_, [&] {
      estimator_.emplace(network_, scenarios_, scenarios_.prepare(store, most_demanding_), options_);
    });
    return estimator_.value();
  }

  std::unique_ptr<Adapter> chains_;
  const Network& network_;
  SolveOptions options_;
  Scenarios scenarios_;
  bool is_asked_ = false;
  OutbreakQuery most_demanding_;  // needs all the lists that any row does
  mutable std::once_flag estimator_made_;
  mutable std::optional<OutbreakEstimator> estimator_;
  mutable std::once_flag check_made_;
  mutable std::optional<OutbreakCheck> check_;
};

}  // namespace

std::unique_ptr<Adapter> with_outbreaks(std::unique_ptr<Adapter> chains, const Network& network,
                                        const SolveOptions& options) {
  return std::make_unique<OutbreakAdapter>(std::move(chains), network, options);
}

}  // namespace pathmill
