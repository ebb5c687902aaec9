// The work of `pathmill merge`.
#pragma once

#include "io/answers/list_file.hpp"
#include "pipeline/engine/work.hpp"
#include "pipeline/work/shards.hpp"
#include "pipeline/work/work_folder.hpp"

namespace pathmill {

// Joins a whole set of shards, of answers or of a matrix, into the output. Throws DamagedFile for a damaged
// one.
Summary merge_shards(const ShardSet& shards, const WorkFolder& work, const std::atomic<bool>& stop,
                     const ListFiles& lists = {});

}  // namespace pathmill
