// Shows how far a run has come.
#pragma once

#include <cstdint>
#include <string>

#include "pipeline/work/stopwatch.hpp"

namespace pathmill {

// A bar with the rate and the time left on a terminal, and a plain line now and then in a log.
class Progress {
 public:
  // `units` names what is counted, in the plural. `resumed` of them were done by an earlier run.
  Progress(std::string units, std::uint64_t resumed);
  ~Progress();

  void show(std::uint64_t done, std::uint64_t total);  // prints when that is due

 private:
  std::string units_;
  std::uint64_t resumed_;
  bool is_terminal_;
  bool is_bar_shown_ = false;
  Stopwatch watch_;
  double next_due_;
};

}  // namespace pathmill
