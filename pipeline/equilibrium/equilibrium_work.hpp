// A traffic equilibrium as work for the engine. Each round searches from all origins, which measures the gap,
// and then moves trips to better routes.
#pragma once

#include "pipeline/engine/round_work.hpp"
#include "pipeline/equilibrium/assign_inputs.hpp"
#include "reports/equilibrium/loaded_edges.hpp"

namespace pathmill {

class EquilibriumWork final : public RoundWork {
 public:
  // Reads and checks the demand, and the names of the outputs.
  EquilibriumWork(LoadedNetwork network, AssignOptions options, Observer& observer);

  std::string_view name() const override { return "equilibrium"; }
  WorkIdentity identity() const override;
  SearchBudget prepare(const Machine& machine, Observer& observer) override;
  std::optional<Round> round() const override;
  PieceSolver make_solver() override;
  void end_round(Observer& observer) override;
  void transfer(StateArchive& archive) override;
  bool can_publish_early() const override { return is_loaded_; }
  double seconds_to_publish() const override;
  // Writes the files that the options name.
  Summary publish(const Provenance& provenance, Observer& observer) override;

  const AssignInputs& inputs() const { return inputs_; }
  // These come after `prepare`.
  const EquilibriumJob& job() const { return job_.value(); }
  LoadedEdges loaded_edges() const;

 private:
  bool has_converged() const { return !gaps_.empty() && gaps_.back() <= options_.gap; }
  std::string why_it_stops() const;  // empty while it should go on
  bool warn_of_unrouted_demand(Observer& observer) const;

  AssignOptions options_;
  AssignInputs inputs_;
  std::optional<EarlierFlows> earlier_;
  Machine machine_;
  std::optional<EquilibriumJob> job_;
  std::vector<double> gaps_;  // after each iteration
  bool is_loaded_ = false;    // every trip that can has a route
  bool is_finished_ = false;
};

}  // namespace pathmill
