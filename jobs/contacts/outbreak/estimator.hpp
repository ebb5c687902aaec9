// Simulates the runs of an `outbreak` row and of its baseline, and turns their tallies into an answer.
#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "jobs/contacts/outbreak/scenarios.hpp"
#include "kernels/contacts/outbreak/simulator.hpp"

namespace pathmill {

inline constexpr double default_runs = 1000;

// Without --people an answer keeps this many, for the report.
inline constexpr std::size_t people_most_at_risk = 20;

// The columns of /answers that a row fills.
FigureSet outbreak_figures(const Network& network, const Query& row);

// Any number of threads may use it, and one row uses all that are idle.
class OutbreakEstimator {
 public:
  OutbreakEstimator(const Network& network, const Scenarios& scenarios, const ExposureIndex& index,
                    SolveOptions options)
      : network_(network), scenarios_(scenarios), index_(index), options_(std::move(options)) {}

  Answer answer(const Query& row, const Limits& limits) const;

 private:
  struct Outcome {
    OutbreakTally tally;
    RunCounts differences;  // of each run's size from that of the baseline
  };

  // Nothing if a run was halted.
  std::optional<Outcome> simulate(const OutbreakQuery& query, const OutbreakQuery* baseline, std::size_t runs,
                                  const Limits& limits) const;
  std::unique_ptr<OutbreakSimulator> borrow_simulator() const;

  const Network& network_;
  const Scenarios& scenarios_;
  const ExposureIndex& index_;
  SolveOptions options_;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<OutbreakSimulator>> idle_;
};

}  // namespace pathmill
