#include "options/output_options.hpp"

#include <fmt/format.h>

#include <charconv>
#include <chrono>
#include <cmath>

#include "io/files/outputs/pending_file.hpp"
#include "options/import_options.hpp"
#include "pipeline/work/shards.hpp"

namespace pathmill {
namespace {

const std::chrono::steady_clock::time_point process_start = std::chrono::steady_clock::now();

std::optional<Shard> given_shard(const Arguments& arguments) {
  if (!arguments.has("shard")) return std::nullopt;
  const std::string text = arguments.text("shard");
  const char* end = text.data() + text.size();
  Shard shard;
  const std::from_chars_result index = std::from_chars(text.data(), end, shard.index);
  if (index.ec == std::errc() && *index.ptr == '/') {
    const std::from_chars_result count = std::from_chars(index.ptr + 1, end, shard.count);
    const bool is_read = count.ec == std::errc() && count.ptr == end;
    if (is_read && shard.index < shard.count && shard.count <= most_shards) return shard;
  }
  arguments.refuse("shard", fmt::format("I/N with I from 0 to N-1 and N up to {}, as in 0/8", most_shards));
}

}  // namespace

OptionGroup checkpoint_option_group() {
  return {"Checkpoints",
          {{"checkpoint-every", "DURATION", "how often finished work is saved (default 5min)"}}};
}

OptionGroup deadline_option_group() {
  return {"A deadline",
          {{"time-limit", "DURATION",
            "write what is done by then, the easy parts first; the same command goes on"}}};
}

Option shard_option() {
  return {"shard", "I/N", "do part I of N, from 0, and write OUTPUT.work/shard-I-of-N.h5"};
}

OptionGroup shard_option_group() {
  return {"Shards",
          {shard_option(), {"prepared", "FILE", "as --index, but choose the kernels as if there were none"}}};
}

std::vector<std::filesystem::path> files_read_by(const Arguments& arguments) {
  std::vector<std::string> named = arguments.operands;
  for (const char* option :
       {"index", "prepared", "for", "config", "network", "against", "demand", "tests", "snps"}) {
    if (!arguments.text(option).empty()) named.push_back(arguments.text(option));
  }
  const std::vector<std::string> files = input_files(named, import_options(arguments));
  return {files.begin(), files.end()};
}

Output output_at(const std::filesystem::path& path, const Arguments& arguments) {
  Output output{.path = path, .shard = given_shard(arguments), .command = arguments.command_line};
  output.checkpoint_seconds = arguments.seconds("checkpoint-every").value_or(output.checkpoint_seconds);
  if (const std::optional<double> seconds = arguments.seconds("time-limit")) {
    constexpr double longest_limit = 1e9;
    output.deadline = {process_start +
                       std::chrono::milliseconds(std::llround(1000 * std::min(*seconds, longest_limit)))};
  }
  for (const std::string& shard : arguments.texts("shards-to-join"))
    output.shards_to_join.emplace_back(shard);
  return output;
}

Output output_options(const Arguments& arguments) {
  Output output = output_at(arguments.required_text("output"), arguments);
  check_output(output.path, files_read_by(arguments));
  return output;
}

}  // namespace pathmill
