#include "cli/cluster/work_status.hpp"

#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include <algorithm>

#include "io/files/text_file.hpp"
#include "pipeline/work/checkpoint_folder.hpp"
#include "pipeline/work/shards.hpp"
#include "slurm/sbatch.hpp"
#include "slurm/shell_words.hpp"

namespace pathmill {
namespace {

using slurm::Stage;

constexpr long log_tail_bytes = 8192;

std::vector<std::string> last_attempt_in(const std::string& log) {
  std::vector<std::string> lines =
      absl::StrSplit(read_tail(log, log_tail_bytes).value_or(""), '\n', absl::SkipEmpty());
  const auto start = std::find_if(lines.rbegin(), lines.rend(), [](const std::string& line) {
    return line.starts_with("shard ") && line.find(", attempt ") != std::string::npos;
  });
  lines.erase(lines.begin(), start.base());
  return lines;
}

// The first error is the cause, be it pathmill's or SLURM's own; the rest follow from it.
std::string cause_of_failure(const std::string& log, const std::string& slurm_state) {
  constexpr std::string_view marker = "error: ";
  const std::vector<std::string> lines = last_attempt_in(log);
  for (const std::string& line : lines) {
    if (const std::size_t found = line.find(marker); found != std::string::npos) {
      return line.substr(found + marker.size());
    }
  }
  const std::string ending = slurm_state.empty() ? "the job ended" : "the job is " + slurm_state;
  return lines.empty() ? ending + ", and left no log" : fmt::format("{}, after '{}'", ending, lines.back());
}

// Finds the job that works on a part, or that last did.
class JobFinder {
 public:
  JobFinder(const WorkFolder& work, const SubmissionRecord& record, const SubmittedJobs& jobs, Stage stage)
      : work_(work), stage_(stage) {
    for (const RecordedJob& job : record.jobs) {
      if (job.stage != stage) continue;
      if (stage != Stage::solve) by_task_[0] = {.id = job.id};
      for (const std::uint32_t task : job.tasks) by_task_[task] = {.id = job.id, .task = task};
    }
    for (const slurm::QueuedJob& job : jobs.of(stage)) {
      const auto known = by_task_.find(job.task.value_or(0));
      const bool is_latest = known != by_task_.end() && known->second.full_id() == job.full_id();
      if (job.is_alive() || is_latest) by_task_[job.task.value_or(0)] = job;
    }
  }

  PartStatus status(bool is_done, std::optional<std::uint32_t> shard = {}, std::uint32_t task = 0) const {
    PartStatus part{slurm::stage_name(stage_), shard, is_done ? WorkState::done : WorkState::failed};
    const auto found = by_task_.find(task);
    if (found == by_task_.end()) {
      if (!is_done) part.detail = "it was never submitted";
      return part;
    }
    const slurm::QueuedJob& job = found->second;
    part.job = job.full_id();
    part.log = (work_.log_folder() / slurm::log_name(stage_, part.job)).string();
    if (!is_done) describe(job, part);
    return part;
  }

 private:
  static void describe(const slurm::QueuedJob& job, PartStatus& part) {
    if (job.is_stuck()) {
      part.detail =
          fmt::format("SLURM will never start it ({}). {}.", job.reason,
                      job.is_held_after_failure() ? "Submit again" : "Change the options for sbatch");
    } else if (job.is_pending()) {
      part.state = WorkState::pending;
      if (job.reason != "None") part.detail = job.reason;
    } else if (!job.state.empty() && job.is_alive()) {
      part.state = WorkState::running;
      const std::vector<std::string> lines = last_attempt_in(part.log);
      if (!lines.empty() && lines.back().starts_with("solved ")) part.detail = lines.back();
    } else {
      part.detail = cause_of_failure(part.log, job.state);
    }
  }

  const WorkFolder& work_;
  Stage stage_;
  std::map<std::uint32_t, slurm::QueuedJob> by_task_;
};

WorkState state_of_all(const std::vector<PartStatus>& parts) {
  for (const WorkState state : {WorkState::failed, WorkState::running, WorkState::pending}) {
    const auto is_in_state = [&](const PartStatus& part) { return part.state == state; };
    if (std::any_of(parts.begin(), parts.end(), is_in_state)) return state;
  }
  return WorkState::done;
}

PartStatus status_of_own_run(const std::string& stage, std::optional<std::uint32_t> shard,
                             const SavedWork& saved) {
  PartStatus part{.stage = stage, .shard = shard, .checkpoint_count = saved.checkpoint_count};
  if (saved.is_running) {
    part.state = WorkState::running;
  } else if (saved.command_line.empty()) {
    part.detail = "not started";
  } else {
    part.state = WorkState::failed;
    part.detail = "it was stopped before its end";
  }
  return part;
}

// The shard that was touched last, since older ones may be of another count.
std::optional<std::filesystem::path> newest_shard_entry(const WorkFolder& work) {
  std::vector<std::filesystem::path> entries = entries_of(work.root());
  std::erase_if(entries, [](const std::filesystem::path& entry) { return !shard_named(entry); });
  if (entries.empty()) return std::nullopt;
  std::error_code ignored;
  return *std::max_element(entries.begin(), entries.end(), [&](const auto& a, const auto& b) {
    return std::filesystem::last_write_time(a, ignored) < std::filesystem::last_write_time(b, ignored);
  });
}

// Nothing if the file is absent or its header is damaged.
std::optional<std::string> command_of_shard(const std::filesystem::path& file) {
  try {
    return read_provenance(open_own_file(file)).command;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

WorkStatus status_of_own_shards(const WorkFolder& work, const std::filesystem::path& newest) {
  WorkStatus status{work.output().string(), WorkState::pending, {}, ""};
  const std::uint32_t count = std::min(shard_named(newest).value_or(Shard{}).count, most_shards);
  std::string command;
  std::optional<std::uint32_t> first_idle;
  for (std::uint32_t index = 0; index < count; ++index) {
    const SavedWork saved = look_at_checkpoints(work.checkpoint_folder(Shard{index, count}));
    const std::optional<std::string> finished_by = command_of_shard(work.shard_file({index, count}));
    const bool is_done = finished_by && saved.command_line.empty();
    status.parts.push_back(is_done ? PartStatus{"solve", index, WorkState::done}
                                   : status_of_own_run("solve", index, saved));
    if (command.empty()) command = finished_by.value_or(saved.command_line);
    if (!first_idle && !is_done && !saved.is_running) first_idle = index;
  }
  const bool is_solved = state_of_all(status.parts) == WorkState::done;
  std::error_code absent;
  const bool is_merged = is_solved && std::filesystem::last_write_time(work.output(), absent) >=
                                          std::filesystem::last_write_time(newest, absent);
  status.parts.push_back({"merge", {}, is_merged ? WorkState::done : WorkState::pending});
  status.state = state_of_all(status.parts);
  if (first_idle && !command.empty()) {
    status.next_command =
        fmt::format("{} --shard {}/{}", command, *first_idle, count);  // the last one counts
  } else if (is_solved && !is_merged) {
    status.next_command = slurm::shell_line({"pathmill", "merge", work.root().string(), "-o", status.output});
  }
  return status;
}

}  // namespace

WorkStatus submission_status(const WorkFolder& work, const SubmissionRecord& record,
                             const SubmittedJobs& jobs) {
  const JobFinder tasks(work, record, jobs, Stage::solve);
  std::vector<PartStatus> shards;
  for (std::uint32_t index = 0; index < record.shard_count; ++index) {
    const Shard shard{index, record.shard_count};
    const bool is_done = is_shard_of(work.shard_file(shard), shard, record.fingerprint);
    shards.push_back(tasks.status(is_done, index, index % record.task_count));
    if (!is_done)
      shards.back().checkpoint_count = look_at_checkpoints(work.checkpoint_folder(shard)).checkpoint_count;
  }
  const bool is_prepared =
      std::filesystem::exists(work.index_file()) || state_of_all(shards) == WorkState::done;
  // Read last: the merge writes it before it removes the shards and the index.
  const bool is_merged = read_receipt(work).has_value();

  WorkStatus status{work.output().string(), WorkState::done, {}, ""};
  if (record.has_prepare_stage) {
    status.parts.push_back(JobFinder(work, record, jobs, Stage::prepare).status(is_prepared || is_merged));
  }
  for (std::uint32_t index = 0; index < record.shard_count; ++index) {
    status.parts.push_back(is_merged ? tasks.status(true, index, index % record.task_count) : shards[index]);
  }
  status.parts.push_back(JobFinder(work, record, jobs, Stage::merge).status(is_merged));
  if (is_merged && !std::filesystem::exists(work.output())) {
    status.parts.back().state = WorkState::failed;
    status.parts.back().detail = "its output has been moved or removed";
  }
  status.state = state_of_all(status.parts);
  if (status.state == WorkState::failed) {
    status.next_command = fmt::format("cd {} && {}", slurm::shell_line({record.folder}), record.command_line);
  }
  return status;
}

namespace {

WorkStatus status_of_parts(const WorkFolder& work) {
  const SavedWork saved = look_at_checkpoints(work.checkpoint_folder({}));
  if (saved.is_running || !saved.command_line.empty()) {
    const PartStatus run = status_of_own_run("run", {}, saved);
    return {work.output().string(), run.state, {run}, saved.is_running ? "" : saved.command_line};
  }
  const std::optional<SubmissionRecord> record = read_record(work);
  if (record && !read_receipt(work)) return submission_status(work, *record, SubmittedJobs(work, *record));
  if (const auto newest = newest_shard_entry(work)) return status_of_own_shards(work, *newest);
  if (record) return submission_status(work, *record, {});
  if (std::filesystem::exists(work.output())) return {work.output().string(), WorkState::done, {}, ""};
  throw InputError(
      fmt::format("{}: there is neither this file nor any work in {}. Give the name that followed -o.",
                  work.output().string(), work.root().string()));
}

}  // namespace

WorkStatus work_status(const WorkFolder& work) {
  WorkStatus status = status_of_parts(work);
  status.written = time_of_writing(work.output());
  status.failed_attempt = last_failed_attempt(work);
  return status;
}

}  // namespace pathmill
