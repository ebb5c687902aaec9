#pragma once

#include <memory>
#include <span>
#include <string>

#include "kernels/model/support/array_store.hpp"
#include "kernels/roads/turns/split_junctions.hpp"

namespace pathmill {

// The network that the road kernels search: the user's own, unless turns or points along edges need another.
// Sources and targets have the same ids in both.
class DrivableNetwork {
 public:
  // Borrows `plain`.
  DrivableNetwork(const Network& plain, const MidEdgeEnds& ends, Clock clock);
  DrivableNetwork(const DrivableNetwork&) = delete;
  DrivableNetwork& operator=(const DrivableNetwork&) = delete;

  const Network& network() const { return split_ ? split_->network : plain_; }
  const SplitNetwork* split() const { return split_.get(); }

  // The store for the structures of network(). Unless there are points, which make them useless to any other
  // batch, they are found in and added to `plain_store` under names of their own.
  ArrayStore& store_within(ArrayStore& plain_store);

  // A value for each row of network(), from one for each of the user's.
  IdVector<RowId, double> column_of(std::span<const double> of_roads) const;

 private:
  const Network& plain_;
  std::shared_ptr<const SplitNetwork> split_;  // null if the plain network serves
  std::string prefix_;                         // empty if the structures are not kept
  ArrayStore store_;
};

// For the trips from sources[i] to targets[i], and for those from every origin to every destination.
MidEdgeEnds ends_of_trips(const Network& network, std::span<const EdgePoint> points,
                          std::span<const VertexId> sources, std::span<const VertexId> targets);
MidEdgeEnds ends_of_matrix(const Network& network, std::span<const EdgePoint> points,
                           std::span<const VertexId> origins, std::span<const VertexId> destinations);

}  // namespace pathmill
