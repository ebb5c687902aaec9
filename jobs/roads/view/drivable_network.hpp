// The first step of a road view: the network on which the kernels keep the turn rules, and on which trips can
// start and end along edges. All views of a batch share it, with its topology and its vertex order.
#pragma once

#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <span>
#include <string>
#include <string_view>

#include "jobs/roads/view/view_spec.hpp"
#include "kernels/model/support/array_store.hpp"
#include "kernels/roads/turns/split_junctions.hpp"

namespace pathmill {
namespace timed {
class LooseUTurns;
}

// It is the user's own network, unless turns or points along edges need a split one. Sources and targets have
// the same ids in both. The const members may run concurrently.
class DrivableNetwork {
 public:
  // Borrows `plain` and the points.
  DrivableNetwork(const Network& plain, const MidEdgeEnds& ends, Clock clock,
                  UTurnScope scope = UTurnScope::near_rules);
  DrivableNetwork(const DrivableNetwork&) = delete;
  DrivableNetwork& operator=(const DrivableNetwork&) = delete;

  // With the edges closed that the network's usual vehicle may never use. An index is made for this one.
  const Network& network() const {
    return for_usual_vehicle_ ? *for_usual_vehicle_ : split_ ? split_->network : plain_;
  }
  // Under the clock it may be made only now, since few batches need it.
  const Network& with_all_edges() const;
  const ViewSpecs& specs() const { return specs_; }
  const SplitNetwork* split() const { return split_.get(); }
  std::span<const EdgePoint> points() const { return points_; }  // those that are vertices of network()
  std::shared_ptr<const ViewSpec> spec_of(const Query& query) const { return specs_.of(query); }

  // The store for the structures of network(). Unless there are points, which make them useless to any other
  // batch, they are found in and added to `plain_store` under names of their own.
  ArrayStore& store_within(ArrayStore& plain_store);

  // A value for each row of network(), from one for each of the user's.
  IdVector<RowId, double> column_of(std::span<const double> of_roads) const;
  // What each row of network() adds to a Limit::column. It is worked out once.
  std::span<const double> values_of(std::string_view column) const;
  // For each of the user's edges, the rows of the split network that drive along it.
  const Buckets& rows_by_road() const;
  // For a network that is split near rules and follows the clock. Null if U-turns are free anyway.
  const timed::LooseUTurns* loose_u_turns() const;

 private:
  const Network& plain_;
  ViewSpecs specs_;
  // Empty, unless `split_` itself has the usual vehicle's edges closed. Then it makes one that has not.
  std::function<std::shared_ptr<const SplitNetwork>()> split_again_;
  mutable std::once_flag has_split_again_;
  mutable std::shared_ptr<const SplitNetwork> open_split_;
  std::shared_ptr<const SplitNetwork> split_;  // null if the plain network serves
  std::string prefix_;                         // empty if the structures are not kept
  ArrayStore store_;
  std::span<const EdgePoint> points_;
  std::shared_ptr<const Network> for_usual_vehicle_;  // null if it needs no copy
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const Buckets> rows_by_road_;
  mutable std::shared_ptr<const timed::LooseUTurns> loose_u_turns_;
  mutable std::map<std::string, IdVector<RowId, double>, std::less<>> values_;
};

// For the trips from sources[i] to targets[i], and for those from every origin to every destination.
MidEdgeEnds ends_of_trips(const Network& network, std::span<const EdgePoint> points,
                          std::span<const VertexId> sources, std::span<const VertexId> targets);
MidEdgeEnds ends_of_matrix(const Network& network, std::span<const EdgePoint> points,
                           std::span<const VertexId> origins, std::span<const VertexId> destinations);

}  // namespace pathmill
