// Decides whether a batch pays for the hierarchy, and which of its queries should share a search.
// It estimates from counts and short probes, never from clocks, so that the plan is the same in every run.
#pragma once

#include <map>
#include <span>
#include <vector>

#include "jobs/adapter.hpp"
#include "jobs/roads/routes/route_structures.hpp"

namespace pathmill {

class RouteSurvey {
 public:
  explicit RouteSurvey(bool has_index) : has_index_(has_index) {}

  void add(std::span<const Query> block, const RouteStructures& plain);
  // With `has_order` the vertex order is at hand, and only its customisations must pay.
  RouteNeeds needs(const RouteStructures& plain, bool has_order) const;
  bool is_sure_to_serve(Kind kind, const RouteStructures& plain) const;  // with a hierarchy
  std::vector<ColumnNames> column_sets() const;

 private:
  struct LimitWork {
    double work = 0;
    bool is_core_forced = false;
  };

  double add_resource_cores(double vertex_count, RouteNeeds& needs) const;

  bool has_index_;
  RouteNeeds asked_;  // by a forced kernel, or by any query if an index is at hand
  // Estimated microseconds without a hierarchy.
  double cheapest_work_ = 0;
  double fastest_work_ = 0;
  double budget_work_ = 0;
  std::map<ColumnNames, LimitWork> limit_work_;
};

// With `may_sweep` the rows need no paths.
std::vector<Group> plan_routes(std::span<const Query> block, const RouteStructures& structures,
                               bool may_sweep = false);

// Whether the queries of a group share their target, and not their source.
bool is_rooted_at_target(std::span<const Query> queries);

inline Objective objective_of(Kind kind) {
  return kind == Kind::shortest ? Objective::cost : Objective::time;
}
inline bool weighs_both(Kind kind) { return kind == Kind::budget || kind == Kind::front; }
// Whether a row limits more than the time, and so needs the LimitSolver.
bool has_column_limits(const Query& query);

}  // namespace pathmill
