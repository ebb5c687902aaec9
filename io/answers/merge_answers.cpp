#include "io/answers/merge_answers.hpp"

#include <fmt/format.h>

#include <limits>
#include <memory>
#include <queue>
#include <utility>

#include "io/answers/answer_reader.hpp"

namespace pathmill {
namespace {

constexpr std::size_t merged_block_bytes = std::size_t{512} << 10;

// A place in one file, which is open only while it has rows to give.
class MergeCursor {
 public:
  explicit MergeCursor(const SortedFile& file) : file_(&file) {}

  const std::filesystem::path& path() const { return file_->path; }
  bool is_open() const { return reader_ != nullptr; }
  std::uint64_t query() const { return is_open() ? reader_->rows().query(row_) : file_->first_query; }

  // Each of these two returns false if no row is left.
  bool open(const AnswerLayout& layout) {
    reader_ = std::make_unique<AnswerReader>(path());
    if (!reader_->layout().has_columns_of(layout)) {
      throw DamagedFile(path(),
                        path().string() + ": its columns are not those of the rest. Compute it again.");
    }
    return read_on();
  }

  // Moves the next row, and those after it in the block whose queries are in order and below `bound`. It
  // follows them in `last_query`, and adds each new one to `query_count`.
  bool move_rows_to(AnswerRows& merged, std::uint64_t bound, std::uint64_t& last_query,
                    std::uint64_t& query_count) {
    const AnswerRows& rows = reader_->rows();
    const std::size_t first = row_;
    while (++row_ < rows.size()) {
      const std::uint64_t next = rows.query(row_);
      if (next < last_query || next >= bound) break;
      if (std::exchange(last_query, next) != next) ++query_count;
    }
    merged.append(rows, first, row_);
    return row_ < rows.size() || read_on();
  }

  // Damage can look like any other fault, and only the end of the file tells.
  void check_intact() {
    while (is_open()) read_on();
  }

 private:
  bool read_on() {
    row_ = 0;
    if (reader_->next()) return true;
    reader_.reset();
    return false;
  }

  const SortedFile* file_;
  std::unique_ptr<AnswerReader> reader_;
  std::size_t row_ = 0;
};

}  // namespace

std::optional<std::uint64_t> merge_answers(const std::vector<SortedFile>& files, const AnswerLayout& layout,
                                           const std::function<bool(const AnswerRows&)>& take) {
  std::vector<MergeCursor> cursors(files.begin(), files.end());
  using Head = std::pair<std::uint64_t, MergeCursor*>;
  std::priority_queue<Head, std::vector<Head>, std::greater<>> heads;
  for (MergeCursor& cursor : cursors) heads.emplace(cursor.query(), &cursor);

  AnswerRows merged(layout);
  std::uint64_t query_count = 0;
  Head previous{0, nullptr};
  while (!heads.empty()) {
    const Head head = heads.top();
    heads.pop();
    MergeCursor& cursor = *head.second;
    if (!cursor.is_open()) {
      if (cursor.open(layout)) heads.emplace(cursor.query(), &cursor);
      continue;
    }
    if (previous.second != nullptr && head.first <= previous.first && head != previous) {
      previous.second->check_intact();
      cursor.check_intact();
      throw InputError(fmt::format("{} and {} both answer query {}. Compute all shards with one pathmill.",
                                   previous.second->path().string(), cursor.path().string(), head.first));
    }
    if (head != previous) ++query_count;
    previous = head;
    const std::uint64_t bound = heads.empty() ? std::numeric_limits<std::uint64_t>::max() : heads.top().first;
    if (cursor.move_rows_to(merged, bound, previous.first, query_count))
      heads.emplace(cursor.query(), &cursor);
    if (merged.bytes() < merged_block_bytes) continue;
    if (!take(merged)) return std::nullopt;
    merged.clear();
  }
  return take(merged) ? std::optional(query_count) : std::nullopt;
}

}  // namespace pathmill
