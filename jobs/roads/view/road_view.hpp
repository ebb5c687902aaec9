// The roads as one row, or one matrix, sees them. A view is made in three steps:
//
//   split     DrivableNetwork makes vertices of the turn rules, and of points along edges
//   filter    the edges that the row may not use are closed: for good, or at the hours of a closure
//   reweight  the sum that it minimises takes the place of the cost
//
// So the kernels know none of these features. Their results are mapped back the other way: restore_cost()
// gives them their real cost, and split_answers.hpp the user's own edges and vertices.
#pragma once

#include <optional>
#include <string>

#include "jobs/roads/view/drivable_network.hpp"
#include "kernels/base/tick_scale.hpp"
#include "kernels/roads/matrix/matrix_rows.hpp"

namespace pathmill {

// A copy of `network`, filtered and reweighted.
Network view_of(const Network& network, const ViewSpec& spec);

class RoadView {
 public:
  // Borrows `roads`. A plain view copies nothing.
  RoadView(const DrivableNetwork& roads, ViewSpec spec);
  RoadView(const RoadView&) = delete;
  RoadView& operator=(const RoadView&) = delete;

  const DrivableNetwork& roads() const { return roads_; }
  // A network with the view's profiles, whose tolls are not weighted.
  const Network& with_plain_tolls() const {
    return with_plain_tolls_ ? *with_plain_tolls_ : spec_.calendar ? network() : roads_.network();
  }
  const ViewSpec& spec() const { return spec_; }
  const Network& network() const { return own_ ? *own_ : roads_.network(); }

  // The store for the structures of network(). A plain view uses that of the roads. Any other has its own,
  // which starts with the arrays of the roads that do not depend on the weights.
  ArrayStore& store_within(ArrayStore& roads_store);

  // For an answer on base weights whose cost is the sum that was minimised. Moves that to the objective, and
  // adds up the real cost along the steps, which a reweighted view therefore needs.
  void restore_cost(Answer& answer) const;

 private:
  const DrivableNetwork& roads_;
  ViewSpec spec_;
  std::optional<Network> own_;
  std::optional<Network> with_plain_tolls_;
  std::optional<TickScale> cost_scale_;  // of the real costs, if the view is reweighted
  ArrayStore store_;
};

// Copies the arrays that do not depend on the weights, unless `to` has them already.
void share_shape(const ArrayStore& from, ArrayStore& to);

// The options of a matrix that make its view: --avoid, --minimise, the vehicle's size, and its dates.
struct MatrixViewOptions {
  std::string avoid = {};
  std::string sum = {};  // to minimise; empty for the plain cost or time

  Fields vehicle = {};
  std::optional<DaysInView> days = {};  // if it has times, and the network has closures by time

  bool empty() const { return avoid.empty() && sum.empty() && vehicle.given() == 0; }
  // Why they cannot be used on a network, as in "--avoid 'x > 1': ...". Empty if they can.
  std::string fault_on(const Network& network) const;
  ViewSpec spec(const DrivableNetwork& roads) const {
    return roads.specs().with_vehicle(view_spec(avoid, sum, Clock::ignored), vehicle, days);
  }

  // With a sum to minimise, the kernels take that for the cost and add up the real cost as a last column.
  // restore_cost() then swaps those two layers, so that the last holds the objective.
  void add_cost_column(const DrivableNetwork& roads, SummedColumns& summed) const;
  void restore_cost(MatrixRows& rows) const;
};

}  // namespace pathmill
