// Joins a whole set of shards into the output.

#include "pipeline/merge.hpp"

#include "cli/cluster/record.hpp"
#include "cli/commands/commands.hpp"
#include "cli/commands/recipe.hpp"
#include "cli/terminal/summary.hpp"
#include "cli/terminal/summary_file.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "options/batch_options.hpp"

namespace pathmill {
namespace {

// A folder stands for its shards, of which there may be more than a command line holds.
std::vector<std::filesystem::path> shard_files(const std::vector<std::string>& operands) {
  std::vector<std::filesystem::path> files;
  for (const std::string& operand : operands) {
    if (!std::filesystem::is_directory(operand)) files.emplace_back(operand);
    for (const std::filesystem::path& entry : entries_of(operand)) {
      if (entry.extension() == ".h5" && shard_named(entry)) files.push_back(entry);
    }
  }
  if (!files.empty()) return files;
  throw InputError(operands.front() + ": every shard is missing. See 'pathmill status'.");
}

auto setting_damage_aside(const Arguments& arguments, const auto& merge) {
  try {
    return merge();
  } catch (const DamagedFile& damage) {
    // The next submit then sees that it is missing.
    if (arguments.has("submission"))
      std::filesystem::rename(damage.path(), damage.path().string() + ".damaged");
    throw;
  }
}

ExitCode merge_files(const Arguments& arguments) {
  exit_on_stop_signal();
  const WorkFolder work(arguments.required_text("output"));
  const std::string expected = arguments.text("submission");
  if (!expected.empty() && valid_receipt(work, expected)) return ExitCode::finished;  // a requeued merge
  const std::vector<std::filesystem::path> files = shard_files(arguments.operands);
  ShardSet shards = check_shards(files);
  const std::string fingerprint = shards.provenance.work.fingerprint();
  if (!expected.empty() && fingerprint != expected) {
    throw InputError(work.output().string() +
                     ": the inputs changed after they were submitted. Submit again.");
  }
  const auto note_success = [&](bool is_unsettled) {
    const auto record = read_record(work);
    if (!record || record->fingerprint != fingerprint) return;
    const bool may_improve = shards.provenance.may_improve();
    write_receipt(work, {fingerprint, is_unsettled, may_improve});
    if (!expected.empty() && !may_improve) remove_bulky_files(work);
  };
  if (!shards.provenance.recipe.empty()) {
    if (!list_files(arguments).empty())
      throw InputError("--people and --incidence are for the shards of outbreaks. Leave them out.");
    const ExitCode code = setting_damage_aside(arguments, [&] {
      return follow_recipe(shards.provenance.recipe, shards.files, work.output(), arguments.has("quiet"));
    });
    if (code == ExitCode::stopped) return code;
    note_success(code == ExitCode::unsettled_rows);
    return arguments.has("strict") ? code : ExitCode::finished;
  }

  check_output(work.output(), files);
  shards.provenance.command += "\n" + arguments.command_line;
  const Summary summary = setting_damage_aside(
      arguments, [&] { return merge_shards(shards, work, flag_stop_signal(), list_files(arguments)); });
  if (summary.is_finished) note_success(has_unsettled_rows(summary));
  Console console(arguments);
  return conclude(arguments, summary, console);
}

}  // namespace

Command merge_command() {
  return {.name = "merge",
          .usage = "SHARD... -o ANSWERS",
          .summary = "Check and join the shards that --shard wrote. A folder stands for all shards in it.",
          .least_operands = 1,
          .most_operands = any_number,
          .groups = {{"Output",
                      {{"output,o", "FILE", "the answers, as HDF5, or as CSV if the name ends in .csv"},
                       {"strict", "", "exit with 3 if any row is invalid or undecided"},
                       summary_file::option(),
                       {"submission", "HASH",
                        "as submit's last job: accept only this work, and remove the shards afterwards"}}},
                     outbreak_option_group()},
          .examples = {"merge answers.h5.work/shard-*-of-8.h5 -o answers.h5",
                       "merge answers.h5.work -o answers.h5"},
          .run = merge_files};
}

}  // namespace pathmill
