// What SLURM granted the job that this process runs in. Nothing outside a job, or if it set no limit.
#pragma once

#include <optional>

namespace pathmill::slurm {

std::optional<double> allocated_cpus();
std::optional<double> allocated_bytes();

}  // namespace pathmill::slurm
