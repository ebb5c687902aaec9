// What a report shows of the kind `outbreak`, gathered in bounded memory.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "reports/html/digest.hpp"

namespace pathmill::report {

struct Scenario {
  RowName name;
  double size;
  double error;
  double median;
  double p95;
  std::vector<std::pair<double, double>> runs_of_size{};       // by rising size
  std::vector<std::pair<std::string, double>> most_at_risk{};  // ids and probabilities
};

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
