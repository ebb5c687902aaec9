#include "pipeline/engine/rounds.hpp"

#include <fmt/format.h>

#include <future>

#include "pipeline/engine/memory_watch.hpp"
#include "pipeline/engine/result_log.hpp"
#include "pipeline/engine/round_runner.hpp"
#include "pipeline/engine/shared_observer.hpp"
#include "pipeline/version.hpp"
#include "pipeline/work/shards.hpp"

namespace pathmill {
namespace {

// One run of work in rounds. Another thread may call keep_deadline.
class RoundsRun {
 public:
  RoundsRun(const Machine& machine, const Output& output, Observer& observer, std::atomic<bool>& stop)
      : output_(output),
        observer_(observer),
        stop_(stop),
        memory_(machine, observer_),
        folder_(output.path),
        checkpoints_(folder_, output.shard, output.command) {}

  Summary run(const LoadRounds& load) {
    const ThreadScope threads(memory_.machine().threads);
    work_ = load(observer_, times_);
    memory_.check("the inputs");
    checkpoints_.restrict(folder_);
    provenance_ = {
        work_->identity(), output_.shard.value_or(Shard{}), program_version(), output_.command, {}, {}};
    provenance_.has_personal_data = has_read_personal_data();
    provenance_.recipe = output_.recipe;
    if (is_finished_shard()) return summary_of_shard();

    Machine machine = memory_.machine();
    machine.may_omit_structures = provenance_.shard.count == 1;
    if (output_.deadline) machine.seconds = output_.deadline->seconds_left();
    const SearchBudget budget = work_->prepare(machine, observer_);
    RoundRunner runner(*work_, provenance_.shard, observer_, stop_);
    times_.end_stage("prepare");
    if (!output_.shards_to_join.empty()) return join_shards(runner);
    resume(runner);
    if (is_claimed_.exchange(true)) return {.is_out_of_time = true};

    const bool is_complete = runner.run(
        {[&](const Round& round) { return budget_for(round, budget, runner); }, [&] { checkpoint(runner); },
         output_.checkpoint_seconds, [&] { seconds_to_publish_ = work_->seconds_to_publish(); }});
    times_.end_stage("solve");
    if (!is_complete && !is_cut_) return {.times = times_};
    if (!is_complete && !work_->can_publish_early()) return {.times = times_, .is_out_of_time = true};
    provenance_.open_rows = runner.open_piece_count();
    Summary summary = output_.shard ? write_shard(runner) : publish();
    if (is_complete) checkpoints_.discard_all();
    return summary;
  }

  void keep_deadline(const Deadline& deadline, const std::future<void>& run_end) {
    using namespace std::chrono_literals;
    constexpr double seconds_to_stop = 0.1;
    while (deadline.seconds_left() > seconds_to_stop + seconds_to_publish_) {
      if (run_end.wait_for(20ms) == std::future_status::ready) return;
    }
    if (stop_) return;
    observer_.ignore_late_stops();
    is_cut_ = stop_ = true;
    if (!is_claimed_.exchange(true) && run_end.wait_for(50ms) == std::future_status::timeout &&
        deadline.end_now)
      deadline.end_now({.is_out_of_time = true});
  }

 private:
  std::string format_of_part(std::string_view part) const {
    return fmt::format("pathmill-{}-{}", work_->name(), part);
  }

  // A state that lacked memory has lost what more would have found, so it cannot be mended.
  bool still_holds(const Provenance& saved) const {
    return saved.version == provenance_.version &&
           (saved.scarce_memory == 0 || saved.scarce_memory >= static_cast<double>(memory_.memory()));
  }

  bool is_finished_shard() {
    if (!output_.shard) return false;
    const std::filesystem::path path = folder_.shard_file(*output_.shard);
    const auto earlier = provenance_of_shard(path, *output_.shard, provenance_.work.fingerprint());
    if (!earlier || !still_holds(*earlier) || earlier->open_rows > 0) return false;
    try {
      check_state(path);
      observer_.note(path.string() + " is finished already");
      return true;
    } catch (const DamagedFile&) {
      observer_.warn(path.string() + " is damaged, so its work is done again");
      return false;
    }
  }

  // Each checkpoint replaces the one before, so there is at most one.
  void resume(RoundRunner& runner) {
    const auto adopt = [&](const std::filesystem::path& path) {
      const Provenance saved = read_provenance(open_own_file(path));
      if (still_holds(saved)) {
        read_state(path, [&](StateArchive& archive) { runner.transfer(archive); });
        provenance_.stage_seconds = saved.stage_seconds;
        observer_.note("resuming from a checkpoint");
      } else {
        std::filesystem::remove(path);
        observer_.note("starting afresh, since the checkpoint had less memory or is from another release");
      }
    };
    tell_of(checkpoints_.resume(provenance_.work, adopt), observer_);
    seconds_to_publish_ = work_->seconds_to_publish();
  }

  SearchBudget budget_for(const Round& round, SearchBudget budget, const RoundRunner& runner) {
    const std::uint64_t open = std::min(runner.open_piece_count(), round.piece_count);
    budget.pending += round.growth / std::max<std::uint64_t>(round.piece_count, 1) * open;
    return memory_.fit(budget, "the inputs and the results");
  }

  Provenance provenance_now() {
    Provenance now = provenance_;
    add_seconds(now.stage_seconds, times_.by_name());
    now.warnings = observer_.warnings();
    if (work_->lacked_memory()) now.scarce_memory = static_cast<double>(memory_.memory());
    return now;
  }

  void checkpoint(RoundRunner& runner) {
    write_state(checkpoints_.path() / "checkpoint-state.h5", format_of_part("checkpoint"), provenance_now(),
                [&](StateArchive& archive) { runner.transfer(archive); });
  }

  Summary summary_of_shard() const {
    return {.is_finished = true,
            .path = folder_.product(output_.shard),
            .times = times_,
            .outcome = Outcome{{fmt::format("a shard of the {}", work_->name())}, provenance_.open_rows > 0}};
  }

  Summary write_shard(RoundRunner& runner) {
    write_state(
        folder_.product(output_.shard), format_of_part("shard"), provenance_now(),
        [&](StateArchive& archive) { runner.transfer(archive); }, checkpoints_.path());
    times_.end_stage("write");
    return summary_of_shard();
  }

  Summary join_shards(RoundRunner& runner) {
    const ShardSet shards = check_shards(output_.shards_to_join);
    if (shards.provenance.work != provenance_.work)
      throw InputError(output_.path.string() +
                       ": the inputs have changed since the shards were computed. Compute them again.");
    if (shards.provenance.version != provenance_.version)
      throw InputError(fmt::format(
          "{}: pathmill {} computed the shards. Merge them with that release, or compute them again.",
          output_.path.string(), shards.provenance.version));
    for (const std::filesystem::path& file : shards.files) {
      read_state(file, [&](StateArchive& archive) {
        file == shards.files.front() ? runner.transfer(archive) : runner.absorb(archive);
      });
    }
    times_.end_stage("merge");
    return publish();
  }

  Summary publish() {
    Summary summary = work_->publish(provenance_now(), observer_);
    times_.end_stage("write");
    summary.times = times_;
    return summary;
  }

  const Output& output_;
  SharedObserver observer_;
  std::atomic<bool>& stop_;
  MemoryWatch memory_;
  WorkFolder folder_;
  CheckpointFolder checkpoints_;
  std::unique_ptr<RoundWork> work_;
  Provenance provenance_;
  StageTimes times_;

  std::atomic<double> seconds_to_publish_ = 0;
  std::atomic<bool> is_cut_ = false;
  // Set by whichever comes first: the first round, or the deadline, which then ends the run.
  std::atomic<bool> is_claimed_ = false;
};

}  // namespace

Summary run_rounds(const LoadRounds& load, const Machine& machine, const Output& output, Observer& observer,
                   std::atomic<bool>& stop) {
  RoundsRun run(machine, output, observer, stop);
  std::future<void> keeper;    // declared first, so that it is waited for last
  std::promise<void> run_end;  // becomes ready when it is destroyed
  if (output.deadline)
    keeper = std::async(std::launch::async,
                        [&, end = run_end.get_future()] { run.keep_deadline(*output.deadline, end); });
  return run.run(load);
}

bool run_rounds_in_memory(RoundWork& work, const Machine& machine, Observer& observer,
                          std::atomic<bool>& stop) {
  const ThreadScope threads(machine.threads);
  const SearchBudget budget = work.prepare(machine, observer);
  return RoundRunner(work, {}, observer, stop).run({[&](const Round& /*round*/) { return budget; }});
}

}  // namespace pathmill
