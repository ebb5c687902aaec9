#include "pipeline/engine/supervisor.hpp"

#include <algorithm>
#include <cmath>
#include <future>

namespace pathmill {
namespace {

using RealSeconds = std::chrono::duration<double>;
constexpr RealSeconds patience_after_stop{2};

class Supervisor {
 public:
  Supervisor(const Sink& sink, Observer& observer, std::atomic<bool>& stop)
      : sink_(sink), observer_(observer), stop_(stop), done_(sink.resumed_count) {}

  bool solve(const BlockSolvers& work, BlockQueue& queue, const SearchBudget& budget) {
    total_ = queue.row_count();
    observer_.start_solving(work.units(), sink_.resumed_count);
    std::promise<void> work_end;
    // A single row that is never saved has no progress to watch, and may take less time than a thread to
    // start.
    const bool needs_watching = total_ > 1 || std::isfinite(sink_.checkpoint_seconds);
    std::future<void> watcher = std::async(needs_watching ? std::launch::async : std::launch::deferred,
                                           [&, end = work_end.get_future()] { watch(end); });
    std::exception_ptr failure;
    bool is_complete = false;
    try {
      is_complete = fan_out(work, queue, budget, stop_, [this](Delivery delivery) {
        done_ += delivery.row_count;
        total_ = delivery.scheduled_count;
        sink_.take(std::move(delivery));
      });
    } catch (...) {
      failure = std::current_exception();
    }
    work_end.set_value();
    watcher.wait();
    observer_.end_solving();
    if (!is_complete) sink_.checkpoint();  // what was finished is sound, unless saving is what failed
    if (failure) std::rethrow_exception(failure);
    watcher.get();
    return is_complete;
  }

 private:
  void watch(const std::future<void>& work_end) {
    const RealSeconds tick(std::clamp(sink_.checkpoint_seconds, 0.005, 0.1));
    Stopwatch since_checkpoint;
    while (work_end.wait_for(tick) == std::future_status::timeout) {
      if (stop_) {
        if (work_end.wait_for(patience_after_stop) == std::future_status::timeout)
          observer_.stop_is_late(save());
        return;
      }
      observer_.progress(sink_.count_done ? sink_.count_done() : done_.load(), total_);
      if (since_checkpoint.elapsed() < sink_.checkpoint_seconds) continue;
      if (const std::exception_ptr failure = save()) {
        stop_ = true;
        std::rethrow_exception(failure);
      }
      since_checkpoint.restart();
    }
  }

  std::exception_ptr save() const {
    try {
      sink_.checkpoint();
      return nullptr;
    } catch (...) {
      return std::current_exception();
    }
  }

  const Sink& sink_;
  Observer& observer_;
  std::atomic<bool>& stop_;
  std::atomic<std::uint64_t> done_;
  std::atomic<std::uint64_t> total_ = 0;
};

}  // namespace

bool supervise(const BlockSolvers& work, BlockQueue& queue, const SearchBudget& budget, const Sink& sink,
               Observer& observer, std::atomic<bool>& stop) {
  return Supervisor(sink, observer, stop).solve(work, queue, budget);
}

}  // namespace pathmill
