// The graphs that a batch's timed rows are searched on, one for each `avoid` and weighting of the edges.
#pragma once

#include <map>
#include <memory>
#include <span>

#include "jobs/adapter.hpp"
#include "jobs/roads/timed/trip_rules.hpp"
#include "kernels/roads/timed/fastest_routes.hpp"

namespace pathmill {

class TimedView {
 public:
  TimedView(const Network& network, const Topology& topology, const TripTerms& terms);
  TimedView(const TimedView&) = delete;
  TimedView& operator=(const TimedView&) = delete;

  const timed::TimedGraph& graph() const { return graph_; }
  bool is_weighted() const { return is_weighted_; }

  // Setting up a search's scratch memory takes longer than a single row. So the view of a program's small
  // batches keeps one search from each for the next.
  std::unique_ptr<timed::FastestRoutes> lend_search() const;
  void take_back(std::unique_ptr<timed::FastestRoutes> search) const;

  std::shared_ptr<const timed::Preprocessing> preprocessing;
  bool keeps_a_search = false;

 private:
  std::optional<Network> own_;
  timed::TimedGraph graph_;
  bool is_weighted_;
  mutable std::mutex mutex_;
  mutable std::unique_ptr<timed::FastestRoutes> spare_search_;
};

class TimedViews {
 public:
  // Prepares the views that are common in `sample`, which stands for `row_count` rows. Borrows the network
  // and the cache.
  TimedViews(const Network& network, const TermsCache& terms, std::span<const Query> sample,
             std::size_t row_count, const SolveOptions& options, ArrayStore& store);

  const Network& network() const { return network_; }
  const TermsCache& terms() const { return terms_; }
  const TimedView& plain() const { return *shared_.begin()->second; }

  // A view that was not prepared is made anew. It borrows the potentials of one that avoids nothing, if that
  // has the same weights, and else goes without a hierarchy.
  std::shared_ptr<const TimedView> view_for(const TripTerms& terms) const;
  bool has_hierarchy(const TripTerms& terms) const;
  bool lacks_wanted_hierarchy() const { return lacks_wanted_hierarchy_; }

  // By row, for the limit on this column, which is not `time`.
  std::span<const double> values_of(std::string_view column) const;

 private:
  using Name = std::pair<std::string, std::string>;

  const TimedView* lender_for(const TripTerms& terms) const;

  const Network& network_;
  const TermsCache& terms_;
  InstructionSet instructions_;
  Topology topology_;
  std::map<Name, std::shared_ptr<TimedView>> shared_;
  bool lacks_wanted_hierarchy_ = false;
  mutable std::mutex mutex_;
  mutable std::map<std::string, IdVector<RowId, double>, std::less<>> values_;
};

}  // namespace pathmill
