#pragma once

#include "io/queries/read_demand.hpp"
#include "jobs/roads/matrix/flow_job.hpp"
#include "pipeline/matrix/matrix_work.hpp"

namespace pathmill {

// The flow on each edge when all trips take the matrix's routes, the same for any number of threads. Warns of
// demand without a route. Nothing after a stop.
std::optional<EdgeFlows> assign_demand(MatrixWork& matrix, const Demand& demand, const Machine& machine,
                                       Observer& observer, std::atomic<bool>& stop);

}  // namespace pathmill
