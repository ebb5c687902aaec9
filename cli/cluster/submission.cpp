#include "cli/cluster/submission.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <set>
#include <thread>

#include "cli/cluster/await_submission.hpp"
#include "cli/cluster/job_requests.hpp"
#include "cli/cluster/submitted_jobs.hpp"
#include "cli/terminal/console.hpp"
#include "cli/terminal/wording.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/networks/index_file.hpp"
#include "pipeline/version.hpp"
#include "pipeline/work/file_lock.hpp"
#include "pipeline/work/shards.hpp"
#include "pipeline/work/stopwatch.hpp"
#include "slurm/shell_words.hpp"
#include "slurm/tool.hpp"

namespace pathmill {
namespace {

using slurm::QueuedJob;
using slurm::Stage;

constexpr std::uint64_t usual_most_tasks = 10'000;
constexpr double completion_patience_seconds = 90;

// A job that is completing is either ending or being requeued, and only waiting tells which.
SubmittedJobs settled_jobs(const WorkFolder& work, const SubmissionRecord& record) {
  for (const Stopwatch watch;; std::this_thread::sleep_for(std::chrono::milliseconds(500))) {
    SubmittedJobs jobs(work, record);
    const std::vector<QueuedJob> alive = jobs.alive();
    const bool is_settled = std::none_of(alive.begin(), alive.end(), std::mem_fn(&QueuedJob::is_changing));
    if (is_settled || watch.elapsed() > completion_patience_seconds) return jobs;
  }
}

// Nothing if another try might decide more rows.
std::optional<Receipt> final_receipt(const WorkFolder& work, const std::string& fingerprint) {
  const std::optional<Receipt> receipt = valid_receipt(work, fingerprint);
  return receipt && !receipt->may_improve ? receipt : std::nullopt;
}

bool is_usable_index(const std::filesystem::path& path) {
  try {
    return read_index_header(path).has_current_layout;
  } catch (const InputError&) {
    return false;
  }
}

// What one call of submit adds to the jobs and the files that are there.
struct Additions {
  std::vector<std::string> cancelled;  // jobs that can never succeed, or that a new one replaces
  std::vector<std::string> preparing;  // living jobs to wait for
  std::vector<std::string> solving;
  std::vector<Shard> missing;
  bool prepares = false;
  std::vector<std::uint32_t> tasks;
  bool merges = false;

  bool includes(Stage stage) const {
    return stage == Stage::prepare ? prepares : stage == Stage::solve ? !tasks.empty() : merges;
  }
};

Additions plan_additions(const WorkFolder& work, const SubmissionRecord& record, const SubmittedJobs& jobs,
                         bool is_same_work) {
  Additions plan;
  const auto survivors = [&](Stage stage, bool may_be_pending) {
    std::vector<QueuedJob> kept;
    for (const QueuedJob& job : jobs.alive(stage)) {
      const bool is_hopeless = job.is_stuck() || (job.is_pending() && !may_be_pending);
      is_hopeless ? plan.cancelled.push_back(job.full_id()) : kept.push_back(job);
    }
    return kept;
  };
  plan.preparing = ids_of(survivors(Stage::prepare, true));
  const bool will_have_index = !record.has_prepare_stage || !plan.preparing.empty() ||
                               (is_same_work && is_usable_index(work.index_file()));
  const std::vector<QueuedJob> solving = survivors(Stage::solve, will_have_index);
  plan.solving = ids_of(solving);

  const bool is_idle = jobs.alive().empty();
  std::set<std::uint32_t> tasks;
  for (std::uint32_t index = 0; index < record.shard_count; ++index) {
    const Shard shard{index, record.shard_count};
    const auto found = provenance_of_shard(work.shard_file(shard), shard, record.fingerprint);
    // Only the task can tell whether it has more memory now.
    if (found && found->version == program_version() && (!found->may_improve() || !is_idle)) continue;
    plan.missing.push_back(shard);
    tasks.insert(index % record.task_count);
  }
  for (const QueuedJob& job : solving) tasks.erase(job.task.value_or(0));
  plan.tasks.assign(tasks.begin(), tasks.end());
  plan.prepares = !tasks.empty() && !will_have_index;
  // A merge that is pending already would not wait for the new tasks.
  plan.merges = survivors(Stage::merge, tasks.empty()).empty() || !tasks.empty();
  return plan;
}

class Submitter {
 public:
  Submitter(const Arguments& arguments, const WorkFolder& work, const ClusterWork& commands)
      : arguments_(arguments), console_(arguments), work_(work), commands_(commands) {}

  const SubmissionRecord& record() const { return record_; }

  void print() {
    const Additions plan = look_around(false);
    std::string text;
    for (const Stage stage : slurm::stages) {
      if (!plan.includes(stage)) continue;
      text +=
          fmt::format("# ---- {}\n{}\n", script_path(work_, stage).string(), script_text(arguments_, stage));
    }
    text += "# ---- commands\n";
    if (!plan.cancelled.empty()) text += fmt::format("scancel {}\n", joined(plan.cancelled, " "));
    chain(plan, [&](const slurm::JobRequest& request) {
      text += slurm::shell_line(slurm::sbatch_words(request)) + "\n";
      return slurm::stage_name(request.stage) + "-job-id";
    });
    write_to_stdout(text);
  }

  void submit() {
    const FileLock lock(
        work_.root() / "submit.lock",
        work_.output().string() + ": another submit is under way. Try again when it has ended.");
    const Additions plan = look_around(true);
    // A merge that was running a moment ago has removed its shards.
    if (final_receipt(work_, record_.fingerprint)) return;
    slurm::cancel_jobs(plan.cancelled, record_.cluster);
    if (plan.preparing.empty() && plan.solving.empty() && plan.merges)
      record_.cluster = cluster_option(arguments_);
    lay_out_folder(plan);
    std::vector<std::string> submitted;
    try {
      chain(plan, [&](const slurm::JobRequest& request) {
        return submitted.emplace_back(submit_one(request, plan));
      });
    } catch (const std::exception&) {
      slurm::cancel_jobs(submitted, record_.cluster);
      throw;
    }
    if (submitted.empty()) console_.note("nothing to submit: every job is finished or alive");
  }

 private:
  Additions look_around(bool must_ask_slurm) {
    const std::optional<SubmissionRecord> old = read_record(work_);
    record_.cluster = cluster_option(arguments_);
    const SubmittedJobs jobs =
        old || must_ask_slurm ? settled_jobs(work_, old.value_or(record_)) : SubmittedJobs();
    const std::uint32_t shard_count = shard_count_option(arguments_);
    is_same_work_ = old && old->fingerprint == commands_.fingerprint && old->shard_count == shard_count;
    if (!is_same_work_ && !jobs.alive().empty()) {
      throw InputError(
          fmt::format("{}: jobs with other inputs or options are still at work on it. Wait for them, "
                      "or end them with 'scancel {}'.",
                      work_.output().string(), joined(ids_of(jobs.alive()), " ")));
    }
    if (is_same_work_) record_ = *old;
    if (jobs.alive().empty()) record_.cluster = cluster_option(arguments_);
    // While tasks are alive, the shards must stay with them.
    if (jobs.alive(Stage::solve).empty()) record_.task_count = task_count_for(shard_count);
    record_.fingerprint = commands_.fingerprint;
    record_.shard_count = shard_count;
    record_.has_prepare_stage = !commands_.prepare.empty();
    record_.folder = std::filesystem::current_path().string();
    record_.command_line = arguments_.command_line;
    return plan_additions(work_, record_, jobs, is_same_work_);
  }

  std::uint32_t task_count_for(std::uint32_t shard_count) const {
    const std::uint64_t wanted = arguments_.count("max-tasks", 1).value_or(usual_most_tasks);
    return static_cast<std::uint32_t>(
        std::min<std::uint64_t>({shard_count, slurm::most_array_tasks(record_.cluster), wanted}));
  }

  // The tasks skip a shard whose file exists, so no stale one may remain.
  void lay_out_folder(const Additions& plan) const {
    namespace fs = std::filesystem;
    if (plan.merges) fs::remove(work_.receipt_file());
    if (plan.prepares) fs::remove(work_.index_file());
    if (!is_same_work_) fs::remove_all(work_.log_folder());
    for (const fs::path& entry : entries_of(work_.root())) {
      const std::optional<Shard> shard = shard_named(entry);
      if (shard && shard->count != record_.shard_count) fs::remove_all(entry);
    }
    for (const Shard shard : plan.missing) {
      const bool is_ours =
          std::binary_search(plan.tasks.begin(), plan.tasks.end(), shard.index % record_.task_count);
      if (!is_ours) continue;
      if (provenance_of_shard(work_.shard_file(shard), shard, record_.fingerprint))
        reopen_shard(work_, shard);
      fs::remove(work_.shard_file(shard));
    }
    make_folder(work_.log_folder());
    restrict_work_folder(work_);
    if (commands_.digest) write_digest(work_.digest_file(), *commands_.digest);
    for (const Stage stage : slurm::stages) {
      make_folder(script_path(work_, stage).parent_path());
      publish_text(script_path(work_, stage), script_text(arguments_, stage));
    }
    write_record(work_, record_);
  }

  // `start` returns the id of the job.
  template <class Start>
  void chain(const Additions& plan, Start start) const {
    std::vector<std::string> preparing = plan.preparing;
    std::vector<std::string> solving = plan.solving;
    const auto request_after = [&](Stage stage, const std::vector<std::string>& ids) {
      slurm::JobRequest request = job_request(arguments_, work_, commands_, record_, stage);
      request.tasks = format_ranges(plan.tasks);
      request.after = ids;
      return request;
    };
    if (plan.includes(Stage::prepare)) preparing.push_back(start(request_after(Stage::prepare, {})));
    if (plan.includes(Stage::solve)) solving.push_back(start(request_after(Stage::solve, preparing)));
    if (plan.includes(Stage::merge)) start(request_after(Stage::merge, solving));
  }

  std::string submit_one(const slurm::JobRequest& request, const Additions& plan) {
    const slurm::JobId job = slurm::submit(request);
    const bool is_array = request.stage == Stage::solve;
    if (!job.cluster.empty()) record_.cluster = job.cluster;
    record_.jobs.push_back({request.stage, job.id, is_array ? plan.tasks : std::vector<std::uint32_t>()});
    write_record(work_, record_);
    console_.note(fmt::format("submitted {} as job {}{}", slurm::stage_name(request.stage), job.id,
                              is_array ? ", tasks " + request.tasks : ""));
    return job.id;
  }

  const Arguments& arguments_;
  Console console_;
  const WorkFolder& work_;
  const ClusterWork& commands_;
  SubmissionRecord record_;
  bool is_same_work_ = false;
};

}  // namespace

ExitCode submit_work(const Arguments& arguments, const WorkFolder& work, const ClusterWork& commands) {
  Console console(arguments);
  if (const std::optional<Receipt> receipt = final_receipt(work, commands.fingerprint)) {
    console.note(
        fmt::format("{} is finished already. Remove it to compute it again.", work.output().string()));
    return exit_code_for(arguments, *receipt);
  }
  Submitter submitter(arguments, work, commands);
  if (arguments.has("dry-run")) {
    submitter.print();
    return ExitCode::finished;
  }
  submitter.submit();
  if (arguments.has("wait")) return await_submission(arguments, work, submitter.record());
  console.note("follow it with: " + slurm::shell_line({"pathmill", "status", work.output().string()}));
  return ExitCode::finished;
}

}  // namespace pathmill
