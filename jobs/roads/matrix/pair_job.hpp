// A matrix of which only some pairs are kept: those with a route, within a limit, or the nearest few.
#pragma once

#include "jobs/roads/matrix/gathered_pairs.hpp"
#include "jobs/roads/matrix/matrix_job.hpp"
#include "kernels/roads/matrix/near_pairs.hpp"

namespace pathmill {

// Borrows the matrix, whose cells without a route must hold NaN.
class PairJob {
 public:
  // `limits` are in the network's units.
  PairJob(const MatrixJob& matrix, PairLimits limits);

  // Whether each line that solve() gives is that of a destination, and not of an origin.
  static bool goes_by_destination(const MatrixRequest& request, PairLimits limits) {
    return request.is_by_columns() && limits.nearest == PairLimits{}.nearest;
  }

  struct Search {
    std::unique_ptr<PairLimits> limits;  // those that `near` follows under the profiles
    std::unique_ptr<PairSearch> near;
    std::unique_ptr<RowSearch> whole;
  };
  Search make_search() const;

  // For `count` lines from `first` on. If `stop` is set meanwhile, they must be discarded.
  std::vector<KeptPairs> solve(Search& search, std::size_t first, std::size_t count,
                               const std::atomic<bool>& stop) const;

 private:
  std::vector<KeptPairs> solve_lines(Search& search, std::size_t first, std::size_t count,
                                     const std::atomic<bool>& stop) const;
  KeptPairs near_pairs(PairSearch& search, VertexId root) const;
  KeptPairs thinned_out(MatrixRows& rows, std::size_t row) const;

  const MatrixJob& matrix_;
  PairLimits limits_;  // of one line
  PairLimits limits_in_ticks_;
  bool searches_near_ = false;      // else no limit drops a pair, and whole lines are searched
  std::vector<VertexId> arrivals_;  // no_id for a place that is off the network
  std::optional<DestinationBuckets> buckets_;
  std::unique_ptr<GatheredPairs> gathered_;  // for the nearest few of a matrix that is searched by columns
};

}  // namespace pathmill
