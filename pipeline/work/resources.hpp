// What this process may use: the least that SLURM, its cgroups, its limits and the machine allow.
#pragma once

#include <cstdint>

namespace pathmill {

// OMP_PROC_BIND and OMP_PLACES pin the main thread before main(), and TBB would then see one core.
void undo_openmp_pinning();

int allocated_cores();
std::uint64_t allocated_memory();
std::uint64_t peak_memory();

// A merge holds every shard open, which the usual soft limit of 1,024 files may not allow.
void allow_many_open_files();

}  // namespace pathmill
