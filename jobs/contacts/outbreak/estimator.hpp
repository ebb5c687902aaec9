#pragma once

#include <cstdint>
#include <memory>
#include <mutex>
#include <vector>

#include "jobs/adapter.hpp"
#include "kernels/contacts/outbreak/simulator.hpp"

namespace pathmill {

inline constexpr double default_runs = 1000;

// Without --people an answer keeps this many, for the report.
inline constexpr std::size_t people_most_at_risk = 20;

// Turns rows of the kind `outbreak` into answers. Any number of threads may use it, and one row uses all that
// are idle.
class OutbreakEstimator {
 public:
  OutbreakEstimator(const Network& network, const ContactHazards& hazards, ArrayStore& store,
                    SolveOptions options);

  // Builds what makes such a query faster. Comes before any answer.
  void prepare_for(const OutbreakQuery& query);

  Answer answer(const Query& query, const Limits& limits) const;

 private:
  std::unique_ptr<OutbreakSimulator> borrow_simulator() const;

  const Network& network_;
  ContactIndex contacts_;
  ExposureIndex index_;
  SolveOptions options_;
  mutable std::mutex mutex_;
  mutable std::vector<std::unique_ptr<OutbreakSimulator>> idle_;
};

}  // namespace pathmill
