#include "pipeline/engine/solver_pool.hpp"

#include <algorithm>
#include <utility>

namespace pathmill {

SolverPool::SolverPool(const BlockSolvers& work, const SearchBudget& budget, std::size_t threads)
    : work_(work),
      budget_(budget),
      resident_at_start_(budget.ceiling == Limits{}.memory ? 0 : resident_memory()),
      always_allowed_(std::clamp<std::size_t>(solvers_that_fit(resident_at_start_), 1, threads)),
      slots_(threads),
      allowed_(always_allowed_) {}

std::size_t SolverPool::solvers_that_fit(std::uint64_t resident) const {
  return (budget_.ceiling - std::min(budget_.ceiling, resident)) / std::max<std::size_t>(budget_.scratch, 1);
}

std::unique_ptr<Solved> SolverPool::solve(std::size_t thread, const WorkBlock& block, const Limits& limits) {
  const auto back = [this](Slot* slot) { give_back(*slot); };
  const std::unique_ptr<Slot, decltype(back)> slot(&borrow(thread % slots_.size()), back);
  if (block.on_start) block.on_start(block);
  if (!slot->solver) slot->solver = work_.make_solver();
  return *limits.stop ? nullptr : slot->solver(block, limits);
}

SolverPool::Slot& SolverPool::borrow(std::size_t thread) {
  std::unique_lock lock(mutex_);
  const auto is_at_hand = [&](const Slot& slot) { return slot.is_alive ? !slot.is_busy : alive_ < allowed_; };
  auto slot = slots_.end();
  freed_.wait(lock, [&] {
    slot = slots_.begin() + static_cast<std::ptrdiff_t>(thread);
    if (!is_at_hand(*slot)) slot = std::find_if(slots_.begin(), slots_.end(), is_at_hand);
    return slot != slots_.end();
  });
  slot->is_busy = true;
  if (!std::exchange(slot->is_alive, true)) {
    slot->is_new = true;
    ++alive_;
    ++new_;
  }
  return *slot;
}

void SolverPool::give_back(Slot& slot) {
  constexpr double seconds_between_measures = 0.002;
  const std::lock_guard lock(mutex_);
  slot.is_busy = false;
  if (std::exchange(slot.is_new, false)) --new_;
  freed_.notify_all();
  if (budget_.ceiling == Limits{}.memory || since_measure_.elapsed() < seconds_between_measures) return;
  since_measure_.restart();
  std::uint64_t resident = resident_memory();
  // Solvers that hold no more than was expected would only build the same again.
  if (resident > std::max(budget_.ceiling, resident_at_start_ + budget_.scratch)) {
    slot = {};
    --alive_;
    release_free_memory();
    resident = resident_memory();
    if (alive_ == 0) resident_at_start_ = resident;
  }
  const std::size_t fitting = std::min(solvers_that_fit(resident), slots_.size());
  allowed_ = std::max(always_allowed_, alive_ + fitting - std::min(fitting, new_));
}

}  // namespace pathmill
