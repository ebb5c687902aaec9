// Holds a route against the turn rules as they are written, with no code of the split network.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "kernels/model/answer.hpp"
#include "kernels/model/turn_rules.hpp"

namespace pathmill {

class TurnCheck {
 public:
  explicit TurnCheck(const Network& network);

  // Returns what is wrong, or nothing. It leaves the totals of a schedule to the check of its own kind.
  std::string fault_of(const Answer& answer) const;

 private:
  std::string broken_rule(const TurnRules& rules, const std::vector<Heading>& route) const;
  std::string wrong_total(const Answer& answer, const std::vector<Heading>& route) const;

  const Network& network_;
  const EdgeTable& edges_;
  Exits exits_;
  std::multimap<Heading, const std::vector<Heading>*> sequences_;  // by their first edge
};

}  // namespace pathmill
