// What a job may use. Unless it says otherwise, that is the least that SLURM, the cgroups, the process's
// limits and the machine allow.
#pragma once

#include <cmath>
#include <cstdint>
#include <optional>
#include <string>

#include "kernels/base/instruction_set.hpp"

namespace pathmill {

inline constexpr int most_threads = 4096;

int allocated_cores();
std::uint64_t allocated_memory();
std::uint64_t peak_memory();
std::uint64_t resident_memory();
void release_free_memory();  // from the heap to the system
std::string format_bytes(std::uint64_t bytes);

struct Machine {
  int threads = allocated_cores();
  std::optional<std::uint64_t> memory = {};  // bytes
  InstructionSet instructions = best_instruction_set();
  double seconds = HUGE_VAL;  // until a deadline
  // False for a shard, since all shards must plan alike to agree on whose rows are whose.
  bool may_omit_structures = true;

  std::uint64_t usable_memory() const { return memory ? *memory : allocated_memory(); }
};

// Sets OpenMP's threads for the calling thread alone, and gives it its own setting back.
class ThreadScope {
 public:
  explicit ThreadScope(int threads);
  ThreadScope(const ThreadScope&) = delete;
  ThreadScope& operator=(const ThreadScope&) = delete;
  ~ThreadScope();

 private:
  int before_;
};

}  // namespace pathmill
