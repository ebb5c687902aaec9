// The ranking of who infected whom as one round of work, with a piece for each run of the sampler.
#pragma once

#include <functional>
#include <utility>
#include <vector>

#include "kernels/contacts/infectors/infector_ranker.hpp"

namespace pathmill {

class InfectorJob {
 public:
  static constexpr std::size_t piece_count = InfectorRanker::run_count;
  using State = std::vector<Draws>;  // of the pieces that have ended

  // Borrows all five. Throws std::invalid_argument, with words for the user, if the evidence does not fit the
  // contacts.
  InfectorJob(const Network& network, const ContactIndex& index, const ChainQuery& limits,
              const OutbreakEvidence& evidence, State& state)
      : ranker_(network, index, limits, evidence), state_(state) {}

  // Pieces may be solved concurrently. The calls that they return must come in their order, and not after a
  // stop.
  std::function<void()> solve(std::size_t piece, const Limits& limits) const {
    return [this, draws = ranker_.draw(piece, limits.stop)]() mutable { state_.push_back(std::move(draws)); };
  }
  // Uses up the state.
  InfectorRanking finish() { return ranker_.rank(std::exchange(state_, {})); }

 private:
  InfectorRanker ranker_;
  State& state_;
};

}  // namespace pathmill
