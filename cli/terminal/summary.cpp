#include "cli/terminal/summary.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>

#include "cli/terminal/stop_signals.hpp"
#include "cli/terminal/summary_file.hpp"
#include "cli/terminal/wording.hpp"
#include "kernels/model/vocabulary.hpp"

namespace pathmill {
namespace {

bool is_unsettled(std::int64_t status) {
  return status == static_cast<std::int64_t>(Status::invalid) ||
         status == static_cast<std::int64_t>(Status::undecided);
}

bool is_all_invalid(const Summary& summary) {
  const auto& counts = summary.tally.by_status_and_reason;
  return !counts.empty() && std::all_of(counts.begin(), counts.end(), [](const auto& entry) {
    return entry.first.first == static_cast<std::int64_t>(Status::invalid);
  });
}

std::vector<std::string> pair_lines(const Tally& tally, const std::string& line) {
  std::vector<std::string> lines{counted(tally.row_count, "pair")};
  if (tally.unreachable_count > 0)
    lines.push_back(counted(tally.unreachable_count, line + " has", line + "s have") + " no pair");
  return lines;
}

std::vector<std::string> result_lines(const Summary& summary) {
  const Tally& tally = summary.tally;
  if (summary.outcome) return summary.outcome->lines;
  if (summary.matrix && !summary.is_sparse) return matrix_lines(*summary.matrix, tally);
  if (summary.matrix) return pair_lines(tally, summary.matrix->is_by_columns ? "destination" : "origin");
  std::vector<std::string> lines = tally_lines(tally);
  lines.insert(lines.begin(), counted(tally.row_count, "answer"));
  return lines;
}

}  // namespace

bool has_unsettled_rows(const Summary& summary) {
  const Tally& tally = summary.tally;
  if (summary.outcome) return summary.outcome->is_unsettled;
  if (summary.matrix) return summary.matrix->unplaced_count > 0;
  return std::any_of(tally.by_status_and_reason.begin(), tally.by_status_and_reason.end(),
                     [](const auto& entry) { return is_unsettled(entry.first.first); });
}

std::string time_line(const StageTimes& times) {
  std::vector<std::string> parts;
  for (const auto& [name, seconds] : times.in_order()) parts.push_back(name + " " + format_seconds(seconds));
  return fmt::format("time: {}; peak memory {}", joined(parts), format_bytes(peak_memory()));
}

ExitCode conclude(const Arguments& arguments, const Summary& summary, Console& console) {
  summary_file::set_result(summary);
  if (summary.is_out_of_time && !summary.is_finished) {
    console.warn(
        "--time-limit ran out before there was a result to write; the same command goes on with what was "
        "saved, or raise it");
    return ExitCode::stopped;
  }
  if (!summary.is_finished) {
    report_stop();
    return ExitCode::stopped;
  }
  const Tally& tally = summary.tally;
  std::vector<std::string> lines = result_lines(summary);
  lines.front() = fmt::format("wrote {} to {}", lines.front(), summary.path.string());
  lines.push_back(time_line(summary.times));
  if (tally.cut_short_count > 0) {
    console.note(fmt::format(
        "{} cut short: up to {:.3g}% of the runs were still going on when the data ended, so the size is a "
        "lower bound; --period and --repeat give them more time",
        counted(tally.cut_short_count, "outbreak is", "outbreaks are"), 100 * tally.most_ongoing));
  }
  console.note(joined(lines, "\n  "));
  if (summary.matrix && summary.matrix->unplaced_count > 0) {
    console.warn(fmt::format("{} no vertex within --max-snap, and so no routes",
                             counted(summary.matrix->unplaced_count, "place has", "places have")));
  }
  for (const auto& [codes, count] : tally.by_status_and_reason) {
    if (!is_unsettled(codes.first) || summary.outcome) continue;
    console.warn(fmt::format("{} {} ({}), first in query {}: {}", counted(count.rows, "row is", "rows are"),
                             name_of_code<Status>(codes.first), name_of_code<Reason>(codes.second),
                             count.first_query, advice_for(static_cast<Reason>(codes.second))));
  }
  if (summary.outcome && summary.outcome->falls_short) return ExitCode::unsettled_rows;
  // One shard says nothing about the batch, and `submit` looks at the rows before it starts any job.
  if (is_all_invalid(summary) && !arguments.has("shard") && !arguments.has("submission"))
    return ExitCode::unsettled_rows;
  return arguments.has("strict") && has_unsettled_rows(summary) ? ExitCode::unsettled_rows
                                                                : ExitCode::finished;
}

namespace {

ExitCode run_under_signals(const Arguments& arguments, Output output, const auto& run) {
  std::atomic<bool>& stop = exit_on_stop_signal();
  Console console(arguments);
  if (output.deadline) {
    output.deadline->end_now = [&](const Summary& summary) {
      summary_file::close_and_exit(conclude(arguments, summary, console));
    };
  }
  return conclude(arguments, run(output, console, stop), console);
}

}  // namespace

ExitCode run_job(const Arguments& arguments, const LoadWork& load, const Machine& machine, Output output) {
  return run_under_signals(arguments, std::move(output),
                           [&](auto&... rest) { return run_to_file(load, machine, rest...); });
}

ExitCode run_job_in_rounds(const Arguments& arguments, const LoadRounds& load, const Machine& machine,
                           Output output) {
  return run_under_signals(arguments, std::move(output),
                           [&](auto&... rest) { return run_rounds(load, machine, rest...); });
}

}  // namespace pathmill
