#include "pipeline/matrix/pair_sorter.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <numeric>
#include <utility>

#include "io/files/text_file.hpp"

namespace pathmill {
namespace {

constexpr std::size_t bytes_in_a_run = std::size_t{8} << 20;
constexpr std::size_t records_in_a_read = 256;
constexpr std::size_t pairs_in_a_delivery = 4096;

std::uint32_t origin_of_record(const std::byte* record) {
  std::uint32_t origin = 0;
  std::memcpy(&origin, record, sizeof origin);
  return origin;
}

}  // namespace

PairSorter::PairSorter(const AnswerLayout& layout, std::filesystem::path scratch,
                       std::filesystem::path shown_as)
    : layout_(layout),
      record_bytes_(sizeof(std::uint32_t)),
      scratch_(std::move(scratch)),
      shown_as_(std::move(shown_as)) {
  for (const AnswerColumn& column : layout.columns) record_bytes_ += column.width;
}

void PairSorter::append(const AnswerRows& rows, std::span<const std::uint32_t> origins) {
  for (std::size_t row = 0; row < rows.size(); ++row) {
    origin_count_ = std::max(origin_count_, origins[row] + 1);
    unsorted_.resize(unsorted_.size() + record_bytes_);
    std::byte* cell = &unsorted_[unsorted_.size() - record_bytes_];
    cell = std::ranges::copy(std::as_bytes(origins.subspan(row, 1)), cell).out;
    for (std::size_t column = 0; column < rows.columns.size(); ++column) {
      const std::size_t width = layout_.columns[column].width;
      cell = std::copy_n(rows.columns[column].data() + row * width, width, cell);
    }
    if (unsorted_.size() >= bytes_in_a_run && !scratch_.empty()) spill();
  }
}

// By counting.
CellBytes PairSorter::take_sorted() {
  std::vector<std::size_t> first(std::size_t{origin_count_} + 1);
  for (std::size_t at = 0; at < unsorted_.size(); at += record_bytes_)
    first[origin_of_record(&unsorted_[at]) + std::size_t{1}] += record_bytes_;
  std::partial_sum(first.begin(), first.end(), first.begin());
  CellBytes sorted(unsorted_.size());
  for (std::size_t at = 0; at < unsorted_.size(); at += record_bytes_) {
    std::size_t& place = first[origin_of_record(&unsorted_[at])];
    std::memcpy(&sorted[place], &unsorted_[at], record_bytes_);
    place += record_bytes_;
  }
  unsorted_.clear();
  return sorted;
}

void PairSorter::spill() {
  if (!file_.is_open()) {
    file_.open(scratch_, std::ios::in | std::ios::out | std::ios::trunc | std::ios::binary);
    if (!file_) fail_to_write(shown_as_, errno);
    std::error_code ignored;
    std::filesystem::remove(scratch_, ignored);  // so that no crash leaves it behind
  }
  const CellBytes sorted = take_sorted();
  const std::size_t start = runs_.empty() ? 0 : runs_.back().end_in_file;
  runs_.push_back({{}, 0, start, start + sorted.size()});
  file_.write(reinterpret_cast<const char*>(sorted.data()), static_cast<std::streamsize>(sorted.size()));
  if (!file_.flush()) fail_to_write(shown_as_, errno);
}

// Loads more of the run if that is needed.
bool PairSorter::has_record(Run& run) {
  if (run.next < run.loaded.size()) return true;
  if (run.in_file == run.end_in_file) return false;
  run.loaded.resize(std::min(records_in_a_read * record_bytes_, run.end_in_file - run.in_file));
  file_.seekg(static_cast<std::streamoff>(run.in_file));
  if (!file_.read(reinterpret_cast<char*>(run.loaded.data()),
                  static_cast<std::streamsize>(run.loaded.size())))
    fail_to_write(shown_as_, EIO);
  run.next = 0;
  run.in_file += run.loaded.size();
  return true;
}

void PairSorter::finish(const std::function<void(const AnswerRows&)>& take) {
  runs_.push_back({take_sorted()});
  unsorted_ = CellBytes();
  AnswerRows rows(layout_);
  for (std::uint32_t origin = 0; origin < origin_count_; ++origin) {
    for (Run& run : runs_) {
      for (; has_record(run) && origin_of_record(&run.loaded[run.next]) == origin;
           run.next += record_bytes_) {
        const std::byte* cell = &run.loaded[run.next + sizeof origin];
        for (std::size_t column = 0; column < rows.columns.size(); ++column) {
          const std::size_t width = layout_.columns[column].width;
          rows.columns[column].insert(rows.columns[column].end(), cell, cell + width);
          cell += width;
        }
        rows.offsets.push_back(0);
      }
    }
    if (rows.size() < pairs_in_a_delivery) continue;
    take(rows);
    rows.clear();
  }
  take(rows);
}

}  // namespace pathmill
