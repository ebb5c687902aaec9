#include "pipeline/engine/result_log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <future>
#include <limits>
#include <span>
#include <utility>

#include "io/tables/counts.hpp"

namespace pathmill {
namespace {

constexpr std::uint64_t every_row = std::numeric_limits<std::uint64_t>::max();
// The disk works beside the searches, so that publishing has little left to wait for.
constexpr std::uint64_t bytes_between_syncs = std::uint64_t{8} << 20;

}  // namespace

void tell_of(const Unusable& dropped, Observer& observer) {
  for (const std::filesystem::path& file : dropped.damaged)
    observer.warn(file.string() + " is damaged, so its work is done again");
  if (dropped.stale_count > 0)
    observer.note(
        fmt::format("dropped {} from other inputs or options", counted(dropped.stale_count, "checkpoint")));
}

void ResultBuffer::add(std::unique_ptr<Solved> solved) {
  const std::optional<std::uint64_t> row = solved->next_row();
  if (!row) return;
  bytes_ += solved->bytes();
  by_next_row_.emplace_hint(by_next_row_.end(), *row, std::move(solved));
}

void ResultBuffer::release_below(std::uint64_t bound, const std::function<void(Solved&)>& take) {
  while (!by_next_row_.empty() && by_next_row_.begin()->first < bound) {
    std::unique_ptr<Solved> solved = std::move(by_next_row_.extract(by_next_row_.begin()).mapped());
    bytes_ -= solved->bytes();
    take(*solved);
    add(std::move(solved));
  }
}

ResultLog::ResultLog(const CheckpointFolder& folder, const ResultFormat& format, ResultFile result,
                     std::size_t buffer_bytes, const std::function<std::vector<bool>()>& own_rows,
                     Observer& observer)
    : folder_(folder),
      format_(format),
      result_(std::move(result)),
      buffer_bytes_(buffer_bytes),
      is_done_(format.row_count()) {
  const ResultFormat::Names names = format.names();
  std::vector<bool> owned;
  const auto is_own = [&](std::uint64_t row) -> bool {
    if (owned.empty()) owned = own_rows();
    return owned[row];
  };
  tell_of(folder.resume(result_.provenance.work, [&](const auto& path) { adopt(path, is_own); }), observer);
  if (retried_count_ > 0)
    observer.note(
        fmt::format("trying {} again with more memory", counted(retried_count_, names.unit, names.units)));
  if (done_count_ > 0)
    observer.note(fmt::format("resuming with {} done", counted(done_count_, names.unit, names.units)));
}

void ResultLog::adopt(const std::filesystem::path& path, const std::function<bool(std::uint64_t)>& is_own) {
  const ResultFormat::Contents contents = format_.inspect(path);
  const Provenance provenance = read_provenance(open_own_file(path));
  const bool is_dealt_alike = provenance.shard.count == 1 || provenance.version == result_.provenance.version;
  const bool has_more_memory = result_.provenance.scarce_memory > provenance.scarce_memory;
  std::vector<std::uint64_t> rows;
  for (const std::uint64_t row : contents.rows) {
    if (row >= is_done_.size() || is_done_[row]) throw DamagedFile(path, "it has other rows");
    if (!is_dealt_alike && !is_own(row)) continue;
    if (has_more_memory &&
        std::binary_search(contents.lacked_memory.begin(), contents.lacked_memory.end(), row)) {
      ++retried_count_;
    } else {
      rows.push_back(row);
    }
  }
  if (rows.empty()) {
    std::filesystem::remove(path);
    return;
  }
  if (rows.size() < contents.rows.size()) {
    PendingFile fewer(path, {.format = any_format});
    format_.copy_rows(path, rows, fewer.temporary());
    fewer.publish();
  }
  for (const std::uint64_t row : rows) is_done_[row] = true;
  done_count_ += rows.size();
  bytes_ += std::filesystem::file_size(path);
  saved_.push_back({{path, rows.front()}, rows.size()});
  add_seconds(result_.provenance.stage_seconds, provenance.stage_seconds);
  add_seconds(result_.provenance.kernel_seconds, provenance.kernel_seconds);
}

std::vector<bool> ResultLog::done_rows() const {
  const std::lock_guard lock(mutex_);
  return is_done_;
}

std::uint64_t ResultLog::done_count() const {
  const std::lock_guard lock(mutex_);
  return done_count_;
}

// A file that missed a write must never be saved, so the first failure is final.
void ResultLog::change_alone(const std::function<void()>& change) {
  const std::lock_guard lock(mutex_);
  try {
    if (!failure_ && !is_closed_) change();
  } catch (...) {
    failure_ = std::current_exception();
  }
  if (failure_) std::rethrow_exception(failure_);
}

void ResultLog::take(Delivery delivery) {
  change_alone([&] {
    if (delivery.kernel != Kernel::none)
      unsaved_kernel_seconds_[std::string(name_of(delivery.kernel))] += delivery.seconds;
    bytes_ += delivery.solved->bytes();
    waiting_.add(std::move(delivery.solved));
    write_below(delivery.settled_below);
    if (open_ && bytes_ >= next_sync_) {
      open_->pending.start_syncing();
      next_sync_ = bytes_ + bytes_between_syncs;
    }
    if (waiting_.bytes() <= buffer_bytes_) return;
    write_below(every_row);
    save_open_file();
  });
}

void ResultLog::checkpoint() {
  change_alone([this] {
    write_below(every_row);
    save_open_file();
  });
}

void ResultLog::write_all() {
  change_alone([this] { write_below(every_row); });
}

void ResultLog::write_below(std::uint64_t bound) {
  waiting_.release_below(bound, [this](Solved& solved) {
    const std::uint64_t row = solved.next_row().value_or(0);
    if (open_ && !open_->writer->can_take(row)) save_open_file();
    if (!open_) open_.emplace(*this, row);
    const std::uint64_t count = open_->writer->take_run(solved);
    open_->row_count += count;
    std::fill_n(is_done_.begin() + static_cast<std::ptrdiff_t>(row), count, true);
    done_count_ += count;
  });
}

void ResultLog::save_open_file() {
  if (!open_) return;
  Provenance own = result_.provenance;
  own.stage_seconds = {{"solve", since_save_.elapsed()}};
  own.kernel_seconds = std::exchange(unsaved_kernel_seconds_, {});
  open_->writer->close(format_.names().checkpoint, own);
  open_->pending.publish();
  saved_.push_back({{open_->pending.destination(), open_->first_row}, open_->row_count});
  open_.reset();
  add_seconds(result_.provenance.kernel_seconds, own.kernel_seconds);
  since_save_.restart();
}

std::vector<SortedFile> ResultLog::first_saved(std::size_t count) const {
  std::vector<SortedFile> files(count);
  for (std::size_t index = 0; index < count; ++index) files[index] = saved_[index].file;
  return files;
}

// A join holds a block of each file, so with little memory many files are joined in rounds.
bool ResultLog::thin_out_saved(const std::atomic<bool>& stop) {
  const std::size_t most_files = std::max<std::size_t>(8, buffer_bytes_ >> 18);
  while (saved_.size() > most_files) {
    const std::size_t count = std::min(most_files, saved_.size() - most_files + 1);
    SavedFile joined{{folder_.fresh_name(), every_row}, 0};
    for (const SavedFile& part : std::span(saved_).first(count)) {
      joined.file.first_query = std::min(joined.file.first_query, part.file.first_query);
      joined.row_count += part.row_count;
    }
    ResultFile part{joined.file.path, format_.names().checkpoint, result_.provenance};
    part.provenance.stage_seconds = part.provenance.kernel_seconds = {};
    if (!publish_joined(format_, first_saved(count), joined.row_count, part, {}, stop)) return false;
    for (const SortedFile& file : first_saved(count)) std::filesystem::remove(file.path);
    saved_.erase(saved_.begin(), saved_.begin() + static_cast<std::ptrdiff_t>(count));
    saved_.push_back(joined);
  }
  return true;
}

std::optional<Tally> ResultLog::finish(std::uint64_t row_count, const Seconds& stage_seconds,
                                       std::vector<std::string> warnings, const std::atomic<bool>& stop) {
  write_below(every_row);
  result_.provenance.warnings = std::move(warnings);
  add_seconds(result_.provenance.stage_seconds, stage_seconds);
  if (open_ && saved_.empty() && format_.is_written_as_parts_are(result_) &&
      open_->pending.can_publish_as(result_.path)) {
    result_.provenance.kernel_seconds = unsaved_kernel_seconds_;
    const Tally tally = open_->writer->close(result_.format, result_.provenance);
    open_->pending.publish_as(result_.path);
    folder_.discard_all();
    return tally;
  }
  save_open_file();
  if (!thin_out_saved(stop)) return std::nullopt;
  std::optional<Tally> tally =
      publish_joined(format_, first_saved(saved_.size()), row_count, result_, folder_.path(), stop);
  if (tally) folder_.discard_all();
  return tally;
}

Tally ResultLog::finish_early(const Work& work, const std::vector<bool>& own_rows,
                              const Seconds& stage_seconds, std::vector<std::string> warnings) {
  constexpr std::size_t open_rows_at_once = 4096;
  const std::atomic<bool> never = false;
  change_alone([&] {
    write_below(every_row);
    save_open_file();
    thin_out_saved(never);
    is_closed_ = true;
  });
  std::vector<std::uint64_t> open_rows;
  for (std::uint64_t row = 0; row < own_rows.size(); ++row) {
    if (own_rows[row] && !is_done_[row]) open_rows.push_back(row);
  }
  const PendingFile part(folder_.fresh_name());  // never published, so no later run takes these rows for done
  const std::unique_ptr<PartWriter> writer = format_.start_part(part.temporary(), result_, 0);
  for (std::span<const std::uint64_t> rest = open_rows; !rest.empty();) {
    const std::size_t count = std::min(rest.size(), open_rows_at_once);
    for (const auto solved = work.open_rows(rest.first(count)); solved->next_row();)
      writer->take_next(*solved);
    rest = rest.subspan(count);
  }
  writer->close(format_.names().checkpoint, result_.provenance);

  ResultFile result = result_;
  add_seconds(result.provenance.stage_seconds, stage_seconds);
  result.provenance.warnings = std::move(warnings);
  result.provenance.open_rows = open_rows.size();
  std::vector<SortedFile> parts = first_saved(saved_.size());
  parts.push_back({part.temporary()});
  Tally tally = publish_joined(format_, parts, done_count_ + open_rows.size(), result, folder_.path(), never)
                    .value_or(Tally{});
  if (open_rows.empty()) folder_.discard_all();
  return tally;
}

std::optional<Tally> publish_joined(const ResultFormat& format, const std::vector<SortedFile>& parts,
                                    std::uint64_t row_count, const ResultFile& result,
                                    const std::filesystem::path& scratch_folder,
                                    const std::atomic<bool>& stop) {
  // A shard's name is pathmill's own, so whatever has it is an earlier attempt, perhaps a damaged one.
  const bool is_shard = result.format == format.names().shard;
  PendingFile pending(result.path,
                      {.format = is_shard ? any_format : result.format, .scratch_folder = scratch_folder});
  std::future<void> syncing;    // declared first, so that it is waited for last
  std::promise<void> join_end;  // becomes ready also when an exception destroys it
  // The disk takes what is written while the rest is copied.
  syncing = std::async(std::launch::async, [&pending, end = join_end.get_future()] {
    while (end.wait_for(std::chrono::milliseconds(100)) == std::future_status::timeout)
      pending.start_syncing();
  });
  std::optional<Tally> tally = format.join(parts, row_count, pending.temporary(), result, stop);
  join_end.set_value();
  syncing.wait();
  if (tally) pending.publish();
  return tally;
}

}  // namespace pathmill
