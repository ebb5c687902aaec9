#include "pipeline/engine/memory_watch.hpp"

#include <fmt/format.h>

#include <algorithm>

namespace pathmill {
namespace {

constexpr std::uint64_t least_bytes_for_a_thread = std::uint64_t{32} << 20;
constexpr std::uint64_t writer_bytes = std::uint64_t{16} << 20;

}  // namespace

MemoryWatch::MemoryWatch(const Machine& machine, Observer& observer)
    : machine_(machine), memory_(machine.usable_memory()), observer_(observer) {
  const std::uint64_t carried =
      std::clamp<std::uint64_t>(memory_ / least_bytes_for_a_thread, 2, most_threads);
  machine_.threads = std::min(machine.threads, static_cast<int>(carried));
}

void refuse_too_little_memory(std::string_view cause, std::uint64_t memory, std::uint64_t needed) {
  throw InputError(fmt::format("{} do not fit in --memory {}: they need at least {}. Raise --memory.", cause,
                               format_bytes(memory), format_bytes(needed)));
}

void MemoryWatch::check(std::string_view cause, std::uint64_t more_bytes) {
  const std::uint64_t needed = std::max(peak_memory(), resident_memory() + writer_bytes + more_bytes);
  if (is_exceeded_ || needed <= memory_) return;
  if (machine_.memory) refuse_too_little_memory(cause, memory_, needed);
  is_exceeded_ = true;
  observer_.warn(fmt::format(
      "{} do not fit in the memory of {}: they need {}, so the run will exceed it. Give the job more memory.",
      cause, format_bytes(memory_), format_bytes(needed)));
}

SearchBudget MemoryWatch::fit(SearchBudget budget, std::string_view cause) {
  // Preparing leaves much in the heap, but only a tight limit is worth the time of giving it back.
  if (resident_memory() > memory_ / 8) release_free_memory();
  const bool has_fixed_needs = budget.memory == Limits{}.memory;  // no search of such work grows
  check(cause, budget.pending + (has_fixed_needs ? budget.scratch : 0));
  const auto less = [](std::uint64_t whole, std::uint64_t part) { return whole - std::min(whole, part); };
  const std::uint64_t room = less(memory_, resident_memory() + writer_bytes + budget.pending);
  if (has_fixed_needs) {
    budget.threads = static_cast<int>(std::clamp<std::uint64_t>(
        room / std::max<std::size_t>(budget.scratch, 1), 1, static_cast<std::uint64_t>(budget.threads)));
    return budget;
  }
  // The plan's estimate is nearly always the smaller, and keeps the answers the same from run to run.
  if (!is_exceeded_) {
    budget.buffer = std::min(budget.buffer, std::max(room / 4, std::uint64_t{1} << 20));
    budget.memory = std::min(budget.memory, std::max(less(room, budget.buffer + budget.scratch), room / 2));
  }
  budget.ceiling = less(memory_, writer_bytes + budget.buffer + budget.memory);
  return budget;
}

}  // namespace pathmill
