// State-space relaxation: the shortest walk that avoids the repeats seen so far, again and again.
//
// A pass is a breadth-first search whose labels remember some of the people on their walk. Only people
// who have repeated are remembered, and only where a return is as near as it was in their longest loop,
// so labels stay few. A pass's shortest walk bounds the chains from below and is the answer if it is a
// chain. Its depths narrow the corridor and guide the next pass, which runs the other way.
#pragma once

#include "kernels/restless/corridor.hpp"

namespace pathmill {

class Relaxation {
 public:
  static constexpr std::size_t most_suspects = 256;

  struct Suspect {
    PersonId person;
    Hops loop;  // returns to the person within so many hops are forbidden
  };

  // One pass. Changes nothing if the allowance runs out.
  void refine(Corridor& corridor, Heading heading, Finding& finding, Allowance& allowance);

  // Whether the last pass had no room for the people who repeated, so that more passes are of no use.
  bool is_stuck() const { return is_stuck_; }

 private:
  bool learn_loops(const Lane& lane, const std::vector<ArcId>& walk);

  std::vector<Suspect> suspects_;
  bool is_stuck_ = false;
};

}  // namespace pathmill
