// From a row of the kind `outbreak` to the scenario that the simulator plays, or to what is wrong with the
// row.
#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <string>
#include <vector>

#include "jobs/adapter.hpp"
#include "kernels/contacts/outbreak/reproduction.hpp"

namespace pathmill {

struct RowFault {
  Reason reason = Reason::none;
  std::string cause = {};
};

// A row's scenario, with the test that it points to.
struct Scenario {
  OutbreakQuery query;
  std::shared_ptr<const BoundTest> avoid;
};

// Whether `r0` stands for the rate, and not for the probability.
inline bool solves_for_rate(const Network& network, const Query& row) {
  return !network.contacts.value().end.empty() && !row.fields.has(Field::rate);
}

// The const members may run concurrently.
class Scenarios {
 public:
  Scenarios(const Network& network, const SolveOptions& options) : network_(network), options_(options) {}

  RowFault fault_of(const Query& row) const;
  // These two are for a row without a fault.
  Scenario of(const Query& row) const;
  std::optional<Query> baseline_of(const Query& row) const;

  // Builds the index, unless an `r0` has needed it already, and adds what such a query gains from.
  const ExposureIndex& prepare(ArrayStore& store, const OutbreakQuery& most_demanding) const;

 private:
  RowFault own_fault_of(const Query& row) const;
  RowFault fault_of_sources(const Query& row) const;
  RowFault fault_of_contagion(const Query& row) const;
  RowFault fault_of_interventions(const Query& row) const;
  bool has_own_cell(const Query& row, Field field) const;
  OutbreakQuery course_of(const Query& row) const;
  Transmissibility contagion_of(const Query& row) const;
  Interventions interventions_of(const Query& row) const;
  const ContactHazards& hazards() const;
  const ReproductionCurve& curve_for(const Query& row) const;
  void build_index(ArrayStore& store) const;

  const Network& network_;
  SolveOptions options_;
  mutable std::recursive_mutex mutex_;
  mutable std::optional<ContactHazards> hazards_;
  mutable std::optional<ContactIndex> contacts_;
  mutable std::optional<ExposureIndex> index_;
  mutable std::map<std::vector<double>, ReproductionCurve> curves_;  // by the cells that shape them
  mutable std::map<std::pair<const ReproductionCurve*, double>, double> solved_;  // by curve and `r0`
};

}  // namespace pathmill
