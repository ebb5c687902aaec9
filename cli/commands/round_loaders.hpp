// How `trace` and `matrix --flows` read their inputs. `submit` reads them in the same way, to check them.
#pragma once

#include <memory>

#include "options/arguments.hpp"
#include "pipeline/engine/round_work.hpp"
#include "pipeline/matrix/matrix_work.hpp"
#include "pipeline/trace.hpp"

namespace pathmill {

TraceJob trace_job_to_folder(const Arguments& arguments);

// The work borrows what it puts into `matrix`.
std::unique_ptr<RoundWork> load_flows(const Arguments& arguments, const SkimJob& job,
                                      std::unique_ptr<MatrixWork>& matrix, Observer& observer,
                                      StageTimes& times);

}  // namespace pathmill
