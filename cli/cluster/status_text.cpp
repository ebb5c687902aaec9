#include "cli/cluster/status_text.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "cli/terminal/wording.hpp"
#include "pipeline/work/shards.hpp"

namespace pathmill {
namespace {

std::string_view state_name(WorkState state) {
  return std::to_array<std::string_view>(
      {"done", "running", "pending", "failed"})[static_cast<std::size_t>(state)];
}

// Parts that fare alike. The first stands for all.
struct StatusLine {
  const PartStatus* first;
  std::vector<std::uint32_t> shards;
  std::size_t checkpoint_count = 0;

  std::string label() const {
    if (shards.empty()) return first->stage;
    return fmt::format("{} {}", shards.size() == 1 ? "shard" : "shards", format_ranges(shards));
  }

  std::string remarks() const {
    std::vector<std::string> all;
    if (first->state != WorkState::done && !first->job.empty()) {
      all.push_back("job " + (shards.size() > 1 ? first->job.substr(0, first->job.find('_')) : first->job));
    }
    if (checkpoint_count > 0) all.push_back(counted(checkpoint_count, "checkpoint") + " saved");
    if (!first->detail.empty()) all.push_back(first->detail);
    return joined(all, "; ");
  }
};

std::vector<StatusLine> status_lines(const WorkStatus& status) {
  std::vector<StatusLine> lines;
  for (const PartStatus& part : status.parts) {
    auto line = std::find_if(lines.begin(), lines.end(), [&](const StatusLine& some) {
      return some.first->stage == part.stage && some.first->state == part.state &&
             some.first->detail == part.detail;
    });
    if (line == lines.end()) line = lines.insert(line, {&part, {}});
    if (part.shard) line->shards.push_back(*part.shard);
    line->checkpoint_count += part.checkpoint_count;
  }
  return lines;
}

nlohmann::ordered_json text_or_null(const std::string& text) {
  return text.empty() ? nlohmann::ordered_json() : nlohmann::ordered_json(text);
}

}  // namespace

std::string status_text(const WorkStatus& status) {
  std::string text = fmt::format("{}: {}\n", status.output, state_name(status.state));
  for (const StatusLine& line : status_lines(status)) {
    text += fmt::format("  {:14} {:8} {}", line.label(), state_name(line.first->state), line.remarks());
    text.erase(text.find_last_not_of(' ') + 1).push_back('\n');
    if (line.first->state == WorkState::failed && std::filesystem::exists(line.first->log)) {
      text += fmt::format("  {:23} log: {}\n", "", line.first->log);
    }
  }
  if (!status.written.empty())
    text += fmt::format("The file that is there was written at {}.\n", status.written);
  if (const std::optional<FailedAttempt>& attempt = status.failed_attempt) {
    text += fmt::format("The last attempt {} at {}:\n  {}\n  {}\n",
                        attempt->was_refused ? "was refused" : "failed", attempt->time, attempt->command_line,
                        attempt->error);
  }
  if (!status.next_command.empty()) text += fmt::format("To continue: {}\n", status.next_command);
  return text;
}

std::string status_json(const WorkStatus& status) {
  nlohmann::ordered_json whole{{"format_version", 1},
                               {"output", status.output},
                               {"state", state_name(status.state)},
                               {"next", text_or_null(status.next_command)},
                               {"parts", nlohmann::ordered_json::array()}};
  for (const PartStatus& part : status.parts) {
    whole["parts"].push_back({{"stage", part.stage},
                              {"shard", part.shard ? nlohmann::ordered_json(*part.shard) : nullptr},
                              {"state", state_name(part.state)},
                              {"detail", text_or_null(part.detail)},
                              {"job", text_or_null(part.job)},
                              {"log", text_or_null(part.log)},
                              {"checkpoints", part.checkpoint_count}});
  }
  whole["written"] = text_or_null(status.written);
  whole["failed_attempt"] = nullptr;
  if (const std::optional<FailedAttempt>& attempt = status.failed_attempt) {
    whole["failed_attempt"] = {{"outcome", attempt->was_refused ? "refused" : "failed"},
                               {"time", attempt->time},
                               {"command", attempt->command_line},
                               {"error", attempt->error}};
  }
  return whole.dump(2, ' ', false, nlohmann::ordered_json::error_handler_t::replace) + "\n";
}

}  // namespace pathmill
