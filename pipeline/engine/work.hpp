// What the engine needs to know of a batch or a matrix: its rows, how to solve a block of them, and its
// files.
#pragma once

#include <atomic>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

#include "io/answers/matrix/matrix_file.hpp"
#include "io/answers/merge_answers.hpp"
#include "io/answers/tally.hpp"
#include "jobs/batch.hpp"
#include "pipeline/engine/machine.hpp"
#include "pipeline/engine/observer.hpp"
#include "pipeline/work/stopwatch.hpp"

namespace pathmill {

// A block's results, as its file will hold them.
class Solved {
 public:
  virtual ~Solved() = default;
  virtual std::optional<std::uint64_t> next_row() const = 0;  // the lowest that is not yet written
  virtual std::size_t bytes() const = 0;
};

// The rows that one worker solves in one go: those of the task, or without one consecutive rows.
struct WorkBlock {
  std::uint64_t first_row = 0;
  std::uint64_t row_count = 0;
  Kernel kernel = Kernel::none;
  Task task = {};
  std::uint64_t skipped_rows = 0;  // what turns the ids of its queries into rows, if only some were read
  // A solver may deliver the first rows early. They then leave the block, also for a further try.
  std::function<void(std::unique_ptr<Solved>, std::uint64_t row_count, std::uint64_t next_row)> hand_over =
      {};
  std::function<void(const WorkBlock&)> on_start = {};  // called when a thread takes it up
};

// One thread's solver. Gives nothing if the block was short of memory and this is not its last try.
using BlockSolver = std::function<std::unique_ptr<Solved>(const WorkBlock&, const Limits&)>;

// One shard's blocks, by rising first row.
class BlockQueue {
 public:
  virtual ~BlockQueue() = default;
  virtual std::optional<WorkBlock> next() = 0;
  virtual std::uint64_t row_count() const = 0;  // done or not; an estimate until the last block is out
};

// A file of results that is yet to be written.
struct ResultFile {
  std::filesystem::path path;
  std::string_view format;
  Provenance provenance;
};

// Streams rising rows into a checkpoint, or into the result itself.
class PartWriter {
 public:
  virtual ~PartWriter() = default;
  virtual bool can_take(std::uint64_t /*row*/) const { return true; }
  virtual void take_next(Solved& solved) = 0;  // at least its next row
  // May also take the rows that follow that one without a gap. Returns how many are then done.
  virtual std::uint64_t take_run(Solved& solved) {
    take_next(solved);
    return 1;
  }
  virtual Tally close(std::string_view format, const Provenance& provenance) = 0;
};

// What work in rounds says of its result.
struct Outcome {
  std::vector<std::string> lines;  // the first says what was written, as in "12 links among 7 cases"
  bool is_unsettled = false;       // so that it fails --strict
  bool falls_short = false;        // so that it fails even without
  std::vector<double> gaps = {};   // of an equilibrium, after each iteration
};

struct Summary {
  bool is_finished = false;  // else it was stopped, and the same job resumes
  std::filesystem::path path = {};
  Tally tally = {};
  std::optional<MatrixLayout> matrix = {};
  StageTimes times = {};
  // A sparse matrix tallies its pairs as rows, and the origins without a pair as unreachable.
  bool is_sparse = false;
  bool is_out_of_time = false;  // the deadline stopped it before there was anything to publish
  std::optional<Outcome> outcome = {};
};

class ResultFormat {
 public:
  struct Names {
    std::string_view whole, shard, checkpoint;
    std::string_view unit, units;  // of a row
  };
  struct Contents {
    std::vector<std::uint64_t> rows;  // rising
    Tally tally;
    std::vector<std::uint64_t> lacked_memory = {};  // of those rows
  };

  virtual ~ResultFormat() = default;
  virtual Names names() const = 0;
  virtual std::uint64_t row_count() const = 0;  // of all shards together
  virtual Summary summary_of(const ResultFile& result, const Tally& tally) const {
    return {true, result.path, tally};
  }

  virtual std::unique_ptr<PartWriter> start_part(const std::filesystem::path& path, const ResultFile& result,
                                                 std::uint64_t first_row) const = 0;
  virtual bool is_written_as_parts_are(const ResultFile& /*result*/) const { return true; }
  // Reads all of a part. Throws InputError if it is damaged, or has other columns.
  virtual Contents inspect(const std::filesystem::path& part) const = 0;
  // Writes a part again, with only these rising rows.
  virtual void copy_rows(const std::filesystem::path& part, const std::vector<std::uint64_t>& /*rows*/,
                         const std::filesystem::path& /*path*/) const {
    throw DamagedFile(part, "it has other rows");
  }
  // Writes the parts' rows, of which there must be `row_count`, to `path`. Nothing if `stop` came first.
  virtual std::optional<Tally> join(std::vector<SortedFile> parts, std::uint64_t row_count,
                                    const std::filesystem::path& path, ResultFile result,
                                    const std::atomic<bool>& stop) const = 0;
};

struct SearchBudget {
  int threads = 1;
  std::uint64_t effort = Limits{}.effort;  // for each row
  std::size_t memory = Limits{}.memory;    // for all searches together
  std::size_t buffer = Limits{}.memory;    // for results that wait for their turn
  bool delivers_in_order = false;          // suits blocks that are large and take equally long
  std::size_t scratch = 0;                 // the most that a solver is expected to hold between its searches
  std::size_t ceiling = Limits{}.memory;   // above this size of the process, solvers give their scratch back
  std::size_t pending = 0;                 // what the work is yet to allocate, whatever the number of threads
};

// What the threads need of any work.
class BlockSolvers {
 public:
  virtual ~BlockSolvers() = default;
  virtual std::uint64_t row_count() const = 0;  // of all shards together
  virtual std::string_view units() const = 0;   // what the rows are called
  // Given less effort than its budget has, a solver leaves out the rows for which that is too little.
  virtual BlockSolver make_solver() const = 0;
};

class Work : public BlockSolvers {
 public:
  std::uint64_t row_count() const final { return format().row_count(); }
  std::string_view units() const final { return format().names().units; }

  virtual WorkIdentity identity() const = 0;
  virtual const ResultFormat& format() const = 0;

  // Comes before the rest, which may then be called concurrently.
  virtual SearchBudget prepare(const Machine& machine, Observer& observer) = 0;
  // Leaves out the blocks whose rows are all done. `is_done` may be empty.
  virtual std::unique_ptr<BlockQueue> blocks(Shard shard, std::vector<bool> is_done) const = 0;
  // What stands for rows that a deadline leaves open. May be called beside `prepare`.
  virtual std::unique_ptr<Solved> open_rows(std::span<const std::uint64_t> /*rows*/) const {
    throw std::logic_error("this work takes no deadline");
  }
};

}  // namespace pathmill
