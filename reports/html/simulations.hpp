// What a report shows of the kind `outbreak`, gathered in bounded memory.
#pragma once

#include <string>
#include <vector>

#include "reports/html/scenario.hpp"

namespace pathmill::report {

class Simulations {
 public:
  static constexpr std::size_t most_scenarios = 12;

  void add(const AnswerView& view);
  std::string section() const;

 private:
  std::vector<Scenario> first_;
  Greatest<Scenario> largest_{most_scenarios};
  Distribution sizes_;
};

}  // namespace pathmill::report
