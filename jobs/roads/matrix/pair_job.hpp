// A matrix of which only some pairs are kept: those with a route, within a limit, or the nearest few.
#pragma once

#include "jobs/roads/matrix/matrix_job.hpp"
#include "kernels/roads/matrix/near_pairs.hpp"

namespace pathmill {

// One origin's pairs: in the order of the columns, or with a limit on their number the nearest first.
struct KeptPairs {
  std::vector<std::uint32_t> columns;
  MatrixRows cells;  // one row, with a cell for each of those
};

// Borrows the matrix, whose cells without a route must hold NaN. Under profiles whole rows are computed and
// then thinned out.
class PairJob {
 public:
  // `limits` are in the network's units.
  PairJob(const MatrixJob& matrix, PairLimits limits);

  struct Search {
    std::unique_ptr<PairSearch> near;
    std::unique_ptr<RowSearch> whole;
  };
  Search make_search() const;

  // For `count` origins from `first` on. If `stop` is set meanwhile, they must be discarded.
  std::vector<KeptPairs> solve(Search& search, std::size_t first, std::size_t count,
                               const std::atomic<bool>& stop) const;

 private:
  bool searches_near() const;
  KeptPairs near_pairs(PairSearch& search, VertexId origin) const;
  KeptPairs thinned_out(MatrixRows& rows, std::size_t row) const;

  const MatrixJob& matrix_;
  PairLimits limits_;
  PairLimits limits_in_ticks_;
  std::vector<VertexId> arrivals_;  // no_id for a place that is off the network
  std::optional<DestinationBuckets> buckets_;
};

}  // namespace pathmill
