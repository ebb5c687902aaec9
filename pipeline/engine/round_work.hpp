// What the engine needs to know of work that builds up one result in rounds: a trace, flows, an equilibrium.
//
// A round consists of pieces. Threads solve them in any order, and their results are folded into the work's
// state one at a time in the order of the pieces, so the state is the same for any number of threads. A
// checkpoint is that state between two folds.
#pragma once

#include "io/files/outputs/state_file.hpp"
#include "pipeline/engine/work.hpp"

namespace pathmill {

struct Round {
  std::uint64_t piece_count = 0;
  // Shards take turns at the pieces of such a round, which must be the last. Each repeats the rounds before.
  bool is_divided = false;

  // For the progress, which may run on through several rounds. Without a total none is shown.
  std::string_view units = {};
  std::uint64_t total_units = 0;
  std::uint64_t units_before = 0;
  std::uint64_t units_in_a_piece = 1;

  std::size_t growth = 0;  // the bytes that the whole round is expected to add to the state
};

// Adds a piece's result to the state. It runs beside the solvers of later pieces.
using Fold = std::function<void()>;
// One thread's solver. Gives nothing if the piece was short of memory and this is not its last try.
using PieceSolver = std::function<Fold(std::uint64_t piece, const Limits&)>;

// The calls come one at a time, but for those of make_solver and the solvers.
class RoundWork {
 public:
  virtual ~RoundWork() = default;
  virtual std::string_view name() const = 0;  // as in "trace"; names the formats of its saved files
  virtual WorkIdentity identity() const = 0;

  // Comes before the rest.
  virtual SearchBudget prepare(const Machine& machine, Observer& observer) = 0;
  virtual std::optional<Round> round() const = 0;  // the one under way; nothing after the last
  virtual PieceSolver make_solver() = 0;
  virtual void end_round(Observer& observer) = 0;  // not called for a round that the deadline cut short

  virtual void transfer(StateArchive& archive) = 0;
  // Adds the state of another shard, as transfer() saved it.
  virtual void absorb(StateArchive& /*archive*/) { throw std::logic_error("this work has no shards"); }
  virtual bool lacked_memory() const { return false; }  // so that a run with more would decide more

  // Whether the state as it is gives a result that says what is still open.
  virtual bool can_publish_early() const { return false; }
  virtual double seconds_to_publish() const { return 0; }
  // Writes the result. It may use the state up.
  virtual Summary publish(const Provenance& provenance, Observer& observer) = 0;
};

}  // namespace pathmill
