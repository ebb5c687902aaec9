// What the cells of a timed row mean beyond its ends and times.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "jobs/roads/view/expression_checker.hpp"
#include "kernels/roads/hierarchy/lagrangian.hpp"

namespace pathmill {

enum class WaitAt : std::uint8_t { anywhere, source, stops };

// Nothing if the cell is none of these.
std::optional<WaitAt> wait_at_of(const Query& query);

// The vertices' column `stop`. Empty if there is none.
std::span<const double> stops_of(const Network& network);

// A row's `avoid` and `minimise`. The sum's term in `time` is the wage, and the rest weighs the edges.
struct TripTerms {
  std::string avoid;
  double cost_factor = 1;  // in the weights, and so of the tolls
  Multiplier wage;
  std::pair<std::string, std::string>
      view;  // the weights as a sum, unless they are the costs; the test, in one spelling

  bool is_weighted() const { return !view.first.empty(); }
  bool is_plain() const { return avoid.empty() && !is_weighted(); }
};

// Reads each text once. Any number of threads may use it. Borrows the network.
class TermsCache {
 public:
  explicit TermsCache(const Network& network) : network_(network), checker_(network) {}

  // For a row without a fault.
  std::shared_ptr<const TripTerms> terms_of(const Query& query) const;
  // What is wrong with the row's `avoid`, `minimise`, limits or `wait_at`, or nothing.
  std::string fault_of(const Query& query) const;

 private:
  const Network& network_;
  ExpressionChecker checker_;
  std::shared_ptr<const TripTerms> plain_ = std::make_shared<TripTerms>();
  mutable std::mutex mutex_;
  mutable std::map<std::pair<std::string, std::string>, std::shared_ptr<const TripTerms>> known_;
};

// The edges and profiles that a row's searches see: its avoided edges are closed, and its weights are the
// costs.
Network view_of(const Network& network, const TripTerms& terms);

// Whether the row needs more than the searches that let it wait anywhere and start at once.
bool has_rules(const Query& query, const TripTerms& terms);

}  // namespace pathmill
