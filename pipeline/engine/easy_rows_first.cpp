#include "pipeline/engine/easy_rows_first.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "jobs/worker.hpp"
#include "pipeline/engine/supervisor.hpp"

namespace pathmill {
namespace {

constexpr double effort_of_level_0 = 8'000;  // about a millisecond's
constexpr int levels_between_passes = 4;
// From here on a row may take so long that it must not wait for the others of its task.
constexpr int first_level_of_single_rows = 8;

struct PassLimits {
  double fruitless_seconds = HUGE_VAL;  // it ends after so long without a finished row
  double seconds = HUGE_VAL;
};

struct PassOutcome {
  bool is_stopped = false;
  bool was_given_up = false;
  bool was_fruitful = false;
  double longest_seconds = 0;  // of a block
};

// Hands out the blocks of one pass until that is given up.
class PassQueue final : public BlockQueue {
 public:
  PassQueue(std::unique_ptr<BlockQueue> blocks, EffortLevel level, PassLimits limits, Attempts& attempts)
      : blocks_(std::move(blocks)), level_(level), limits_(limits), attempts_(attempts) {}

  std::optional<WorkBlock> next() override {
    pull_blocks();
    if (waiting_.empty()) return std::nullopt;
    const double now = watch_.elapsed();
    was_given_up_ = has_begun_ && (now - last_fruit_ > limits_.fruitless_seconds || now > limits_.seconds);
    if (was_given_up_) return std::nullopt;
    has_begun_ = true;
    WorkBlock block = std::move(waiting_.extract(waiting_.begin()).mapped());
    block.on_start = [this](const WorkBlock& started) {
      for (const Query& query : started.task.group.queries)
        attempts_.note_start(index_of(query.id) + started.skipped_rows, level_);
    };
    return block;
  }
  std::uint64_t row_count() const override { return blocks_->row_count(); }

  void note_fruit() { last_fruit_ = watch_.elapsed(); }
  bool was_given_up() const { return was_given_up_; }

 private:
  // Goes on until no later block can hold a lower row than the first that waits.
  void pull_blocks() {
    while (waiting_.empty() || waiting_.begin()->first > pulled_up_to_) {
      std::optional<WorkBlock> block = blocks_->next();
      if (!block) return;
      pulled_up_to_ = block->first_row;
      if (level_ >= first_level_of_single_rows && !shares_a_search(block->task.group)) {
        add_single_rows(*block);
      } else {
        waiting_.emplace(pulled_up_to_, std::move(*block));
      }
    }
  }

  void add_single_rows(const WorkBlock& block) {
    const Task& task = block.task;
    for (const Query& query : task.group.queries) {
      if (std::binary_search(task.done.begin(), task.done.end(), query.id)) continue;
      const std::uint64_t row = index_of(query.id) + block.skipped_rows;
      waiting_.emplace(
          row,
          WorkBlock{row, 1, block.kernel, {task.family, {{query}, task.group.kernel}}, block.skipped_rows});
    }
  }

  std::unique_ptr<BlockQueue> blocks_;
  EffortLevel level_;
  PassLimits limits_;
  Attempts& attempts_;
  std::map<std::uint64_t, WorkBlock> waiting_;
  std::uint64_t pulled_up_to_ = 0;
  Stopwatch watch_;
  std::atomic<double> last_fruit_ = 0;
  bool has_begun_ = false;
  bool was_given_up_ = false;
};

class EasyRowsFirst {
 public:
  EasyRowsFirst(const DeadlineRun& run, ResultLog& log, Attempts& attempts, Observer& observer,
                std::atomic<bool>& stop)
      : run_(run), log_(log), attempts_(attempts), observer_(observer), stop_(stop) {}

  bool solve() {
    bool may_skip_ahead = true;
    while (const std::optional<EffortLevel> lowest = attempts_.lowest_untried(open_rows())) {
      const int level = (*lowest + levels_between_passes - 1) / levels_between_passes * levels_between_passes;
      const bool is_patient = !may_skip_ahead || effort_of(level) == run_.budget.effort;
      const PassOutcome outcome = pass(level, {is_patient ? HUGE_VAL : patience(8)});
      if (outcome.was_given_up && !outcome.is_stopped)
        may_skip_ahead = try_more_effort(level, outcome.longest_seconds);
      if (stop_) return false;
    }
    return true;
  }

 private:
  double seconds_left() const {
    return std::chrono::duration<double>(run_.deadline - std::chrono::steady_clock::now()).count();
  }
  double patience(double parts_of_the_time) const {
    return std::max(0.02, seconds_left() / parts_of_the_time);
  }

  std::uint64_t effort_of(int level) const {
    const double effort = std::ldexp(effort_of_level_0, level);
    return 2 * effort > static_cast<double>(run_.budget.effort) ? run_.budget.effort
                                                                : static_cast<std::uint64_t>(effort);
  }

  std::vector<bool> open_rows() const {
    std::vector<bool> rows = log_.done_rows();
    for (std::size_t row = 0; row < rows.size(); ++row) rows[row] = run_.own_rows[row] && !rows[row];
    return rows;
  }

  // Returns whether it found an effort that finishes rows, among those that the time allows.
  bool try_more_effort(int level, double block_seconds) {
    while (!stop_ && effort_of(level) < run_.budget.effort) {
      // The fan-out looks one block ahead, so each thread tries two at the least.
      const double doublings = std::log2(std::max(seconds_left(), 0.0) / 3 / std::max(block_seconds, 1e-6));
      if (doublings < 1) break;
      level += static_cast<int>(std::min<double>(doublings, levels_between_passes));
      const PassOutcome outcome = pass(level, {patience(32), seconds_left() / 2});
      if (outcome.was_fruitful) return true;
      block_seconds = outcome.longest_seconds;
    }
    return false;
  }

  PassOutcome pass(int level, PassLimits limits) {
    if (std::exchange(has_made_a_pass_, true)) log_.checkpoint();  // the rows of each file must rise
    std::vector<bool> is_left_out = log_.done_rows();
    attempts_.mark_tried(static_cast<EffortLevel>(level), is_left_out);
    PassQueue queue(run_.work.blocks(run_.shard, std::move(is_left_out)), static_cast<EffortLevel>(level),
                    limits, attempts_);
    PassOutcome outcome;
    const auto take = [&](Delivery delivery) {
      outcome.longest_seconds = std::max(outcome.longest_seconds, delivery.seconds);
      if (delivery.solved->next_row()) {
        outcome.was_fruitful = true;
        queue.note_fruit();
      }
      log_.take(std::move(delivery));
    };
    const Sink sink{take, [&] { log_.checkpoint(); }, run_.checkpoint_seconds, log_.done_count(),
                    [&] { return log_.done_count(); }};
    SearchBudget budget = run_.budget;
    budget.effort = effort_of(level);
    outcome.is_stopped = !supervise(run_.work, queue, budget, sink, observer_, stop_);
    outcome.was_given_up = queue.was_given_up();
    log_.write_all();
    return outcome;
  }

  const DeadlineRun& run_;
  ResultLog& log_;
  Attempts& attempts_;
  Observer& observer_;
  std::atomic<bool>& stop_;
  bool has_made_a_pass_ = false;
};

}  // namespace

bool solve_easy_rows_first(const DeadlineRun& run, ResultLog& log, Attempts& attempts, Observer& observer,
                           std::atomic<bool>& stop) {
  return EasyRowsFirst(run, log, attempts, observer, stop).solve();
}

}  // namespace pathmill
