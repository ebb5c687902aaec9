// Answers the rows that want only the totals of a best route, by sweeping many at once.
//
// A sweep is cheapest for about a million pairs, and the engine deals out far smaller groups. So the first
// group to ask sweeps all rows like its own in a long stretch of the batch, and later groups look theirs up.
// A pair's result does not depend on which others were swept with it.
#pragma once

#include <deque>
#include <memory>
#include <mutex>
#include <optional>
#include <span>

#include "jobs/adapter.hpp"
#include "jobs/roads/routes/route_answers.hpp"
#include "kernels/roads/matrix/pair_sweep.hpp"

namespace pathmill {

// All workers of one view share it.
class SweptPairs {
 public:
  // Borrows the structures, which need be complete only when it is asked.
  SweptPairs(const RouteStructures& structures, const SolveOptions& options)
      : structures_(structures), batch_(options.batch), instructions_(options.instructions) {}

  // For a group of one kind on one view. False if the limits leave no room for a sweep.
  bool solve(std::span<const Query> queries, const Limits& limits, const RouteAnswers& writer,
             const TakeAnswers& take);

 private:
  struct Stretch {
    Kind kind;
    Buffer<QueryId> rows;  // rising
    Buffer<RouteSummary> summaries;
  };

  std::shared_ptr<const Stretch> stretch_for(std::span<const Query> queries, std::size_t most_rows,
                                             const Limits& limits);
  void add_later_rows(std::span<const Query> queries, std::size_t most_rows, Buffer<QueryId>& rows,
                      Buffer<Ends>& pairs) const;
  Ends ends_of(VertexId source, VertexId target) const {
    return {source, source == target ? target : structures_.topology.arrival(target)};
  }

  const RouteStructures& structures_;
  const QueryTable* batch_;
  InstructionSet instructions_;
  std::mutex mutex_;
  std::array<std::optional<PairSweep>, 2> sweeps_;     // by objective
  std::deque<std::shared_ptr<const Stretch>> recent_;  // the newest first
};

}  // namespace pathmill
