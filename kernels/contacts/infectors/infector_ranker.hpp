// Returns, for each case of an outbreak, the probability of each source, and fits what is not given.
//
// Two HistorySamplers run from different starts, and their draws are averaged. They are seeded alike every
// time, and their length depends on counted operations, so the result is the same on any number of threads.
#pragma once

#include <atomic>
#include <span>

#include "kernels/contacts/infectors/draw_tally.hpp"

namespace pathmill {

class InfectorRanker {
 public:
  static constexpr std::size_t run_count = 2;

  // Borrows all four. The ends of `limits` do not count. Throws std::invalid_argument, with words for the
  // user, if the evidence does not fit the contacts.
  InfectorRanker(const Network& network, const ContactIndex& index, const ChainQuery& limits,
                 const OutbreakEvidence& evidence);
  InfectorRanker(const InfectorRanker&) = delete;
  InfectorRanker& operator=(const InfectorRanker&) = delete;

  // The runs may be drawn concurrently. After a stop the result must be discarded.
  Draws draw(std::size_t run, const std::atomic<bool>* stop = nullptr) const;
  InfectorRanking rank(std::span<const Draws> runs) const;

 private:
  void choose_start();
  void describe_parameters(std::span<const Draws> runs, InfectorRanking& ranking) const;

  const ContactTable& contacts_;
  OutbreakModel model_;
  Kinship kinship_;
  OutbreakParameters start_;
  FittedParameters fitted_;
};

}  // namespace pathmill
