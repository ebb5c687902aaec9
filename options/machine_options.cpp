#include "options/machine_options.hpp"

#include <fmt/format.h>
#include <omp.h>
#include <sched.h>
#include <tbb/global_control.h>

namespace pathmill {
namespace {

// OMP_PROC_BIND and OMP_PLACES pin the main thread before main(), and TBB would then see one core.
void undo_openmp_pinning() {
  cpu_set_t all;
  CPU_ZERO(&all);
  for (int place = 0; place < omp_get_num_places(); ++place) {
    std::vector<int> cores(static_cast<std::size_t>(omp_get_place_num_procs(place)));
    omp_get_place_proc_ids(place, cores.data());
    for (const int core : cores) CPU_SET(static_cast<std::size_t>(core), &all);
  }
  if (CPU_COUNT(&all) > 0) sched_setaffinity(0, sizeof all, &all);
}

}  // namespace

OptionGroup machine_option_group() {
  return {"The machine",
          {{"threads", "N", "worker threads (default: the cores that are allocated)"},
           {"portable", "", "use no vector instructions beyond the processor's baseline"}}};
}

Machine machine_options(const Arguments& arguments) {
  Machine machine{.memory = arguments.bytes("memory")};
  const std::uint64_t threads =
      arguments.count("threads", 1).value_or(static_cast<std::uint64_t>(machine.threads));
  if (threads > most_threads) arguments.refuse("threads", fmt::format("at most {}", most_threads));
  machine.threads = static_cast<int>(threads);
  if (arguments.has("portable")) machine.instructions = InstructionSet::portable;
  return machine;
}

Machine claim_machine(const Arguments& arguments) {
  if (arguments.is_guest) return machine_options(arguments);
  undo_openmp_pinning();
  const Machine machine = machine_options(arguments);
  omp_set_num_threads(machine.threads);
  static const tbb::global_control even_beyond_the_cores(tbb::global_control::max_allowed_parallelism,
                                                         static_cast<std::size_t>(machine.threads));
  return machine;
}

}  // namespace pathmill
