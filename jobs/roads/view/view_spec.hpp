// Says which view of the roads a row asks for: which edges it may not use, and what it minimises.
//
// This is the one place that reads `avoid`, `minimise`, the vehicle's size and the row's date. Whatever else
// closes edges for a row belongs in ViewSpec and EdgeFilter too, and then reaches every kind of query,
// matrices and flows.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>
#include <tuple>
#include <utility>

#include "jobs/roads/view/closure_calendar.hpp"
#include "jobs/roads/view/vehicle_class.hpp"
#include "kernels/model/expression/bound.hpp"
#include "kernels/model/query.hpp"
#include "kernels/roads/turns/split_junctions.hpp"

namespace pathmill {

// Rows with equal keys share a view. Expressions that differ only in their spelling give equal keys.
struct ViewKey {
  std::string weights;  // empty if the edges keep their costs
  std::string filter;   // empty if it closes no more edges than the view that it starts from
  // It starts from all edges, and not from those of the network's usual vehicle, which is too large for some.
  bool has_all_edges = false;
  std::string calendar = {};  // empty if no closure falls on the row's days

  ViewKey without_filter() const { return {weights, "", has_all_edges, calendar}; }

  auto operator<=>(const ViewKey&) const = default;  // NOLINT(modernize-use-nullptr): no pointer here
};

struct ViewSpec {
  ViewKey key;
  std::string avoid;       // a test; the edges that pass it are closed
  std::string weights;     // a sum that takes the place of each edge's cost, unless it is empty
  double toll_factor = 1;  // the factor of `cost` in that sum, which also applies to tolls by the time of day
  // Under the clock, the term in `time` prices the whole trip with its waits, and is no part of `weights`.
  double value_of_time = 0;

  std::shared_ptr<const VehicleClass> vehicle = {};      // null if nothing is closed to it
  std::shared_ptr<const ClosureCalendar> calendar = {};  // null unless the key names one

  bool is_reweighted() const { return !key.weights.empty(); }
  bool is_filtered() const { return !key.filter.empty(); }
  bool is_plain() const { return key == ViewKey{}; }
  ViewSpec without_filter() const {
    return {key.without_filter(), "", weights, toll_factor, value_of_time, {}, calendar};
  }
};

// For the network's usual vehicle, at no time. Either text may be empty. Throws ExpressionError.
ViewSpec view_spec(std::string_view avoid, std::string_view minimise, Clock clock);

// The spec of each row, which parses each text once. Any number of threads may use it.
class ViewSpecs {
 public:
  // Borrows the user's network.
  ViewSpecs(const Network& plain, Clock clock);

  // Whether the row has none of the cells that make a view. This is much quicker than of().
  bool has_no_view(const Query& query) const {
    return (query.fields.given() & (set_of(Field::avoid, Field::minimise) | vehicle_fields)) == 0 &&
           !has_calendar_;
  }
  // For a row whose expressions are sound.
  std::shared_ptr<const ViewSpec> of(const Query& query) const;
  // Adds a vehicle, and perhaps the closures of some days, to what view_spec() gave.
  ViewSpec with_vehicle(ViewSpec spec, const Fields& fields, const std::optional<DaysInView>& days) const;
  const ViewSpec& plain() const { return *plain_; }

 private:
  // Whether they have a date, its origin, their first, their end and their direction.
  using Days = std::tuple<bool, double, double, double, bool>;
  using Cells = std::tuple<std::string, std::string, VehicleSize, Days>;

  const Network& network_;
  Clock clock_;
  bool has_calendar_;
  std::shared_ptr<const VehicleClass> usual_vehicle_;  // null without rules
  std::shared_ptr<const ViewSpec> plain_;
  mutable std::mutex mutex_;
  mutable std::map<Cells, std::shared_ptr<const ViewSpec>> known_;
};

// Tells which rows of a network a view closes. Making one takes no pass over the edges, so a search can test
// just the edges that it meets. A turn is never closed. Borrows the network.
class EdgeFilter {
 public:
  // Throws ExpressionError.
  EdgeFilter(const Network& network, const ViewSpec& spec);

  bool closes(RowId row) const {
    return (avoid_ && !network_.is_turn(row) && avoid_->passes(network_.road_of(row))) ||
           (vehicle_ && vehicle_->may_never_use(network_, row));
  }
  // Estimated from a sample of the rows.
  double closed_share() const;

 private:
  const Network& network_;
  std::optional<BoundTest> avoid_;
  std::shared_ptr<const VehicleClass> vehicle_;
};

}  // namespace pathmill
