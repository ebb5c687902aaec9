#include "jobs/roads/timed/timed_solver.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "jobs/roads/timed/timed_reach.hpp"
#include "jobs/roads/timed/view_solver.hpp"

namespace pathmill {
namespace {

class TimedSolver final : public StreamingSolver {
 public:
  TimedSolver(const RoadView& view, std::shared_ptr<const TimedView> prepared, const SolveOptions& options)
      : view_(view), prepared_(std::move(prepared)), options_(options) {}

  void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override {
    if (group.queries.empty()) return;
    ViewSolver& solver = solver_for(*view_.roads().spec_of(group.queries.front()));
    std::vector<Answer> answers;
    if (group.queries.front().kind == Kind::reach) {
      TimedReach reach(view_.roads(), solver);
      for (const Query& query : group.queries) {
        reach.solve(query, group.kernel, limits, answers);
        take(answers);
      }
      return;
    }
    for (auto query = group.queries.begin(); query != group.queries.end();) {
      const auto end = std::find_if(query, group.queries.end(), [&](const Query& other) {
        return anchor_of(other) != anchor_of(*query);
      });
      solver.start(*query, static_cast<std::size_t>(end - query));
      for (; query != end; ++query) {
        Allowance allowance(limits);
        solver.solve(*query, allowance, answers.emplace_back(blank_answer(*query, group.kernel)));
        take(answers);
      }
    }
  }

 private:
  // A guest gets a graph with its own edges closed, and searches it under this view's bounds. Only the latest
  // guest is kept.
  ViewSolver& solver_for(const ViewSpec& spec) {
    if (spec.key == view_.spec().key) return own_ ? *own_ : own_.emplace(view_, prepared_, options_);
    if (guest_ && guest_view_.value().spec().key == spec.key) return *guest_;
    guest_.reset();
    const RoadView& guest_view = guest_view_.emplace(view_.roads(), spec);
    auto borrowing = std::make_shared<TimedView>(guest_view.network(), prepared_->graph().topology());
    borrowing->preprocessing = prepared_->preprocessing;
    return guest_.emplace(guest_view, std::move(borrowing), options_);
  }

  const RoadView& view_;
  std::shared_ptr<const TimedView> prepared_;
  SolveOptions options_;
  std::optional<ViewSolver> own_;
  std::optional<RoadView> guest_view_;
  std::optional<ViewSolver> guest_;
};

}  // namespace

std::unique_ptr<Solver> make_timed_solver(const RoadView& view, std::shared_ptr<const TimedView> prepared,
                                          const SolveOptions& options) {
  return std::make_unique<TimedSolver>(view, std::move(prepared), options);
}

}  // namespace pathmill
