#include "pipeline/solve/fan_out.hpp"

#include <tbb/enumerable_thread_specific.h>
#include <tbb/global_control.h>
#include <tbb/parallel_pipeline.h>
#include <tbb/task_arena.h>

#include <map>
#include <mutex>
#include <set>
#include <utility>

#include "jobs/worker.hpp"
#include "pipeline/work/stopwatch.hpp"

namespace pathmill {
namespace {

// Lets the workers go on while the writer is busy for a moment.
constexpr std::size_t tasks_in_flight_for_each_thread = 4;

struct Attempt {
  Task task;
  std::optional<std::vector<Answer>> answers;  // nothing if the task must be tried again
  double seconds = 0;
};

class FanOut {
 public:
  FanOut(TaskQueue& queue, const SearchBudget& budget, std::atomic<bool>& stop,
         const std::function<void(Delivery)>& deliver)
      : queue_(queue), budget_(budget), stop_(stop), deliver_(deliver) {}

  bool run() {
    const auto threads = static_cast<std::size_t>(budget_.threads);
    if (threads > 1) solve_in_parallel(threads);
    Worker worker(queue_.batch());
    const Limits alone{budget_.effort, budget_.memory, &stop_, true};
    for (Task& task : std::exchange(set_aside_, {})) finish(attempt(worker, std::move(task), alone));
    while (std::optional<Task> task = start()) finish(attempt(worker, std::move(*task), alone));
    return is_exhausted_ && unfinished_.empty();
  }

 private:
  void solve_in_parallel(std::size_t threads) {
    const Limits shared{budget_.effort, budget_.memory / threads, &stop_, false};
    tbb::enumerable_thread_specific<Worker> workers([this] { return Worker(queue_.batch()); });
    const auto source = [this](tbb::flow_control& flow) {
      const std::lock_guard lock(source_mutex_);
      std::optional<Task> task = stopping_on_error([this] { return start(); });
      if (!task) flow.stop();
      return task ? hand_on({std::move(*task), {}}) : QueryId{};
    };
    const auto solve = [&](QueryId ticket) {
      Task task = take_over(ticket).task;
      return hand_on(stopping_on_error([&] { return attempt(workers.local(), std::move(task), shared); }));
    };
    const auto sink = [this](QueryId ticket) {
      const std::lock_guard lock(sink_mutex_);
      stopping_on_error([&] { finish(take_over(ticket)); });
    };
    const tbb::global_control even_beyond_the_cores(tbb::global_control::max_allowed_parallelism, threads);
    tbb::task_arena(budget_.threads).execute([&] {
      tbb::parallel_pipeline(
          threads * tasks_in_flight_for_each_thread,
          tbb::make_filter<void, QueryId>(tbb::filter_mode::serial_in_order, source) &
              tbb::make_filter<QueryId, QueryId>(tbb::filter_mode::parallel, solve) &
              tbb::make_filter<QueryId, void>(tbb::filter_mode::serial_out_of_order, sink));
    });
    const std::scoped_lock after_both_stages(source_mutex_, sink_mutex_);
  }

  QueryId hand_on(Attempt passed) {
    const QueryId ticket = passed.task.first_query();
    const std::lock_guard lock(mutex_);
    between_stages_.emplace(ticket, std::move(passed));
    return ticket;
  }

  Attempt take_over(QueryId ticket) {
    const std::lock_guard lock(mutex_);
    return std::move(between_stages_.extract(ticket).mapped());
  }

  // TBB waits for the other workers before it rethrows, and they may be in long searches.
  template <class Step>
  std::invoke_result_t<Step> stopping_on_error(Step step) {
    try {
      return step();
    } catch (...) {
      stop_ = true;
      throw;
    }
  }

  std::optional<Task> start() {
    if (is_exhausted_ || stop_) return std::nullopt;
    std::optional<Task> task = queue_.next();
    is_exhausted_ = !task;
    if (!task) return std::nullopt;
    const std::lock_guard lock(mutex_);
    unfinished_.insert(task->first_query());
    started_below_ = id_at<QueryId>(index_of(task->first_query()) + 1);
    scheduled_count_ = queue_.query_count();
    return task;
  }

  Attempt attempt(Worker& worker, Task task, const Limits& limits) const {
    const Stopwatch watch;
    std::optional<std::vector<Answer>> answers = stop_ ? std::nullopt : worker.solve(task, limits);
    if (stop_) answers.reset();
    return {std::move(task), std::move(answers), watch.elapsed()};
  }

  void finish(Attempt ended) {
    if (!ended.answers) return set_aside_.push_back(std::move(ended.task));
    const Group& group = ended.task.group;
    Delivery delivery{std::move(*ended.answers), group.queries.size(), group.kernel, ended.seconds};
    {
      const std::lock_guard lock(mutex_);
      unfinished_.erase(ended.task.first_query());
      delivery.settled_below = unfinished_.empty() ? started_below_ : *unfinished_.begin();
      delivery.scheduled_count = scheduled_count_;
    }
    deliver_(std::move(delivery));
  }

  TaskQueue& queue_;
  SearchBudget budget_;
  std::atomic<bool>& stop_;
  const std::function<void(Delivery)>& deliver_;
  bool is_exhausted_ = false;
  std::vector<Task> set_aside_;

  // TBB orders the stages already, but where ThreadSanitizer cannot see. So work passes between them under
  // these locks, which no thread waits long for.
  std::mutex source_mutex_;
  std::mutex sink_mutex_;
  std::mutex mutex_;              // guards the rest
  std::set<QueryId> unfinished_;  // the first query of each task that is started and not delivered
  std::map<QueryId, Attempt> between_stages_;
  QueryId started_below_{};
  std::uint64_t scheduled_count_ = 0;
};

}  // namespace

bool fan_out(TaskQueue& queue, const SearchBudget& budget, std::atomic<bool>& stop,
             const std::function<void(Delivery)>& deliver) {
  return FanOut(queue, budget, stop, deliver).run();
}

}  // namespace pathmill
