// Returns, for an origin, the destinations within a limit or the nearest few, with their exact lengths in
// ticks.
//
// With a hierarchy, each destination leaves its length in a bucket at each of its ancestors, unless that is
// over the limit or enough others are nearer there. An origin climbs, and reads each bucket only as far as it
// can still matter. So the work follows the pairs that are kept. Without one, Dijkstra's search stops at the
// same radius.
//
// Sources: Knopp, Sanders, Schultes, Schulz and Wagner, "Computing Many-to-Many Shortest Paths Using Highway
// Hierarchies"; Delling and Werneck, "Customizable Point-of-Interest Queries in Road Networks".
#pragma once

#include <limits>
#include <memory>
#include <span>
#include <vector>

#include "kernels/roads/matrix/shortcut_sums.hpp"

namespace pathmill {

// Both look at the objective alone. Among equals, the earlier column is the nearer.
struct PairLimits {
  double within = std::numeric_limits<double>::infinity();
  std::size_t nearest = std::numeric_limits<std::size_t>::max();
};

struct NearPair {
  Length length;
  std::uint32_t column;
  std::size_t first_sum;

  bool operator<(const NearPair& other) const {
    return length.first < other.length.first || (length.first == other.length.first && column < other.column);
  }
};

struct NearPairs {
  std::vector<NearPair> pairs;  // the nearest first
  std::vector<double> sums;
};

class PairSearch {
 public:
  virtual ~PairSearch() = default;
  // `own_columns` are the destinations at the origin itself, which count as reached without a step.
  virtual const NearPairs& find(VertexId origin, std::span<const std::uint32_t> own_columns) = 0;
};

// All workers share it. A destination that is no_id is never found.
struct DestinationBuckets {
  DestinationBuckets(const ExactHierarchy& hierarchy, std::span<const VertexId> destinations,
                     const SummedColumns& summed, PairLimits pair_limits);

  ExactHierarchy exact;
  ShortcutSums shortcut_sums;
  PairLimits limits;
  std::size_t column_count;
  IdVector<Rank, std::uint32_t> bucket_of;     // bucket 0 is empty
  std::vector<std::vector<NearPair>> buckets;  // the nearest first
  std::vector<double> sums;
};

// These borrow their arguments.
std::unique_ptr<PairSearch> make_bucket_search(const DestinationBuckets& buckets);
std::unique_ptr<PairSearch> make_ball_search(const Topology& topology, const EdgeWeights& weights,
                                             Objective objective, std::span<const VertexId> destinations,
                                             const SummedColumns& summed, PairLimits limits);

}  // namespace pathmill
