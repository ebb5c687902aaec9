#include "kernels/roads/matrix/near_pairs.hpp"

#include <algorithm>
#include <map>

#include "kernels/base/dijkstra.hpp"
#include "kernels/roads/matrix/climb.hpp"

namespace pathmill {
namespace {

// The best length known for each destination, and the radius beyond which none can be kept any more.
class Candidates {
 public:
  Candidates(std::size_t column_count, std::size_t width, PairLimits limits)
      : limits_(limits), width_(width), place_of_(column_count, absent) {}

  void restart(std::span<const std::uint32_t> own_columns) {
    found_.pairs.clear();
    found_.sums.clear();
    radius_ = limits_.within;
    for (const std::uint32_t column : own_columns) offer(column, {});
    narrow();
  }

  double radius() const { return radius_; }

  // The sums of the pair, zeroed, if this is its best length so far.
  std::span<double> offer(std::uint32_t column, Length length) {
    std::uint32_t& place = place_of_[column];
    if (place == absent) {
      place = static_cast<std::uint32_t>(found_.pairs.size());
      found_.pairs.push_back({Length::infinite(), column, found_.sums.size()});
      found_.sums.resize(found_.sums.size() + width_);
    }
    NearPair& pair = found_.pairs[place];
    if (!(length < pair.length)) return {};
    pair.length = length;
    ++improvements_;
    const std::span<double> sums = std::span(found_.sums).subspan(pair.first_sum, width_);
    std::fill(sums.begin(), sums.end(), 0);
    return sums;
  }

  // Waits for enough news to pay for the selection.
  void narrow() {
    if (found_.pairs.size() < limits_.nearest || 4 * improvements_ < found_.pairs.size()) return;
    improvements_ = 0;
    lengths_.clear();
    for (const NearPair& pair : found_.pairs) lengths_.push_back(pair.length.first);
    const auto last_kept = lengths_.begin() + static_cast<std::ptrdiff_t>(limits_.nearest - 1);
    std::nth_element(lengths_.begin(), last_kept, lengths_.end());
    radius_ = std::min(radius_, *last_kept);
  }

  const NearPairs& finish() {
    for (const NearPair& pair : found_.pairs) place_of_[pair.column] = absent;
    std::sort(found_.pairs.begin(), found_.pairs.end());
    found_.pairs.resize(std::min(found_.pairs.size(), limits_.nearest));
    return found_;
  }

 private:
  static constexpr std::uint32_t absent = ~0U;

  PairLimits limits_;
  std::size_t width_;
  std::vector<std::uint32_t> place_of_;
  NearPairs found_;
  std::vector<double> lengths_;
  std::size_t improvements_ = 0;
  double radius_ = 0;
};

class BucketSearch final : public PairSearch {
 public:
  explicit BucketSearch(const DestinationBuckets& buckets)
      : buckets_(buckets),
        climb_(buckets.exact, buckets.shortcut_sums),
        candidates_(buckets.column_count, buckets.shortcut_sums.column_count(), buckets.limits) {}

  const NearPairs& find(VertexId origin, std::span<const std::uint32_t> own_columns) override {
    candidates_.restart(own_columns);
    climb_.run(origin, true, [this](Rank rank, Length up, std::span<const double> sums_up) {
      if (up.first > candidates_.radius()) return false;
      for (const NearPair& down : buckets_.buckets[buckets_.bucket_of[rank]]) {
        const Length length = up + down.length;
        if (length.first > candidates_.radius()) break;
        const std::span<double> sums = candidates_.offer(down.column, length);
        for (std::size_t sum = 0; sum < sums.size(); ++sum)
          sums[sum] = sums_up[sum] + buckets_.sums[down.first_sum + sum];
      }
      candidates_.narrow();
      return true;
    });
    return candidates_.finish();
  }

 private:
  const DestinationBuckets& buckets_;
  Climb climb_;
  Candidates candidates_;
};

class BallSearch final : public PairSearch {
 public:
  BallSearch(const Topology& topology, const EdgeWeights& weights, Objective objective,
             std::span<const VertexId> destinations, const SummedColumns& summed, PairLimits limits)
      : topology_(topology),
        objective_(objective),
        summed_(summed),
        search_(topology, weights),
        is_destination_(topology.vertex_count()),
        candidates_(destinations.size(), summed.size(), limits) {
    for (std::uint32_t column = 0; column < destinations.size(); ++column) {
      if (destinations[column] == no_id<VertexId>) continue;
      is_destination_[index_of(destinations[column])] = true;
      columns_at_.emplace(destinations[column], column);
    }
  }

  const NearPairs& find(VertexId origin, std::span<const std::uint32_t> own_columns) override {
    candidates_.restart(own_columns);
    search_.reset(topology_.out, objective_);
    search_.add_source(origin);
    while (!search_.is_exhausted() && search_.radius().first <= candidates_.radius()) {
      const VertexId vertex = search_.settle_next();
      if (is_destination_[index_of(vertex)]) offer_columns_at(vertex);
    }
    return candidates_.finish();
  }

 private:
  void offer_columns_at(VertexId vertex) {
    rows_.clear();
    if (!summed_.empty()) search_.trace_back(vertex, rows_);
    for (auto [entry, end] = columns_at_.equal_range(vertex); entry != end; ++entry) {
      const std::span<double> sums = candidates_.offer(entry->second, search_.length(vertex));
      for (std::size_t sum = 0; sum < sums.size(); ++sum) {
        for (const RowId row : rows_) sums[sum] += summed_[sum][row];
      }
    }
    candidates_.narrow();
  }

  const Topology& topology_;
  Objective objective_;
  const SummedColumns& summed_;
  Dijkstra search_;
  std::vector<bool> is_destination_;
  std::multimap<VertexId, std::uint32_t> columns_at_;
  std::vector<RowId> rows_;
  Candidates candidates_;
};

}  // namespace

DestinationBuckets::DestinationBuckets(const ExactHierarchy& hierarchy,
                                       std::span<const VertexId> destinations, const SummedColumns& summed,
                                       PairLimits pair_limits)
    : exact(hierarchy),
      shortcut_sums(hierarchy, summed),
      limits(pair_limits),
      column_count(destinations.size()),
      bucket_of(hierarchy.hierarchy.size(), 0),
      buckets(1) {
  Climb climb(exact, shortcut_sums);
  for (std::uint32_t column = 0; column < destinations.size(); ++column) {
    if (destinations[column] == no_id<VertexId>) continue;
    // Each bucket is a heap with its farthest on top. One who finds it full of nearer ones is beaten by them
    // on every route through this rank.
    climb.run(destinations[column], false, [&](Rank rank, Length length, std::span<const double> sums_down) {
      if (length.first > limits.within) return false;
      if (bucket_of[rank] == 0) {
        bucket_of[rank] = static_cast<std::uint32_t>(buckets.size());
        buckets.emplace_back();
      }
      std::vector<NearPair>& bucket = buckets[bucket_of[rank]];
      NearPair pair{length, column, sums.size()};
      if (bucket.size() == limits.nearest) {
        if (bucket.front() < pair) return false;
        pair.first_sum = bucket.front().first_sum;
        std::pop_heap(bucket.begin(), bucket.end());
        bucket.pop_back();
      } else {
        sums.resize(sums.size() + sums_down.size());
      }
      std::copy(sums_down.begin(), sums_down.end(), sums.data() + pair.first_sum);
      bucket.push_back(pair);
      std::push_heap(bucket.begin(), bucket.end());
      return true;
    });
  }
  parallel_for(buckets.size(),
               [&](std::size_t index) { std::sort(buckets[index].begin(), buckets[index].end()); });
}

std::unique_ptr<PairSearch> make_bucket_search(const DestinationBuckets& buckets) {
  return std::make_unique<BucketSearch>(buckets);
}

std::unique_ptr<PairSearch> make_ball_search(const Topology& topology, const EdgeWeights& weights,
                                             Objective objective, std::span<const VertexId> destinations,
                                             const SummedColumns& summed, PairLimits limits) {
  return std::make_unique<BallSearch>(topology, weights, objective, destinations, summed, limits);
}

}  // namespace pathmill
