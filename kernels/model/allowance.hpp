// How a search keeps to --effort and --memory, and learns that it must stop.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <limits>

namespace pathmill {

// What one query may use.
struct Limits {
  std::uint64_t effort = std::numeric_limits<std::uint64_t>::max();  // operations
  std::size_t memory = std::numeric_limits<std::size_t>::max();      // bytes that grow with the search
  const std::atomic<bool>* stop = nullptr;                           // set when the run must end
  // False if the query will be tried again with more memory. A search must then give up when it is
  // short of memory, and not change its method, or its answer would depend on the number of threads.
  bool is_last_try = true;
};

enum class Halt : std::uint8_t { none, effort, memory, stopped };

// Meters one query against its limits. Once a call has returned false, halt() says why.
class Allowance {
 public:
  explicit Allowance(const Limits& limits = {}) : limits_(limits) {}

  [[nodiscard]] bool spend(std::uint64_t operations = 1) {
    spent_ += operations;
    if (spent_ > limits_.effort) return refuse(Halt::effort);
    if (limits_.stop != nullptr && limits_.stop->load(std::memory_order_relaxed))
      return refuse(Halt::stopped);
    return halt_ == Halt::none;
  }

  // Ask with the search's total size, counted from this query's own needs and before allocating.
  [[nodiscard]] bool may_hold(std::size_t bytes) { return bytes <= limits_.memory || refuse(Halt::memory); }

  // For a search that knows that no effort would be enough.
  void give_up() { refuse(Halt::effort); }

  Halt halt() const { return halt_; }
  bool is_halted() const { return halt_ != Halt::none; }
  std::uint64_t spent() const { return spent_; }
  const Limits& limits() const { return limits_; }

 private:
  bool refuse(Halt why) {
    if (halt_ == Halt::none) halt_ = why;
    return false;
  }

  Limits limits_;
  std::uint64_t spent_ = 0;
  Halt halt_ = Halt::none;
};

}  // namespace pathmill
