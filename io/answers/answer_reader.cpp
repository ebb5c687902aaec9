#include "io/answers/answer_reader.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/files/hdf5/attributes.hpp"
#include "io/files/permissions.hpp"

namespace pathmill {
namespace {

// Small, since a merge holds one block for each shard.
constexpr std::uint64_t bytes_in_a_block = 256 << 10;  // of the rows, and again of their steps

std::string checked_answer_format(const h5::Object& file) {
  std::string format = format_of(file);
  if (format != answers_format && format != shard_format && format != checkpoint_format) {
    throw InputError(file.file_name() + ": this file holds no answers. Name one that 'pathmill run' wrote.");
  }
  h5::refuse_newer_format(file);
  return format;
}

AnswerLayout layout_to_read(const h5::Object& file, AnswerReader::Paths paths) {
  AnswerLayout layout = read_layout(file);
  if (paths == AnswerReader::Paths::skipped) layout.step_columns.clear();
  return layout;
}

}  // namespace

AnswerReader::AnswerReader(const std::filesystem::path& path, Paths paths) try
    : file_(open_own_file(path)),
      format_(checked_answer_format(file_)),
      provenance_(read_provenance(file_)),
      layout_(layout_to_read(file_, paths)),
      rows_(layout_),
      row_count_(file_.open("answers/query").row_count()) {
  if (provenance_.has_personal_data) note_personal_data(FileAccess::of(path));
  columns_ = open_columns("answers/", layout_.columns, row_count_);
  for (const ListLayout& list : layout_.lists) lists_.emplace_back(file_, list, row_count_);
  if (!layout_.has_paths()) return;
  step_count_ = file_.open("paths/" + layout_.step_columns.front().name).row_count();
  step_columns_ = open_columns("paths/", layout_.step_columns, step_count_);
  offsets_ = file_.open_uncached("paths/offset");
  if (offsets_.row_count() != row_count_ + 1) fail_as_damaged("/paths/offset has the wrong length");
} catch (const InputError& error) {
  throw DamagedFile(path, error.what());
}

std::vector<AnswerReader::Source> AnswerReader::open_columns(const std::string& group,
                                                             const std::vector<AnswerColumn>& columns,
                                                             std::uint64_t length) const {
  std::vector<Source> sources;
  for (const AnswerColumn& column : columns) {
    sources.push_back({file_.open_uncached(group + column.name), type_of_column(column),
                       column.type == AnswerType::long_text ? 0 : column.width});
    const h5::Object& dataset = sources.back().dataset;
    if (dataset.row_count() != length) fail_as_damaged(dataset.path() + " has the wrong length");
  }
  return sources;
}

void AnswerReader::read_columns(const std::vector<Source>& sources, std::uint64_t first, std::size_t count,
                                std::vector<CellBytes>& into) {
  for (std::size_t i = 0; i < sources.size(); ++i) {
    into[i].resize(count * sources[i].width);
    if (sources[i].width > 0) sources[i].dataset.read_rows(sources[i].type, first, count, into[i].data());
  }
}

void AnswerReader::read_long_texts() {
  for (std::size_t place = 0; place < columns_.size(); ++place) {
    const Source& source = columns_[place];
    if (source.width > 0) continue;
    rows_.long_texts[place].clear();
    h5::read_strings(
        source.type, rows_.size(),
        [&](const h5::Handle& type, void* cells) {
          source.dataset.read_rows(type, rows_read_, rows_.size(), cells);
        },
        [&](std::string_view text) { rows_.add_long_text(place, text); });
  }
}

// Takes as many rows as have their steps within a block, and at least one.
void AnswerReader::read_offsets(std::size_t most_rows) {
  std::vector<std::uint64_t>& offsets = rows_.offsets;
  offsets = offsets_.read<std::uint64_t>(rows_read_, most_rows + 1);
  if (offsets.front() != steps_read_ || offsets.back() > step_count_ ||
      !std::is_sorted(offsets.begin(), offsets.end())) {
    fail_as_damaged("/paths/offset does not fit the steps");
  }
  offsets.erase(std::upper_bound(offsets.begin() + 2, offsets.end(),
                                 steps_read_ + bytes_in_a_block / layout_.step_bytes()),
                offsets.end());
  for (std::uint64_t& offset : offsets) offset -= steps_read_;
}

bool AnswerReader::next() {
  std::size_t most_rows = std::min(bytes_in_a_block / layout_.row_bytes() + 1, row_count_ - rows_read_);
  if (most_rows == 0) {
    check_intact();
    return false;
  }
  try {
    for (const AnswerListReader& list : lists_)
      most_rows = list.rows_within(rows_read_, most_rows, bytes_in_a_block);
    if (layout_.has_paths()) {
      read_offsets(most_rows);
    } else {
      rows_.offsets.assign(most_rows + 1, 0);
    }
    read_columns(columns_, rows_read_, rows_.size(), rows_.columns);
    read_long_texts();
    read_columns(step_columns_, steps_read_, rows_.step_count(), rows_.step_columns);
    for (std::size_t i = 0; i < lists_.size(); ++i) lists_[i].read(rows_read_, rows_.size(), rows_.lists[i]);
  } catch (const InputError& error) {
    throw DamagedFile(file_name(), error.what());
  }
  rows_read_ += rows_.size();
  steps_read_ += rows_.step_count();
  checksum_.add(rows_);
  return true;
}

void AnswerReader::refuse_partial() const {
  if (format_ == answers_format) return;
  throw InputError(file_name() + ": this is only a part of the answers. Finish or merge them first.");
}

void AnswerReader::check_intact() const {
  const bool is_all_read = layout_.has_paths() || !file_.has("paths");
  const std::optional<std::string> stored =
      h5::text_attribute(file_, is_all_read ? "checksum" : "rows_checksum");
  if (!is_all_read && !stored) return;  // 1.0.0 wrote none
  if (stored != (is_all_read ? checksum_.text() : checksum_.text_of_rows(layout_)))
    fail_as_damaged("its checksum is wrong");
}

void AnswerReader::fail_as_damaged(const std::string& cause) const {
  throw DamagedFile(file_name(), fmt::format("{} is damaged: {}. Compute it again.", file_name(), cause));
}

}  // namespace pathmill
