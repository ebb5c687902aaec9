// Says why a row's `avoid`, `minimise` or limits cannot be used on a network, as when they name an unknown
// column or are negative on some edge. Edges that are closed or avoided may hold anything.
#pragma once

#include <functional>
#include <map>
#include <mutex>
#include <string>
#include <string_view>
#include <utility>

#include "jobs/roads/view/edge_values.hpp"

namespace pathmill {

// Remembers each verdict that took a pass over the edges. Any number of threads may use it.
class ExpressionChecker {
 public:
  explicit ExpressionChecker(const Network& network)
      : network_([&]() -> const Network& { return network; }) {}
  // It asks for the network only when a row has something to check.
  explicit ExpressionChecker(std::function<const Network&()> network) : network_(std::move(network)) {}

  // Empty if nothing is wrong. Else it names the column and the cause, for Adapter::explain.
  std::string fault(const Query& query) const;

  // Each of these looks at one thing, for a row whose `avoid` is sound.
  std::string fault_of_avoid(std::string_view avoid) const;
  std::string fault_of_sum(std::string_view minimise, std::string_view avoid) const;
  std::string fault_of_limit(std::string_view column, std::string_view avoid) const;

  // For a sum without a fault.
  bool is_whole_on_every_edge(std::string_view minimise) const;

 private:
  struct ColumnRange {
    bool has_negative = false;
    double size = 0;  // the sum of the finite values without their signs
  };

  std::string remembered(std::string key, const std::function<std::string()>& find) const;
  ColumnRange range_of(const std::string& column) const;
  std::string first_negative(const IdVector<RowId, double>& values, std::string_view avoid) const;

  std::function<const Network&()> network_;
  mutable std::mutex mutex_;
  mutable std::map<std::string, std::string> verdicts_;
  mutable std::map<std::string, ColumnRange> ranges_;
};

}  // namespace pathmill
