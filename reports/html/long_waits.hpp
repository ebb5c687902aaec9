// The routes that stand for long on their way, which a dispatcher must know of.
#pragma once

#include <cstdint>
#include <string>

#include "reports/export/step_times.hpp"
#include "reports/html/digest.hpp"

namespace pathmill::report {

class LongWaits {
 public:
  // Borrows both. Only the network tells a wait from a slow edge, and it may be null.
  LongWaits(const NamedNetwork* network, const StepMeter& meter) : network_(network), meter_(meter) {}

  void add(const AnswerView& view);
  std::string section(const TimeFrame& frame) const;

 private:
  struct Wait {
    RowName name;
    std::string vertex;
    std::string until;
  };

  const NamedNetwork* network_;
  const StepMeter& meter_;
  std::uint64_t route_count_ = 0;  // with a long wait; without a network, with a step that takes as long
  Greatest<Wait> longest_{12};     // one for each route
};

}  // namespace pathmill::report
