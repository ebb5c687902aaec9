#include "cli/terminal/summary_file.hpp"

#include <absl/time/clock.h>
#include <absl/time/time.h>
#include <fmt/format.h>

#include <algorithm>
#include <cstdlib>
#include <mutex>
#include <nlohmann/json.hpp>

#include "cli/terminal/console.hpp"
#include "io/files/outputs/pending_file.hpp"

namespace pathmill::summary_file {
namespace {

using Json = nlohmann::ordered_json;

std::string local_time_now() {
  return absl::FormatTime("%Y-%m-%dT%H:%M:%E3S%Ez", absl::Now(), absl::LocalTimeZone());
}

struct Record {
  std::mutex mutex;
  std::filesystem::path path;
  std::optional<Permissions> permissions;  // of the older file
  Stopwatch watch;
  Json json{{"exit_code", 0},
            {"rows", 0},
            {"status", Json::object()},
            {"reason", Json::object()},
            {"warnings", Json::array()},
            {"seconds", 0},
            {"error", nullptr},
            {"stage_seconds", Json::object()},
            {"started", local_time_now()},
            {"finished", nullptr}};
};

// Never destroyed, since a signal may come while the process ends.
Record& record() {
  static auto* const one = new Record;
  return *one;
}

template <class Enum>
void add_count(Json& counts, Enum value, std::uint64_t rows) {
  if (rows == 0 || index_of(value) >= names_of(value).size()) return;
  const std::string name(name_of(value));
  counts[name] = counts.value(name, std::uint64_t{0}) + rows;
}

}  // namespace

Option option() { return {"summary", "FILE", "write how the run ended as JSON, also when it fails"}; }

void open(const std::filesystem::path& path, const std::vector<std::filesystem::path>& other_files) {
  check_output(path, other_files);
  for (const std::filesystem::path& other : other_files) {
    if (std::filesystem::absolute(other).lexically_normal() ==
        std::filesystem::absolute(path).lexically_normal())
      throw InputError(path.string() + ": the command uses this file already. Give --summary another name.");
  }
  refuse_other_sort(path, {});
  const std::lock_guard lock(record().mutex);
  record().permissions = Permissions::of(path);
  std::error_code ignored;
  std::filesystem::remove(path, ignored);
  record().path = path;
}

// Which other words are files is not known, so none of them may be the path.
void open_if_named_in(const std::vector<std::string>& words) {
  std::string path;
  std::vector<std::filesystem::path> others;
  for (auto word = words.begin(); word != words.end(); ++word) {
    const std::string value = word->substr(word->starts_with("--") ? word->find('=') + 1 : 0);
    if (word->starts_with("--summary=") || (word != words.begin() && word[-1] == "--summary")) {
      path = value;
    } else if (!value.empty()) {
      others.emplace_back(value);
    }
  }
  try {
    if (!path.empty() && !path.starts_with('-')) open(path, others);
  } catch (const InputError& error) {
    write_to_stderr(fmt::format("warning: {}\n", error.what()));
  }
}

void add_warning(std::string_view line) {
  const std::lock_guard lock(record().mutex);
  record().json["warnings"].push_back(line);
}

void set_error(std::string_view message) {
  const std::lock_guard lock(record().mutex);
  record().json["error"] = message;
}

void set_result(const Summary& summary) {
  const std::lock_guard lock(record().mutex);
  Json& json = record().json;
  const Tally& tally = summary.tally;
  const bool is_dense = summary.matrix && !summary.is_sparse;
  const std::uint64_t rows = is_dense ? tally.row_count * summary.matrix->line_length() : tally.row_count;
  json["rows"] = rows;
  if (is_dense) {
    add_count(json["status"], Status::optimal, rows - std::min(rows, tally.unreachable_count));
    add_count(json["status"], Status::none, tally.unreachable_count);
    add_count(json["reason"], Reason::unreachable, tally.unreachable_count);
  }
  for (const auto& [codes, count] : tally.by_status_and_reason) {
    add_count(json["status"], static_cast<Status>(codes.first), count.rows);
    if (codes.second != 0) add_count(json["reason"], static_cast<Reason>(codes.second), count.rows);
  }
  if (summary.outcome && !summary.outcome->gaps.empty()) json["gaps"] = summary.outcome->gaps;
  for (const auto& [stage, seconds] : summary.times.in_order()) json["stage_seconds"][stage] = seconds;
}

ExitCode close(ExitCode code) {
  const std::lock_guard lock(record().mutex);
  Json& json = record().json;
  json["exit_code"] = static_cast<int>(code);
  json["finished"] = local_time_now();
  json["seconds"] = record().watch.elapsed();
  try {
    if (!record().path.empty())
      publish_text(std::exchange(record().path, {}),
                   json.dump(2, ' ', false, Json::error_handler_t::replace) + "\n",
                   {.permissions = record().permissions});
  } catch (const std::exception& error) {
    write_to_stderr(fmt::format("error: {}\n", error.what()));
    if (code == ExitCode::finished) return ExitCode::failed;
  }
  return code;
}

void close_and_exit(ExitCode code) { std::_Exit(static_cast<int>(close(code))); }

}  // namespace pathmill::summary_file
