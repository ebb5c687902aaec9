// Says which view of the roads a row asks for: which edges it may not use, and what it minimises.
//
// This is the one place that reads `avoid` and `minimise`. Whatever else closes edges for a row belongs in
// ViewSpec and EdgeFilter too, and then reaches every kind of query, matrices and flows.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "kernels/model/expression/bound.hpp"
#include "kernels/model/query.hpp"
#include "kernels/roads/turns/split_junctions.hpp"

namespace pathmill {

// Rows with equal keys share a view. Expressions that differ only in their spelling give equal keys.
struct ViewKey {
  std::string weights;  // empty if the edges keep their costs
  std::string filter;   // empty if no edge is closed

  auto operator<=>(const ViewKey&) const = default;  // NOLINT(modernize-use-nullptr): no pointer here
};

struct ViewSpec {
  ViewKey key;
  std::string avoid;       // a test; the edges that pass it are closed
  std::string weights;     // a sum that takes the place of each edge's cost, unless it is empty
  double toll_factor = 1;  // the factor of `cost` in that sum, which also applies to tolls by the time of day
  // Under the clock, the term in `time` prices the whole trip with its waits, and is no part of `weights`.
  double value_of_time = 0;

  bool is_reweighted() const { return !key.weights.empty(); }
  bool is_filtered() const { return !key.filter.empty(); }
  bool is_plain() const { return !is_reweighted() && !is_filtered(); }
  ViewSpec without_filter() const { return {{key.weights, ""}, "", weights, toll_factor, value_of_time}; }
};

// Either text may be empty. Throws ExpressionError.
ViewSpec view_spec(std::string_view avoid, std::string_view minimise, Clock clock);

// The spec of each row, which parses each text once. Any number of threads may use it.
class ViewSpecs {
 public:
  explicit ViewSpecs(Clock clock) : clock_(clock) {}

  // Whether the row has none of the cells that make a view. This is much quicker than of().
  static bool has_no_view(const Query& query) {
    return !query.fields.has(Field::avoid) && !query.fields.has(Field::minimise);
  }
  // For a row whose expressions are sound.
  std::shared_ptr<const ViewSpec> of(const Query& query) const;

 private:
  Clock clock_;
  std::shared_ptr<const ViewSpec> plain_ = std::make_shared<ViewSpec>();
  mutable std::mutex mutex_;
  mutable std::map<std::pair<std::string, std::string>, std::shared_ptr<const ViewSpec>> known_;
};

// Tells which rows of a network a view closes. Making one takes no pass over the edges, so a search can test
// just the edges that it meets. A turn is never closed. Borrows the network.
class EdgeFilter {
 public:
  // Throws ExpressionError.
  EdgeFilter(const Network& network, const ViewSpec& spec);

  bool closes(RowId row) const {
    return avoid_ && !network_.is_turn(row) && avoid_->passes(network_.road_of(row));
  }
  // Estimated from a sample of the rows.
  double closed_share() const;

 private:
  const Network& network_;
  std::optional<BoundTest> avoid_;
};

}  // namespace pathmill
