#include "pipeline/work/shards.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>
#include <numeric>
#include <set>

#include "io/tables/counts.hpp"
#include "pipeline/version.hpp"

namespace pathmill {
namespace {

constexpr std::size_t least_blocks_for_a_team = 32;

struct ShardHeader {
  std::string format;
  Provenance provenance;
};

ShardHeader read_shard_header(const std::filesystem::path& path) {
  const h5::Object file = open_own_file(path);
  const std::string format = format_of(file);
  if (!format.starts_with("pathmill-") || !format.ends_with("-shard")) {
    throw InputError(path.string() + ": this is not a shard. Name the files that --shard wrote.");
  }
  return {format, read_provenance(file)};
}

// Empty if the two belong together.
std::string difference_between(const ShardHeader& one, const ShardHeader& other) {
  const Provenance& a = one.provenance;
  const Provenance& b = other.provenance;
  if (one.format != other.format) return "other commands";
  if (a.version != b.version)
    return fmt::format("other releases ({} and {}), which may deal the rows otherwise", a.version, b.version);
  if (a.work.network_hash != b.work.network_hash) return "other networks";
  if (a.work.queries_hash != b.work.queries_hash) return "other queries or query options";
  if (a.work != b.work) return fmt::format("other options ('{}' and '{}')", a.work.options, b.work.options);
  if (a.shard.count == b.shard.count) return "";
  return fmt::format("other numbers of shards ({} and {})", a.shard.count, b.shard.count);
}

void refuse_missing_shards(const ShardSet& set) {
  std::vector<std::uint32_t> missing;
  for (std::uint32_t index = 0; index < set.files.size(); ++index) {
    if (set.files[index].empty()) missing.push_back(index);
  }
  if (missing.empty()) return;
  throw InputError(fmt::format("{} of {} missing: {}. Compute {}shard-{}-of-{}.h5 with --shard {}/{}.",
                               with_commas(missing.size()), counted(set.files.size(), "shard"),
                               format_ranges(missing), missing.size() == 1 ? "" : "each, such as ",
                               missing.front(), set.files.size(), missing.front(), set.files.size()));
}

}  // namespace

ShardDealer::ShardDealer(std::uint32_t shard_count) {
  for (std::uint32_t shard = 0; shard < shard_count; ++shard) lightest_first_.emplace_back(0, shard);
}

std::vector<std::uint32_t> ShardDealer::deal(std::span<const double> work) {
  std::vector<std::uint32_t> shards(work.size(), 0);
  if (lightest_first_.size() == 1) return shards;
  std::vector<std::size_t> order(work.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](std::size_t a, std::size_t b) { return work[a] > work[b]; });
  for (const std::size_t piece : order) {
    std::pop_heap(lightest_first_.begin(), lightest_first_.end(), std::greater<>());
    lightest_first_.back().first += work[piece];
    shards[piece] = lightest_first_.back().second;
    std::push_heap(lightest_first_.begin(), lightest_first_.end(), std::greater<>());
  }
  return shards;
}

ShardTeam team_of(Shard shard, std::size_t block_count) {
  const auto team_count = static_cast<std::uint32_t>(
      std::clamp<std::size_t>(block_count / least_blocks_for_a_team, 1, shard.count));
  const auto size_of = [&](std::uint32_t team) { return (shard.count - team + team_count - 1) / team_count; };
  const std::uint32_t own = shard.index % team_count;
  ShardTeam result{{}, {shard.index / team_count, size_of(own)}};
  // Teams differ in size, so each block goes to the one with the fewest for each member.
  std::set<std::pair<double, std::uint32_t>> loads;
  for (std::uint32_t team = 0; team < team_count; ++team) loads.emplace(0, team);
  for (std::size_t block = 0; block < block_count; ++block) {
    const auto [load, team] = loads.extract(loads.begin()).value();
    if (team == own) result.blocks.push_back(block);
    loads.emplace(load + 1.0 / size_of(team), team);
  }
  return result;
}

ShardTeam whole_blocks_of(Shard shard, std::size_t block_count) {
  ShardTeam result{{}, {}, block_count / shard.count};
  for (std::size_t turn = 0; turn < result.own_count; ++turn)
    result.blocks.push_back(turn * shard.count + shard.index);
  const auto left_over = static_cast<std::uint32_t>(block_count % shard.count);
  if (left_over == 0) return result;
  const std::uint32_t team = shard.index % left_over;
  result.blocks.push_back(block_count - left_over + team);
  result.member = {shard.index / left_over, (shard.count - team + left_over - 1) / left_over};
  return result;
}

ShardSet check_shards(const std::vector<std::filesystem::path>& files) {
  const ShardHeader first = read_shard_header(files.front());
  const std::uint32_t count = std::min(first.provenance.shard.count, most_shards);
  ShardSet set{first.format, std::vector<std::filesystem::path>(count), first.provenance};
  set.provenance.shard = {};
  set.provenance.open_rows = 0;
  set.provenance.stage_seconds = set.provenance.kernel_seconds = {};
  for (const std::filesystem::path& file : files) {
    const ShardHeader header = read_shard_header(file);
    if (const std::string difference = difference_between(first, header); !difference.empty()) {
      throw InputError(fmt::format("{} and {} come from {}. Compute the stale one again.",
                                   files.front().string(), file.string(), difference));
    }
    std::filesystem::path& place = set.files.at(header.provenance.shard.index);
    if (!place.empty()) {
      throw InputError(fmt::format("shard {} is repeated, in {} and in {}. Name each shard once.",
                                   header.provenance.shard.index, place.string(), file.string()));
    }
    place = file;
    set.provenance.scarce_memory = std::max(set.provenance.scarce_memory, header.provenance.scarce_memory);
    set.provenance.open_rows += header.provenance.open_rows;
    for (const std::string& warning : header.provenance.warnings) {
      std::vector<std::string>& all = set.provenance.warnings;
      if (std::find(all.begin(), all.end(), warning) == all.end()) all.push_back(warning);
    }
    add_seconds(set.provenance.stage_seconds, header.provenance.stage_seconds);
    add_seconds(set.provenance.kernel_seconds, header.provenance.kernel_seconds);
  }
  refuse_missing_shards(set);
  return set;
}

std::optional<Provenance> provenance_of_shard(const std::filesystem::path& file, Shard shard,
                                              const std::string& fingerprint) {
  try {
    const Provenance provenance = read_shard_header(file).provenance;
    if (provenance.shard == shard && provenance.work.fingerprint() == fingerprint) return provenance;
    return std::nullopt;
  } catch (const InputError&) {
    return std::nullopt;
  }
}

bool is_shard_of(const std::filesystem::path& file, Shard shard, const std::string& fingerprint) {
  const std::optional<Provenance> provenance = provenance_of_shard(file, shard, fingerprint);
  return provenance && provenance->version == program_version();
}

// Checkpoints beside a finished shard repeat its rows. One with open rows has kept them on purpose.
void reopen_shard(const WorkFolder& work, Shard shard) {
  if (read_shard_header(work.shard_file(shard)).provenance.open_rows > 0) return;
  const std::filesystem::path folder = work.checkpoint_folder(shard);
  make_folder(folder);
  for (const std::filesystem::path& entry : entries_of(folder)) {
    if (entry.extension() == ".h5") std::filesystem::remove(entry);
  }
  std::filesystem::rename(work.shard_file(shard), folder / "checkpoint-finished.h5");
}

std::string format_ranges(const std::vector<std::uint32_t>& rising) {
  std::vector<std::string> ranges;
  for (std::size_t first = 0, last = 0; first < rising.size(); first = ++last) {
    while (last + 1 < rising.size() && rising[last + 1] == rising[last] + 1) ++last;
    ranges.push_back(first == last ? std::to_string(rising[first])
                                   : fmt::format("{}-{}", rising[first], rising[last]));
  }
  return fmt::format("{}", fmt::join(ranges, ","));
}

}  // namespace pathmill
