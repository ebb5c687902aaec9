#include "cli/cluster/record.hpp"

#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include <cstdlib>
#include <utility>

#include "io/files/hdf5/attributes.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/files/text_file.hpp"
#include "pipeline/work/shards.hpp"
#include "slurm/shell_words.hpp"

namespace pathmill {
namespace {

std::uint32_t count_in(const std::string& text) {
  return static_cast<std::uint32_t>(std::strtoul(text.c_str(), nullptr, 10));
}

std::vector<std::uint32_t> tasks_in(const std::string& ranges, std::uint32_t task_count) {
  std::vector<std::uint32_t> tasks;
  for (const std::string& range : std::vector<std::string>(absl::StrSplit(ranges, ',', absl::SkipEmpty()))) {
    const std::uint32_t last = count_in(range.substr(range.find('-') + 1));
    for (std::uint32_t task = count_in(range); task <= last && task < task_count; ++task)
      tasks.push_back(task);
  }
  return tasks;
}

// Empty if the file is absent.
std::string size_and_age_of(const std::filesystem::path& path) {
  std::error_code error;
  if (std::filesystem::is_directory(path, error)) return size_and_age_of(path / "report.html");  // a trace
  const std::uintmax_t size = std::filesystem::file_size(path, error);
  if (error) return "";
  const auto written = std::filesystem::last_write_time(path, error).time_since_epoch();
  return fmt::format("{} {}", size, std::chrono::duration_cast<std::chrono::seconds>(written).count());
}

}  // namespace

std::string value_in(const Entries& entries, std::string_view key) {
  for (const auto& [name, value] : entries) {
    if (name == key) return value;
  }
  return "";
}

Entries read_entries(const std::filesystem::path& path) {
  const auto words =
      slurm::split_shell_line(read_tail(path).value_or("")).value_or(std::vector<std::string>());
  Entries entries;
  for (std::size_t i = 0; i + 1 < words.size(); i += 2) entries.emplace_back(words[i], words[i + 1]);
  if (count_in(value_in(entries, "format_version")) > h5::format_version) {
    throw InputError(path.string() + ": a newer pathmill wrote this file. Upgrade pathmill.");
  }
  return entries;
}

void write_entries(const std::filesystem::path& path, const Entries& entries) {
  std::string text = fmt::format("format_version {}\n", h5::format_version);
  for (const auto& [key, value] : entries) text += slurm::shell_line({key, value}) + "\n";
  publish_text(path, text);
}

std::optional<SubmissionRecord> read_record(const WorkFolder& work) {
  const Entries entries = read_entries(work.record_file());
  SubmissionRecord record{.fingerprint = value_in(entries, "fingerprint"),
                          .shard_count = count_in(value_in(entries, "shards")),
                          .task_count = count_in(value_in(entries, "tasks")),
                          .has_prepare_stage = value_in(entries, "prepares") == "yes",
                          .folder = value_in(entries, "folder"),
                          .command_line = value_in(entries, "command"),
                          .cluster = value_in(entries, "cluster"),
                          .jobs = {}};
  if (record.task_count == 0 || record.task_count > record.shard_count || record.shard_count > most_shards) {
    return std::nullopt;
  }
  for (const auto& [key, value] : entries) {
    const std::size_t colon = value.find(':');
    for (const slurm::Stage stage : slurm::stages) {
      if (key != slurm::stage_name(stage) || colon == std::string::npos) continue;
      record.jobs.push_back(
          {stage, value.substr(0, colon), tasks_in(value.substr(colon + 1), record.task_count)});
    }
  }
  return record;
}

void write_record(const WorkFolder& work, const SubmissionRecord& record) {
  Entries entries{{"fingerprint", record.fingerprint},
                  {"shards", std::to_string(record.shard_count)},
                  {"tasks", std::to_string(record.task_count)},
                  {"prepares", record.has_prepare_stage ? "yes" : "no"},
                  {"folder", record.folder},
                  {"command", record.command_line},
                  {"cluster", record.cluster}};
  for (const RecordedJob& job : record.jobs) {
    entries.emplace_back(slurm::stage_name(job.stage),
                         fmt::format("{}:{}", job.id, format_ranges(job.tasks)));
  }
  write_entries(work.record_file(), entries);
}

std::optional<Receipt> read_receipt(const WorkFolder& work) {
  const Entries entries = read_entries(work.receipt_file());
  if (value_in(entries, "output").empty()) return std::nullopt;
  return Receipt{value_in(entries, "fingerprint"), value_in(entries, "unsettled") == "yes",
                 value_in(entries, "may_improve") == "yes",
                 value_in(entries, "output") == size_and_age_of(work.output())};
}

void write_receipt(const WorkFolder& work, const Receipt& receipt) {
  write_entries(work.receipt_file(), {{"fingerprint", receipt.fingerprint},
                                      {"unsettled", receipt.has_unsettled_rows ? "yes" : "no"},
                                      {"may_improve", receipt.may_improve ? "yes" : "no"},
                                      {"output", size_and_age_of(work.output())}});
}

std::optional<Receipt> valid_receipt(const WorkFolder& work, const std::string& fingerprint) {
  std::optional<Receipt> receipt = read_receipt(work);
  if (receipt && receipt->is_output_unchanged && receipt->fingerprint == fingerprint) return receipt;
  return std::nullopt;
}

}  // namespace pathmill
