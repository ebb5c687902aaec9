// Holds a process that runs one job to its memory.
#pragma once

#include "pipeline/engine/work.hpp"

namespace pathmill {

[[noreturn]] void refuse_too_little_memory(std::string_view cause, std::uint64_t memory,
                                           std::uint64_t needed);

class MemoryWatch {
 public:
  MemoryWatch(const Machine& machine, Observer& observer);

  const Machine& machine() const { return machine_; }  // with no more threads than the memory carries
  std::uint64_t memory() const { return memory_; }

  // Throws InputError if the process, with `more_bytes`, outgrows --memory. If it outgrows what was
  // allocated, it warns, once, since the system may allow that. `cause` is a subject in the plural.
  void check(std::string_view cause, std::uint64_t more_bytes = 0);
  // The budget, cut to what the process really has left.
  SearchBudget fit(SearchBudget budget, std::string_view cause = "the inputs and their prepared structures");

 private:
  Machine machine_;
  std::uint64_t memory_;
  Observer& observer_;
  bool is_exceeded_ = false;
};

}  // namespace pathmill
