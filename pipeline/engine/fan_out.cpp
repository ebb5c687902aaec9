#include "pipeline/engine/fan_out.hpp"

#include <tbb/global_control.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <exception>
#include <map>
#include <mutex>
#include <set>
#include <utility>

#include "pipeline/engine/solver_pool.hpp"

namespace pathmill {
namespace {

// Lets the workers go on while the writer is busy for a moment.
constexpr std::size_t blocks_in_flight_for_each_thread = 4;

struct Attempt {
  WorkBlock block;
  std::unique_ptr<Solved> solved = {};  // nothing if the block must be tried again
  double seconds = 0;
};

class FanOut {
 public:
  FanOut(const BlockSolvers& work, BlockQueue& queue, const SearchBudget& budget, std::atomic<bool>& stop,
         const std::function<void(Delivery)>& deliver)
      : work_(work), queue_(queue), budget_(budget), stop_(stop), deliver_(deliver) {}

  bool run() {
    upcoming_ = queue_.next();
    // The process's own limit on TBB stands; asking for more would only print a complaint.
    const std::size_t threads =
        std::min(static_cast<std::size_t>(budget_.threads),
                 tbb::global_control::active_value(tbb::global_control::max_allowed_parallelism));
    tbb::task_arena(static_cast<int>(threads)).execute([&] {
      if (threads > 1) solve_in_parallel(threads);
      if (!set_aside_.empty() && budget_.ceiling != Limits{}.memory) release_free_memory();
      SolverPool solver(work_, budget_, 1);
      const Limits alone{budget_.effort, budget_.memory, &stop_, true};
      for (const std::uint64_t ticket : std::exchange(set_aside_, {})) finish(attempt(solver, ticket, alone));
      while (const std::optional<std::uint64_t> ticket = start()) finish(attempt(solver, *ticket, alone));
    });
    return !upcoming_ && unfinished_.empty();
  }

 private:
  void solve_in_parallel(std::size_t threads) {
    using Ticket = std::uint64_t;
    const Limits shared{budget_.effort, budget_.memory / threads, &stop_, false};
    SolverPool solvers(work_, budget_, threads);
    const auto source = [this](tbb::flow_control& flow) {
      const std::lock_guard lock(source_mutex_);
      std::optional<Ticket> ticket;
      unless_failed([&] { ticket = start(); });
      if (!ticket) flow.stop();
      return ticket.value_or(0);
    };
    // Isolated, so that a solver that waits for a parallel loop of its own is not handed a second block.
    const auto solve = [&](Ticket ticket) {
      tbb::this_task_arena::isolate([&] { unless_failed([&] { attempt(solvers, ticket, shared); }); });
      return ticket;
    };
    const auto sink = [this](Ticket ticket) {
      const std::lock_guard lock(sink_mutex_);
      unless_failed([&] { finish(ticket); });
    };
    using enum tbb::filter_mode;
    tbb::parallel_pipeline(
        budget_.delivers_in_order ? 2 * threads - 1 : threads * blocks_in_flight_for_each_thread,
        tbb::make_filter<void, Ticket>(serial_in_order, source) &
            tbb::make_filter<Ticket, Ticket>(parallel, solve) &
            tbb::make_filter<Ticket, void>(budget_.delivers_in_order ? serial_in_order : serial_out_of_order,
                                           sink));
    const std::scoped_lock after_all_stages(source_mutex_, sink_mutex_, mutex_);
    if (failure_) std::rethrow_exception(failure_);
  }

  // The first failure stops the other workers, which may be in long searches, and lets the pipeline run dry.
  template <class Step>
  void unless_failed(Step step) {
    if (const std::lock_guard lock(mutex_); failure_) return;
    try {
      step();
    } catch (...) {
      stop_ = true;
      const std::lock_guard lock(mutex_);
      if (!failure_) failure_ = std::current_exception();
    }
  }

  // A block's ticket is its first row. The block after it tells how far its early rows may be written.
  std::optional<std::uint64_t> start() {
    if (!upcoming_ || stop_) return std::nullopt;
    WorkBlock block = std::move(*upcoming_);
    upcoming_ = queue_.next();
    const std::uint64_t ticket = block.first_row;
    block.hand_over = std::bind_front(&FanOut::hand_over, this, ticket);
    const std::lock_guard lock(mutex_);
    unfinished_.emplace(ticket, Attempt{std::move(block)});
    open_rows_.insert(ticket);
    started_below_ = upcoming_ ? upcoming_->first_row : work_.row_count();
    scheduled_count_ = queue_.row_count();
    return ticket;
  }

  std::uint64_t attempt(SolverPool& solvers, std::uint64_t ticket, const Limits& limits) {
    std::unique_lock lock(mutex_);
    Attempt& tried = unfinished_.at(ticket);
    lock.unlock();
    const Stopwatch watch;
    const auto thread = static_cast<std::size_t>(tbb::this_task_arena::current_thread_index());
    std::unique_ptr<Solved> solved = solvers.solve(thread, tried.block, limits);
    lock.lock();
    if (!stop_) tried.solved = std::move(solved);
    tried.seconds = watch.elapsed();
    return ticket;
  }

  void hand_over(std::uint64_t ticket, std::unique_ptr<Solved> solved, std::uint64_t row_count,
                 std::uint64_t next_row) {
    const std::lock_guard one_at_a_time(sink_mutex_);
    std::unique_lock lock(mutex_);
    WorkBlock& block = unfinished_.at(ticket).block;
    block.row_count -= row_count;
    open_rows_.erase(std::exchange(block.first_row, next_row));
    open_rows_.insert(next_row);
    Delivery delivery{std::move(solved), row_count, block.kernel, 0, settled_below(), scheduled_count_};
    lock.unlock();
    deliver_(std::move(delivery));
  }

  void finish(std::uint64_t ticket) {
    std::unique_lock lock(mutex_);
    if (!unfinished_.at(ticket).solved) return set_aside_.push_back(ticket);
    Attempt ended = std::move(unfinished_.extract(ticket).mapped());
    open_rows_.erase(ended.block.first_row);
    Delivery delivery{std::move(ended.solved), ended.block.row_count, ended.block.kernel,
                      ended.seconds,           settled_below(),       scheduled_count_};
    lock.unlock();
    deliver_(std::move(delivery));
  }

  std::uint64_t settled_below() const {
    return open_rows_.empty() ? started_below_ : std::min(started_below_, *open_rows_.begin());
  }

  const BlockSolvers& work_;
  BlockQueue& queue_;
  SearchBudget budget_;
  std::atomic<bool>& stop_;
  const std::function<void(Delivery)>& deliver_;
  std::optional<WorkBlock> upcoming_;
  std::vector<std::uint64_t> set_aside_;

  // TBB orders the stages already, but where ThreadSanitizer cannot see. So work passes between them under
  // these locks, which no thread waits long for.
  std::mutex source_mutex_;
  std::mutex sink_mutex_;
  std::mutex mutex_;                             // guards the rest
  std::map<std::uint64_t, Attempt> unfinished_;  // started and not delivered
  std::set<std::uint64_t> open_rows_;            // the first of each of those that is not handed over
  std::uint64_t started_below_ = 0;
  std::uint64_t scheduled_count_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

bool fan_out(const BlockSolvers& work, BlockQueue& queue, const SearchBudget& budget, std::atomic<bool>& stop,
             const std::function<void(Delivery)>& deliver) {
  return FanOut(work, queue, budget, stop, deliver).run();
}

}  // namespace pathmill
