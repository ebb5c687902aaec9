// Measures elapsed seconds.
#pragma once

#include <chrono>
#include <string>
#include <utility>
#include <vector>

#include "io/files/hdf5/provenance.hpp"

namespace pathmill {

class Stopwatch {
 public:
  double elapsed() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }
  void restart() { start_ = Clock::now(); }

 private:
  using Clock = std::chrono::steady_clock;
  Clock::time_point start_ = Clock::now();
};

// The wall time of a command's stages.
class StageTimes {
 public:
  // Books the time since the last call.
  void end_stage(const std::string& name) {
    stages_.emplace_back(name, watch_.elapsed());
    watch_.restart();
  }

  Seconds by_name() const { return {stages_.begin(), stages_.end()}; }
  const std::vector<std::pair<std::string, double>>& in_order() const { return stages_; }

 private:
  Stopwatch watch_;
  std::vector<std::pair<std::string, double>> stages_;
};

}  // namespace pathmill
