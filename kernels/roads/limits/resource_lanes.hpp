// The eight lanes of a ResourceCore: one for each resource, and Lagrangian weights in those that are left.
//
// The least weight of a route is concave in the multipliers. So any mix of lanes that does not exceed a
// query's own multipliers bounds its weights from below, and does that far better than the resources' lanes
// alone.
#pragma once

#include <array>

#include "kernels/base/resources.hpp"
#include "kernels/roads/hierarchy/lanes.hpp"
#include "kernels/roads/hierarchy/subpaths.hpp"

namespace pathmill {

struct ResourceLanes {
  std::array<Resources, lane_count> multipliers;  // beyond the resources' own lanes, that of the cost is 1
  std::array<LaneScale, lane_count> scales;
};

// Rounds the weights of a subpath down to the steps of each lane.
class ResourceWeigher {
 public:
  // `weights` has `stride` values for each subpath, and must outlive this.
  ResourceWeigher(const ResourceLanes& lanes, const double* weights, std::size_t stride)
      : weights_(weights), stride_(stride), width_(lanes.multipliers[0].size()) {
    for (std::size_t lane = 0; lane < lane_count; ++lane) {
      for (std::size_t resource = 0; resource < width_; ++resource)
        steps_[resource][lane] = lanes.multipliers[lane][resource] * lanes.scales[lane].steps_per_unit;
    }
  }

  [[gnu::always_inline]] void weigh(Subpath subpath, Lanes& lanes) const {
    const double* const weights = weights_ + index_of(subpath) * stride_;
    std::array<double, lane_count> sums{};
    for (std::size_t resource = 0; resource < width_; ++resource) {
#pragma GCC unroll 8
      for (std::size_t lane = 0; lane < lane_count; ++lane)
        sums[lane] += steps_[resource][lane] * weights[resource];
    }
#pragma GCC unroll 8
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      lanes.values[lane] =
          static_cast<std::uint32_t>(static_cast<std::int32_t>(std::min<double>(Lanes::far, sums[lane])));
  }

 private:
  const double* weights_;
  std::size_t stride_;
  std::size_t width_;
  std::array<std::array<double, lane_count>, lane_count> steps_{};  // by resource, and then by lane
};

}  // namespace pathmill
