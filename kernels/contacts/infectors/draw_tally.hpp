// Adds up the histories that one sampler draws, and turns several such tallies into probabilities and
// intervals.
#pragma once

#include <functional>
#include <span>
#include <vector>

#include "kernels/contacts/infectors/history_sampler.hpp"

namespace pathmill {

// What one run of a sampler has found.
struct Draws {
  // The weight that one source has had at one place.
  struct Share {
    InfectorKind kind;
    CaseId source;
    double place;  // the same number for contacts at the same place; minus infinity for none
    RowId contact;
    double weight = 0;
    double weighted_time = 0;
  };

  IdVector<CaseId, std::vector<Share>> shares;
  std::vector<VertexId> first_infected;  // in each draw
  std::vector<OutbreakParameters> parameters;

  void transfer(auto& archive) { archive(shares, first_infected, parameters); }
};

class DrawTally {
 public:
  DrawTally(const OutbreakModel& model, const ContactTable& contacts);

  void add(VertexId person, std::span<const HistorySampler::Candidate> candidates);
  // Once after each sweep.
  void add(const History& history, const OutbreakParameters& drawn);

  Draws draws;

 private:
  const OutbreakModel* model_;
  const NamedColumn* places_;
  IdVector<VertexId, std::uint32_t> seen_in_draw_;
};

// All but the fitted values and the exposures. Each run counts alike.
InfectorRanking ranking_of_draws(std::size_t case_count, std::span<const Draws> runs);

// It is `unsettled` if the halves of the runs differ by more than chance explains (Gelman and Rubin).
FittedValue summarise_draws(std::span<const Draws> runs,
                            const std::function<double(const OutbreakParameters&)>& value_of);

}  // namespace pathmill
