// Merges the answers of shards and checkpoints into the order of the batch.
#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <vector>

#include "io/answers/answer_rows.hpp"

namespace pathmill {

// A file whose rows rise by query.
struct SortedFile {
  std::filesystem::path path;
  std::uint64_t first_query = 0;  // or any lower number; the file stays closed until the merge gets there
};

// Streams the rows of all files to `take`, by rising query and in blocks. Stops and returns nothing as
// soon as `take` returns false. Otherwise returns the number of queries.
// Throws DamagedFile for a damaged file, and InputError for a query that is in two files.
std::optional<std::uint64_t> merge_answers(const std::vector<SortedFile>& files, const AnswerLayout& layout,
                                           const std::function<bool(const AnswerRows&)>& take);

}  // namespace pathmill
