// Dealing work to shards, and checking that a set of shards is whole, whatever they hold.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "io/files/hdf5/provenance.hpp"
#include "pipeline/work/work_folder.hpp"

namespace pathmill {

inline constexpr std::uint32_t most_shards = 1'000'000;

// Gives the heaviest piece of work to the lightest shard. All processes that deal the same pieces agree.
class ShardDealer {
 public:
  explicit ShardDealer(std::uint32_t shard_count);
  // The shard of each piece. The loads carry over from call to call.
  std::vector<std::uint32_t> deal(std::span<const double> work);

 private:
  std::vector<std::pair<double, std::uint32_t>> lightest_first_;  // a heap
};

// A shard must plan every block that it has a share in. So that this stays a matter of seconds, a batch of
// very many blocks is split among teams of shards, and each team shares out only its own blocks.
struct ShardTeam {
  std::vector<std::size_t> blocks;  // rising, and spread over the whole batch
  Shard member;                     // the shard's place in its team
  std::size_t own_count = 0;        // so many of the first blocks are the shard's alone
};

ShardTeam team_of(Shard shard, std::size_t block_count);
// For blocks that are all alike: each shard has as many as possible to itself, and shares only one.
ShardTeam whole_blocks_of(Shard shard, std::size_t block_count);

struct ShardSet {
  std::string format;
  std::vector<std::filesystem::path> files;  // by shard
  Provenance provenance;                     // with the times of all shards added up
};

// Throws InputError, naming the files, if a shard is missing, repeated, unreadable or from other work.
ShardSet check_shards(const std::vector<std::filesystem::path>& files);

// Nothing unless the file says that it is this shard of the work with this fingerprint. Reads only its
// header.
std::optional<Provenance> provenance_of_shard(const std::filesystem::path& file, Shard shard,
                                              const std::string& fingerprint);
// And whether this release wrote it.
bool is_shard_of(const std::filesystem::path& file, Shard shard, const std::string& fingerprint);

// Makes a finished shard its own checkpoint, so that the next run keeps those of its rows that still hold.
void reopen_shard(const WorkFolder& work, Shard shard);

std::string format_ranges(const std::vector<std::uint32_t>& rising);  // as in 0-3,7

}  // namespace pathmill
