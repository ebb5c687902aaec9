// Finds each origin's nearest destinations by backward searches, which give the origins of a destination.
//
// No origin's list is whole before the last search, so the workers that come first share out the
// destinations, and keep what they find. A search need go no further than the worst of the nearest that any
// origin has so far.
#pragma once

#include <atomic>
#include <cstddef>
#include <cstdint>
#include <functional>
#include <mutex>
#include <span>
#include <vector>

#include "kernels/roads/matrix/matrix_rows.hpp"
#include "kernels/roads/matrix/near_pairs.hpp"

namespace pathmill {

// The pairs of one line of a matrix: in the order of the places, or with a limit on their number the nearest
// first.
struct KeptPairs {
  std::vector<std::uint32_t> columns;
  MatrixRows cells;  // one row, with a cell for each of those
};

// All workers share it.
class GatheredPairs {
 public:
  // Gives at least the pairs of a destination that lie within a time.
  using SearchColumn = std::function<KeptPairs(std::size_t destination, double within)>;

  GatheredPairs(std::span<const VertexId> origins, std::size_t destination_count, PairLimits limits);

  // Returns once all destinations are searched, or with false if `stop` is set.
  [[nodiscard]] bool complete(const SearchColumn& search, const std::atomic<bool>& stop);
  KeptPairs of_origin(std::size_t origin) const;

 private:
  struct Column {
    std::mutex mutex;
    bool is_done = false;
    KeptPairs pairs;
  };
  struct Cell {
    std::uint32_t destination;
    std::uint32_t place;  // among its pairs
  };

  std::span<double> nearest_of(std::size_t origin) {
    return std::span(nearest_).subspan(origin * wanted_, wanted_);
  }
  KeptPairs keep_nearest(const KeptPairs& found);
  void search_once(std::size_t destination, const SearchColumn& search, const std::atomic<bool>& stop);
  void sort_by_origin();

  PairLimits limits_;
  std::size_t origin_count_;
  std::vector<Column> columns_;
  std::size_t stride_;  // scatters the order of the searches, so that every region is served early
  std::atomic<std::size_t> next_ = 0;
  std::atomic<bool> is_complete_ = false;
  std::vector<std::vector<Cell>> by_origin_;

  std::mutex mutex_;             // for the line above and those below
  std::size_t wanted_;           // for each origin; 0 if all destinations are
  std::vector<double> nearest_;  // for each origin, a heap of its least times
  std::atomic<double> radius_;
  std::size_t news_ = 0;  // changes of the heaps that the radius does not know yet
};

}  // namespace pathmill
