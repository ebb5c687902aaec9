// Lets the threads of one run report to one observer, and keeps their warnings for the result's file.
#pragma once

#include <atomic>
#include <mutex>

#include "pipeline/engine/observer.hpp"

namespace pathmill {

class SharedObserver final : public Observer {
 public:
  explicit SharedObserver(Observer& observer) : observer_(observer) {}

  std::vector<std::string> warnings() {
    const std::lock_guard lock(mutex_);
    return warnings_;
  }
  // After a deadline the run must go on to publish, however long its searches take to stop.
  void ignore_late_stops() { ignores_late_stops_ = true; }

  void note(std::string_view line) override {
    tell([&] { observer_.note(line); });
  }
  void warn(std::string_view line) override {
    tell([&] { observer_.warn(warnings_.emplace_back(line)); });
  }
  void start_solving(std::string_view units, std::uint64_t resumed) override {
    tell([&] { observer_.start_solving(units, resumed); });
  }
  void progress(std::uint64_t done, std::uint64_t total) override {
    tell([&] { observer_.progress(done, total); });
  }
  void iteration(std::uint64_t number, double gap) override {
    tell([&] { observer_.iteration(number, gap); });
  }
  void end_solving() override {
    tell([&] { observer_.end_solving(); });
  }
  void stop_is_late(const std::exception_ptr& failure) override {
    if (!ignores_late_stops_) tell([&] { observer_.stop_is_late(failure); });
  }

 private:
  void tell(const auto& call) {
    const std::lock_guard lock(mutex_);
    call();
  }

  Observer& observer_;
  std::mutex mutex_;
  std::vector<std::string> warnings_;
  std::atomic<bool> ignores_late_stops_ = false;
};

}  // namespace pathmill
