#pragma once

#include <functional>

#include "jobs/matrix/matrix_job.hpp"
#include "pipeline/matrix/matrix_log.hpp"

namespace pathmill {

// Solves the blocks on many threads, and delivers them in their order, one at a time. Only a few for each
// thread are in memory at once. Returns false if `stop` cut the work short.
bool solve_blocks(const MatrixJob& job, std::span<const RowRange> ranges, int threads,
                  const std::atomic<bool>& stop, const std::function<void(const MatrixBlock&)>& deliver);

}  // namespace pathmill
