// Answers the timed queries of one view: first as if they could wait anywhere and had no limits, and then
// under their rules.
#pragma once

#include <map>

#include "jobs/roads/timed/timed_view.hpp"
#include "jobs/roads/timed/trip_rules.hpp"
#include "kernels/roads/timed/rule_search.hpp"
#include "kernels/roads/timed/two_step.hpp"

namespace pathmill {

class ViewSolver {
 public:
  ViewSolver(const RoadView& roads, std::shared_ptr<const TimedView> view, const SolveOptions& options);
  ViewSolver(const ViewSolver&) = delete;
  ViewSolver& operator=(const ViewSolver&) = delete;
  ~ViewSolver() { view_->take_back(std::move(fastest_)); }

  const timed::TimedGraph& graph() const { return graph_; }

  // For `count` queries with the anchor of `first`.
  void start(const Query& first, std::size_t count);
  void solve(const Query& query, Allowance& allowance, Answer& answer);

 private:
  // A cheapest schedule also answers every earlier deadline that it meets.
  struct Proved {
    Instant deadline;
    timed::Schedule schedule;
  };
  // The query in hand.
  struct Case {
    const Query& query;
    Allowance& allowance;
    Answer& answer;
    timed::Rules rules;
    timed::Trip trip;                         // with those rules, if it has any
    std::optional<timed::Outcome> relaxed{};  // the fastest route without them, once it is needed
    // No best schedule needs one, but it may tie with one, or the search may have been halted.
    bool has_free_u_turn = false;
  };

  timed::Rules rules_of(const Query& query) const;
  const timed::Outcome& relaxed_fastest(Case& one);
  timed::Outcome fastest(Case& one, bool keeps_limits);
  void solve_by_kind(Case& one);
  void solve_fastest(Case& one);
  void solve_window(Case& one);
  timed::Outcome by_two_step(Case& one, const timed::Trip& trip);
  timed::Outcome relaxed_window(Case& one, const timed::Trip& trip);
  void solve_latest(Case& one);
  timed::Outcome relaxed_latest(Case& one);
  void report_none(Case& one);
  void report(const timed::Outcome& outcome, Case& one) const;
  timed::WindowSearch& window_search();
  timed::RuleSearch& rule_search();

  const DrivableNetwork& roads_;
  const Network& tolled_;  // has the view's profiles, with tolls that are not weighted
  std::shared_ptr<const TimedView> view_;
  const timed::TimedGraph& graph_;
  SolveOptions options_;
  const timed::LooseUTurns* u_turns_;
  std::optional<timed::Traffic> traffic_;
  std::optional<timed::Traffic> departure_traffic_;  // from the departure that `latest` found
  std::unique_ptr<timed::FastestRoutes> fastest_;
  std::optional<timed::LatestRoutes> latest_;
  std::optional<timed::WindowSearch> window_search_;
  std::optional<timed::RuleSearch> rule_search_;
  std::optional<timed::TwoStep> two_step_;
  std::multimap<std::pair<VertexId, double>, Proved>
      proved_;  // by target and value of time, since the last start
};

}  // namespace pathmill
