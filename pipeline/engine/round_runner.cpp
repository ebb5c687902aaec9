#include "pipeline/engine/round_runner.hpp"

#include <algorithm>

#include "pipeline/engine/result_log.hpp"
#include "pipeline/engine/supervisor.hpp"

namespace pathmill {
namespace {

std::uint64_t own_piece_count(const Round& round, Shard share) {
  return (round.piece_count + share.count - 1 - share.index) / share.count;
}

struct SolvedPiece final : Solved {
  SolvedPiece(std::uint64_t own_turn, Fold own_fold) : turn(own_turn), fold(std::move(own_fold)) {}
  std::optional<std::uint64_t> next_row() const override { return turn; }
  std::size_t bytes() const override { return 0; }

  std::optional<std::uint64_t> turn;
  Fold fold;
};

// A shard's pieces of one round, as the rows that the fan-out deals in.
class Pieces final : public BlockSolvers, public BlockQueue {
 public:
  Pieces(RoundWork& work, Shard share, std::uint64_t first, std::uint64_t count)
      : work_(work), share_(share), next_(first), count_(count) {}

  std::optional<WorkBlock> next() override {
    return next_ < count_ ? std::optional(WorkBlock{next_++, 1}) : std::nullopt;
  }
  std::uint64_t row_count() const override { return count_; }
  std::string_view units() const override { return {}; }

  BlockSolver make_solver() const override {
    return [share = share_, solver = work_.make_solver()](const WorkBlock& block,
                                                          const Limits& limits) -> std::unique_ptr<Solved> {
      Fold fold = solver(block.first_row * share.count + share.index, limits);
      return fold ? std::make_unique<SolvedPiece>(block.first_row, std::move(fold)) : nullptr;
    };
  }

 private:
  RoundWork& work_;
  Shard share_;
  std::uint64_t next_;
  std::uint64_t count_;
};

// Shows the pieces in the work's own units, as one progress for as long as those stay the same.
class RoundProgress final : public Observer {
 public:
  explicit RoundProgress(Observer& shown) : shown_(shown) {}
  ~RoundProgress() override { shown_.end_solving(); }

  void start_round(const Round& round, Shard share, std::uint64_t folded_count) {
    const bool is_new = !round_ || round_->units != round.units;
    round_ = round;
    round_->total_units = (round.total_units + share.count - 1) / share.count;
    if (is_new) shown_.start_solving(round.units, units_after(folded_count));
  }
  void progress(std::uint64_t done, std::uint64_t /*total*/) override {
    if (round_.value().total_units > 0) shown_.progress(units_after(done), round_.value().total_units);
  }
  void stop_is_late(const std::exception_ptr& failure) override { shown_.stop_is_late(failure); }

 private:
  std::uint64_t units_after(std::uint64_t pieces) const {
    const Round& round = round_.value();
    return std::min(round.units_before + pieces * round.units_in_a_piece, round.total_units);
  }

  Observer& shown_;
  std::optional<Round> round_;
};

}  // namespace

void RoundRunner::transfer(StateArchive& archive) {
  archive(folded_count_);
  work_.transfer(archive);
}

void RoundRunner::absorb(StateArchive& archive) {
  std::uint64_t folded_there = 0;
  archive(folded_there);
  work_.absorb(archive);
}

std::uint64_t RoundRunner::open_piece_count() const {
  const std::optional<Round> round = work_.round();
  return round ? std::max<std::uint64_t>(own_piece_count(*round, share_of(*round)) - folded_count_, 1) : 0;
}

void RoundRunner::checkpoint_if_due(const Hooks& hooks) {
  hooks.after_change();
  if (since_checkpoint_.elapsed() < hooks.checkpoint_seconds) return;
  hooks.checkpoint();
  since_checkpoint_.restart();
}

bool RoundRunner::run(const Hooks& hooks) {
  RoundProgress progress(observer_);
  while (const std::optional<Round> round = work_.round()) {
    progress.start_round(*round, share_of(*round), folded_count_);
    if (!run_round(*round, hooks, progress)) return false;
    work_.end_round(observer_);
    folded_count_ = 0;
    if (work_.round()) checkpoint_if_due(hooks);
  }
  return true;
}

bool RoundRunner::run_round(const Round& round, const Hooks& hooks, Observer& progress) {
  const std::uint64_t count = own_piece_count(round, share_of(round));
  Pieces pieces(work_, share_of(round), folded_count_, count);
  ResultBuffer waiting;
  bool is_sound = true;  // a fold that failed may have left the state half changed
  const auto take = [&](Delivery delivery) {
    const std::lock_guard lock(mutex_);
    waiting.add(std::move(delivery.solved));
    waiting.release_below(delivery.settled_below, [&](Solved& solved) {
      auto& piece = static_cast<SolvedPiece&>(solved);
      is_sound = false;
      piece.fold();
      is_sound = true;
      piece.turn.reset();
      ++folded_count_;
    });
    checkpoint_if_due(hooks);
  };
  const auto save = [&] {
    const std::lock_guard lock(mutex_);
    if (is_sound) hooks.checkpoint();
  };
  SearchBudget budget = hooks.budget_for(round);
  budget.threads = static_cast<int>(
      std::clamp<std::uint64_t>(count - folded_count_, 1, static_cast<std::uint64_t>(budget.threads)));
  return supervise(pieces, pieces, budget, {take, save, HUGE_VAL, folded_count_}, progress, stop_);
}

}  // namespace pathmill
