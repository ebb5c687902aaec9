// One simulated outbreak, as a report shows it.
#pragma once

#include <cmath>
#include <string>
#include <utility>
#include <vector>

#include "reports/html/digest.hpp"

namespace pathmill::report {

// The new infections of one day, over the runs.
struct IncidenceDay {
  double day;
  double mean;
  double p05;
  double p25;
  double p75;
  double p95;
};

// A figure that the answers lack is NaN.
struct Scenario {
  Scenario(const AnswerView& view, std::size_t row);

  // Of the runs, those that infected no more than this.
  double runs(double up_to_size = HUGE_VAL) const;

  RowName name;
  double size;
  double error;
  double median;
  double p95;
  double ongoing;
  double major;
  double difference;  // from its baseline
  double difference_error;
  double days_lost = 0;                                      // to isolation, quarantine and closures
  std::vector<std::pair<double, double>> runs_of_size;       // by rising size
  std::vector<std::pair<std::string, double>> most_at_risk;  // ids and probabilities
  std::vector<IncidenceDay> incidence;
};

// A mean and its standard error, to the digits that the error leaves meaningful.
std::string format_estimate(double mean, double error);

}  // namespace pathmill::report
