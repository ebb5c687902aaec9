// The flow on each edge when all trips take the routes of a matrix: an all-or-nothing assignment. It is the
// same for any number of threads or shards.
#pragma once

#include "io/queries/read_demand.hpp"
#include "jobs/roads/matrix/flow_job.hpp"
#include "pipeline/engine/round_work.hpp"
#include "pipeline/matrix/matrix_work.hpp"

namespace pathmill {

// Work that writes the flows to `path`. Borrows the matrix.
std::unique_ptr<RoundWork> flow_work(MatrixWork& matrix, Demand demand, std::filesystem::path path,
                                     Observer& observer);

// The same in memory. Warns of demand without a route. Nothing after a stop.
std::optional<EdgeFlows> assign_demand(MatrixWork& matrix, const Demand& demand, const Machine& machine,
                                       Observer& observer, std::atomic<bool>& stop);

}  // namespace pathmill
