#include "pipeline/engine/engine.hpp"

#include <algorithm>
#include <future>
#include <mutex>

#include "pipeline/engine/easy_rows_first.hpp"
#include "pipeline/engine/memory_watch.hpp"
#include "pipeline/engine/result_log.hpp"
#include "pipeline/engine/shared_observer.hpp"
#include "pipeline/engine/supervisor.hpp"
#include "pipeline/version.hpp"
#include "pipeline/work/shards.hpp"

namespace pathmill {
namespace {

std::vector<bool> rows_of(const Work& work, Shard shard) {
  std::vector<bool> is_own(work.format().row_count());
  const std::unique_ptr<BlockQueue> queue = work.blocks(shard, {});
  while (const std::optional<WorkBlock> block = queue->next()) {
    for (const Query& query : block->task.group.queries)
      is_own[index_of(query.id) + block->skipped_rows] = true;
    if (block->task.group.queries.empty())
      std::fill_n(is_own.begin() + static_cast<std::ptrdiff_t>(block->first_row), block->row_count, true);
  }
  return is_own;
}

// Nothing unless an earlier run finished the shard, it is still sound, and this run could not do better.
std::optional<Tally> tally_of_finished_shard(const ResultFormat& format, const WorkFolder& folder,
                                             const ResultFile& shard, std::uint64_t memory,
                                             Observer& observer) {
  const Provenance& own = shard.provenance;
  const std::optional<Provenance> earlier =
      provenance_of_shard(shard.path, own.shard, own.work.fingerprint());
  if (!earlier) return std::nullopt;
  if (earlier->version != own.version)
    observer.note(shard.path.string() + " is from pathmill " + earlier->version +
                  ", so it is brought up to date");
  if (earlier->version != own.version || earlier->open_rows > 0 ||
      (earlier->scarce_memory > 0 && earlier->scarce_memory < static_cast<double>(memory))) {
    reopen_shard(folder, own.shard);
    return std::nullopt;
  }
  try {
    const Tally tally = format.inspect(shard.path).tally;
    observer.note(shard.path.string() + " is finished already");
    return tally;
  } catch (const InputError&) {
    observer.warn(shard.path.string() + " is damaged, so its work is done again");
    return std::nullopt;
  }
}

// One run of a job. cut_short may be called from another thread at any time.
class FileRun {
 public:
  FileRun(const Machine& machine, const Output& output, Observer& observer, std::atomic<bool>& stop)
      : output_(output),
        observer_(observer),
        stop_(stop),
        memory_(machine, observer_),
        folder_(output.path),
        checkpoints_(folder_, output.shard, output.command) {}

  Summary run(const LoadWork& load) {
    const ThreadScope threads(memory_.machine().threads);
    StageTimes times;
    std::unique_ptr<Work> work = load(observer_, times);
    memory_.check("the inputs");
    const ResultFormat::Names names = work->format().names();
    result_ = {
        folder_.product(output_.shard),
        output_.shard ? names.shard : names.whole,
        {work->identity(), output_.shard.value_or(Shard{}), program_version(), output_.command, {}, {}}};
    result_.provenance.has_personal_data = has_read_personal_data();
    refuse_other_sort(output_.path, names.whole);
    checkpoints_.restrict(folder_);
    const std::optional<Tally> finished =
        output_.shard ? tally_of_finished_shard(work->format(), folder_, result_, memory_.memory(), observer_)
                      : std::nullopt;
    const bool may_go_on = advance([&] {
      work_ = std::move(work);
      times_ = times;
      is_ending_ = finished.has_value();
      if (output_.deadline)
        attempts_.emplace(checkpoints_.attempts_file(), result_.provenance.work.fingerprint(),
                          work_->format().row_count());
    });
    if (!may_go_on) return {};
    if (!finished) return prepare_and_solve();
    checkpoints_.discard_all();
    return summary_of(finished);
  }

  double seconds_to_publish() {
    constexpr double bytes_a_second = 2e8;
    constexpr double rows_a_second = 4e5;
    const std::lock_guard lock(stage_mutex_);
    if (!work_) return 0;
    return 0.1 + static_cast<double>(log_ ? log_->bytes() : 0) / bytes_a_second +
           static_cast<double>(work_->format().row_count()) / result_.provenance.shard.count / rows_a_second;
  }

  // Publishes what there is, with the other rows open, and keeps the checkpoints. Nothing if the run is
  // ending by itself.
  std::optional<Summary> cut_short() {
    const std::lock_guard lock(stage_mutex_);
    if (is_ending_ || stop_) return std::nullopt;
    observer_.ignore_late_stops();
    is_cut_ = stop_ = true;
    const bool knows_its_rows = work_ && (log_ || result_.provenance.shard.count == 1);
    if (!knows_its_rows) return Summary{.is_out_of_time = true};
    times_.end_stage(log_ ? "solve" : "prepare");
    if (!log_) {
      attempts_.value().note_unfinished_preparation(times_.in_order().back().second);
      open_log(Limits{}.memory);
    }
    attempts_.value().save();
    const Tally tally = log_->finish_early(*work_, own_rows_, times_.by_name(), observer_.warnings());
    times_.end_stage("write");
    return summary_of(tally);
  }

 private:
  // Returns false, and changes nothing, once the run is cut.
  bool advance(const std::function<void()>& change) {
    const std::lock_guard lock(stage_mutex_);
    if (!is_cut_) change();
    return !is_cut_;
  }

  void open_log(std::size_t buffer_bytes) {
    const Shard shard = result_.provenance.shard;
    const auto own_rows = [&] { return rows_of(*work_, shard); };
    if (output_.deadline)
      own_rows_ = shard.count == 1 ? std::vector(work_->format().row_count(), true) : own_rows();
    log_.emplace(checkpoints_, work_->format(), result_, buffer_bytes, own_rows, observer_);
  }

  Machine machine_for_preparing() const {
    Machine machine = memory_.machine();
    machine.may_omit_structures = result_.provenance.shard.count == 1;
    if (!output_.deadline) return machine;
    machine.seconds = output_.deadline->seconds_left();
    constexpr double clearly_more = 1.5;
    if (machine.seconds < clearly_more * attempts_.value().seconds_too_few_to_prepare()) machine.seconds = 0;
    return machine;
  }

  Summary prepare_and_solve() {
    const SearchBudget budget = memory_.fit(work_->prepare(machine_for_preparing(), observer_));
    const bool may_solve = advance([&] {
      if (budget.memory != Limits{}.memory)
        result_.provenance.scarce_memory = static_cast<double>(memory_.memory());
      times_.end_stage("prepare");
      open_log(budget.buffer);
    });
    const std::optional<std::uint64_t> row_count = may_solve ? solve(log_.value(), budget) : std::nullopt;
    if (!advance([&] { is_ending_ = true; }) || !row_count) return {};
    times_.end_stage("solve");
    const std::optional<Tally> tally =
        log_.value().finish(*row_count, times_.by_name(), observer_.warnings(), stop_);
    times_.end_stage("write");
    return summary_of(tally);
  }

  // Returns the number of the shard's rows, unless it was stopped.
  std::optional<std::uint64_t> solve(ResultLog& log, const SearchBudget& budget) {
    const Shard shard = result_.provenance.shard;
    if (output_.deadline) {
      const DeadlineRun run{
          *work_, shard, own_rows_, budget, output_.deadline->moment, output_.checkpoint_seconds};
      if (!solve_easy_rows_first(run, log, attempts_.value(), observer_, stop_)) return std::nullopt;
      return std::count(own_rows_.begin(), own_rows_.end(), true);
    }
    const std::unique_ptr<BlockQueue> queue = work_->blocks(shard, log.done_rows());
    const Sink sink{[&](Delivery delivery) { log.take(std::move(delivery)); }, [&] { log.checkpoint(); },
                    output_.checkpoint_seconds, log.done_count()};
    if (!supervise(*work_, *queue, budget, sink, observer_, stop_)) return std::nullopt;
    return queue->row_count();
  }

  Summary summary_of(const std::optional<Tally>& tally) const {
    Summary summary = tally ? work_->format().summary_of(result_, *tally) : Summary{};
    summary.times = times_;
    return summary;
  }

  const Output& output_;
  SharedObserver observer_;
  std::atomic<bool>& stop_;
  MemoryWatch memory_;
  WorkFolder folder_;
  CheckpointFolder checkpoints_;

  std::mutex stage_mutex_;  // guards the rest
  std::atomic<bool> is_cut_ = false;
  bool is_ending_ = false;
  std::unique_ptr<Work> work_;
  ResultFile result_;
  StageTimes times_;
  std::vector<bool> own_rows_;
  std::optional<ResultLog> log_;
  std::optional<Attempts> attempts_;  // under a deadline
};

std::optional<Summary> keep_deadline(FileRun& run, const Deadline& deadline,
                                     const std::future<void>& run_end) {
  using namespace std::chrono_literals;
  while (deadline.seconds_left() > run.seconds_to_publish()) {
    if (run_end.wait_for(20ms) == std::future_status::ready) return std::nullopt;
  }
  std::optional<Summary> summary = run.cut_short();
  if (summary && run_end.wait_for(50ms) == std::future_status::timeout && deadline.end_now)
    deadline.end_now(*summary);
  return summary;
}

}  // namespace

Summary run_to_file(const LoadWork& load, const Machine& machine, const Output& output, Observer& observer,
                    std::atomic<bool>& stop) {
  FileRun run(machine, output, observer, stop);
  if (!output.deadline) return run.run(load);
  std::future<std::optional<Summary>> keeper;  // declared first, so that it is waited for last
  std::promise<void> run_end;                  // becomes ready also when an exception destroys it
  keeper = std::async(std::launch::async,
                      [&, end = run_end.get_future()] { return keep_deadline(run, *output.deadline, end); });
  const Summary summary = run.run(load);
  run_end.set_value();
  return keeper.get().value_or(summary);
}

bool run_in_memory(Work& work, const Machine& machine, Observer& observer, std::atomic<bool>& stop,
                   const std::function<void(Solved&)>& take) {
  const ThreadScope threads(machine.threads);
  const SearchBudget budget = work.prepare(machine, observer);
  ResultBuffer waiting;
  const Sink sink{[&](Delivery delivery) {
    waiting.add(std::move(delivery.solved));
    waiting.release_below(delivery.settled_below, take);
  }};
  if (!supervise(work, *work.blocks({}, {}), budget, sink, observer, stop)) return false;
  waiting.release_below(work.format().row_count(), take);
  return true;
}

}  // namespace pathmill
