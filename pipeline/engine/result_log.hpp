// Takes results in any order, and ends with one file in the order of the rows.
//
// Results wait in a buffer until all before them have come, and then stream into an open file. A checkpoint
// empties the buffer into that file and saves it, so each saved file is in order, with gaps. A full buffer
// forces a checkpoint. At the end the files are joined, unless there is just the open one, which becomes the
// result as it is: a short run writes everything once.
#pragma once

#include <exception>
#include <map>
#include <mutex>

#include "io/files/outputs/pending_file.hpp"
#include "pipeline/engine/fan_out.hpp"
#include "pipeline/work/checkpoint_folder.hpp"

namespace pathmill {

void tell_of(const Unusable& dropped, Observer& observer);

// Puts results that come in any order back into the order of their rows.
class ResultBuffer {
 public:
  void add(std::unique_ptr<Solved> solved);
  // Calls `take`, which must move the results on by at least a row, in the order of the rows.
  void release_below(std::uint64_t bound, const std::function<void(Solved&)>& take);
  std::size_t bytes() const { return bytes_; }

 private:
  std::map<std::uint64_t, std::unique_ptr<Solved>> by_next_row_;
  std::size_t bytes_ = 0;
};

class ResultLog {
 public:
  // Adopts the sound checkpoints of earlier runs, but for the rows that lacked memory if there is more now.
  // Another release may have dealt the shards otherwise, and then `own_rows` is asked.
  ResultLog(const CheckpointFolder& folder, const ResultFormat& format, ResultFile result,
            std::size_t buffer_bytes, const std::function<std::vector<bool>()>& own_rows, Observer& observer);

  // Those that are saved or written, after a pass over the rows.
  std::vector<bool> done_rows() const;
  std::uint64_t done_count() const;
  std::uint64_t bytes() const { return bytes_; }  // roughly, of all that is written

  // These two may be called from different threads.
  void take(Delivery delivery);
  void checkpoint();
  void write_all();  // also the results that wait for lower rows; the next must follow a checkpoint

  // Publishes the result and removes the checkpoints. Nothing if `stop` came first; all is then saved.
  std::optional<Tally> finish(std::uint64_t row_count, const Seconds& stage_seconds,
                              std::vector<std::string> warnings, const std::atomic<bool>& stop);
  // Publishes it with those of `own_rows` that are not done as open rows, and keeps the checkpoints if there
  // are such. What is delivered from then on is dropped.
  Tally finish_early(const Work& work, const std::vector<bool>& own_rows, const Seconds& stage_seconds,
                     std::vector<std::string> warnings);

 private:
  struct OpenFile {
    OpenFile(const ResultLog& log, std::uint64_t row)
        : pending(log.folder_.fresh_name()),
          writer(log.format_.start_part(pending.temporary(), log.result_, row)),
          first_row(row) {}

    PendingFile pending;
    std::unique_ptr<PartWriter> writer;
    std::uint64_t first_row;
    std::uint64_t row_count = 0;
  };
  struct SavedFile {
    SortedFile file;
    std::uint64_t row_count;
  };

  void adopt(const std::filesystem::path& path, const std::function<bool(std::uint64_t)>& is_own);
  std::vector<SortedFile> first_saved(std::size_t count) const;
  bool thin_out_saved(const std::atomic<bool>& stop);
  void write_below(std::uint64_t bound);
  void save_open_file();
  void change_alone(const std::function<void()>& change);

  const CheckpointFolder& folder_;
  const ResultFormat& format_;
  ResultFile result_;
  std::size_t buffer_bytes_;
  std::atomic<std::uint64_t> bytes_ = 0;
  std::uint64_t retried_count_ = 0;

  mutable std::mutex mutex_;  // guards the rest
  std::vector<bool> is_done_;
  std::uint64_t done_count_ = 0;
  std::uint64_t next_sync_ = 0;
  bool is_closed_ = false;
  std::exception_ptr failure_;
  ResultBuffer waiting_;
  std::optional<OpenFile> open_;
  std::vector<SavedFile> saved_;
  Seconds unsaved_kernel_seconds_;
  Stopwatch since_save_;
};

// Joins `parts` into the result, which appears whole or not at all. Nothing if `stop` came first.
std::optional<Tally> publish_joined(const ResultFormat& format, const std::vector<SortedFile>& parts,
                                    std::uint64_t row_count, const ResultFile& result,
                                    const std::filesystem::path& scratch_folder,
                                    const std::atomic<bool>& stop);

}  // namespace pathmill
