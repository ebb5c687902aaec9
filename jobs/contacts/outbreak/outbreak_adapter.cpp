#include "jobs/contacts/outbreak/outbreak_adapter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <iterator>
#include <mutex>
#include <optional>
#include <utility>

#include "jobs/contacts/chains/chain_query.hpp"
#include "jobs/contacts/outbreak/estimator.hpp"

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
  OutbreakAdapter(std::unique_ptr<Adapter> chains, const Network& network, SolveOptions options)
      : chains_(std::move(chains)), network_(network), options_(options) {}

  Reason check(const Query& query) const override {
    return is_outbreak(query) ? fault_of(query).first : chains_->check(query);
  }
  std::string explain(const Query& query) const override {
    return is_outbreak(query) ? fault_of(query).second : chains_->explain(query);
  }

  void survey(std::span<const Query> block) override {
    for (const Query& query : block) {
      if (!is_outbreak(query)) continue;
      is_asked_ = true;
      double& highest = most_demanding_.contagion.probability;
      highest = std::max(highest, query.fields.number_or(Field::probability, 0));
    }
    is_asked_ ? chains_->survey(without_outbreaks(block)) : chains_->survey(block);
  }

  std::vector<std::string> prepare(ArrayStore& store) override {
    if (is_asked_) estimator_.emplace(network_, hazards(), store, options_).prepare_for(most_demanding_);
    return chains_->prepare(store);
  }

  std::vector<Group> plan(std::span<const Query> block) const override {
    if (!is_asked_) return chains_->plan(block);
    constexpr double microseconds_for_a_run = 5;
    std::vector<Group> groups = chains_->plan(without_outbreaks(block));
    for (const Query& query : block) {
      if (!is_outbreak(query)) continue;
      groups.push_back({{query},
                        Kernel::simulation,
                        microseconds_for_a_run * query.fields.number_or(Field::runs, default_runs)});
    }
    return groups;
  }

  std::unique_ptr<Solver> make_solver() const override {
    return estimator_ ? std::make_unique<OutbreakSolver>(*chains_, *estimator_) : chains_->make_solver();
  }

  void prepare_index(ArrayStore& store) const override { chains_->prepare_index(store); }

  // An estimate has no path to walk, but the same seed must give it again.
  std::string verify(const Query& query, const Answer& answer) const override {
    if (!is_outbreak(query)) return chains_->verify(query, answer);
    if (answer.status == Status::undecided) return "";
    if (answer.status != Status::estimated) return "an outbreak cannot have this status";
    const Answer again = estimator_for_verifying().answer(query, {});
    for (const Figure figure : {Figure::size, Figure::size_error, Figure::size_median, Figure::size_p95}) {
      const double given = answer.figures[figure];
      const double due = again.figures[figure];
      if (given != due && !(std::isnan(given) && std::isnan(due)))
        return fmt::format("its {} is {}, and simulating it again gives {}", figure_names[index_of(figure)],
                           given, due);
    }
    return "";
  }

 private:
  std::pair<Reason, std::string> fault_of(const Query& query) const {
    if (query.source == no_id<VertexId>) return {Reason::missing_value, "an outbreak needs a source"};
    if (query.forced_kernel != Kernel::none && query.forced_kernel != Kernel::simulation)
      return {Reason::kernel_unfit, ""};
    if (std::string fault = fault_of_limits(network_, query); !fault.empty())
      return {Reason::bad_value, std::move(fault)};
    const ContactHazards& given = hazards();
    if (!given.fault.empty()) return {Reason::bad_value, given.fault};
    // Under a rate, a contact of no length infects nobody. A table of instants alone has no use for a rate.
    const bool has_rate =
        !network_.contacts->end.empty() && (query.fields.has(Field::rate) || given.rate != nullptr);
    if (given.has(Exposure::instant) && !query.fields.has(Field::probability) && !has_rate)
      return {Reason::missing_value,
              "the network has instant contacts, and no probability is given for them"};
    if (given.has(Exposure::interval) && !query.fields.has(Field::rate))
      return {Reason::missing_value, "the network has contacts that last, and no rate is given for them"};
    return {Reason::none, ""};
  }

  const ContactHazards& hazards() const {
    const std::lock_guard lock(mutex_);
    return hazards_ ? *hazards_ : hazards_.emplace(network_);
  }

  const OutbreakEstimator& estimator_for_verifying() const {
    const ContactHazards& given = hazards();
    const std::lock_guard lock(mutex_);
    ArrayStore store;
    return estimator_ ? *estimator_ : estimator_.emplace(network_, given, store, options_);
  }

  std::unique_ptr<Adapter> chains_;
  const Network& network_;
  SolveOptions options_;
  bool is_asked_ = false;
  OutbreakQuery most_demanding_;
  mutable std::mutex mutex_;
  mutable std::optional<ContactHazards> hazards_;
  mutable std::optional<OutbreakEstimator> estimator_;
};

}  // namespace

std::unique_ptr<Adapter> with_outbreaks(std::unique_ptr<Adapter> chains, const Network& network,
                                        const SolveOptions& options) {
  return std::make_unique<OutbreakAdapter>(std::move(chains), network, options);
}

}  // namespace pathmill
