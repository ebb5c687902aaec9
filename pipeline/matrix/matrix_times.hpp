// The times of a matrix under the profiles, from --depart or --arrive-by.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "io/queries/read_queries.hpp"
#include "jobs/roads/matrix/matrix_job.hpp"
#include "jobs/roads/view/closure_calendar.hpp"
#include "pipeline/engine/observer.hpp"

namespace pathmill {

struct NamedTimes {
  timed::MatrixTimes when;               // none if the base weights give the same matrix
  std::vector<std::string> endings{""};  // of the layers of each time, as in _0700
  std::optional<DaysInView> days = {};   // if the network has closures by time

  // Each of `layers` for the first time, then each for the next.
  std::vector<std::string> name_layers(const std::vector<std::string>& layers) const;
  // What the times add to the identity of the work.
  std::string identity() const;
};

// Throws InputError.
NamedTimes read_matrix_times(const QueryOptions& options, Objective objective, const NamedNetwork& named,
                             Observer& observer);

}  // namespace pathmill
