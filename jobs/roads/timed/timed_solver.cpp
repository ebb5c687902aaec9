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
    const std::shared_ptr<const ViewSpec> spec = view_.roads().spec_of(group.queries.front());
    if (spec->key != view_.spec().key && spec->avoid.empty() && options_.wants_paths &&
        group.queries.front().kind == Kind::fastest)
      return solve_on_host_first(*spec, group, limits, take);
    ViewSolver& solver = solver_for(*spec);
    if (group.queries.front().kind == Kind::reach) {
      std::vector<Answer> answers;
      TimedReach reach(view_.roads(), solver);
      for (const Query& query : group.queries) {
        reach.solve(query, group.kernel, limits, answers);
        take(answers);
      }
      return;
    }
    solve_each(solver, group.queries, group.kernel, limits, take);
  }

 private:
  static void solve_each(ViewSolver& solver, const std::vector<Query>& queries, Kernel kernel,
                         const Limits& limits, const TakeAnswers& take) {
    std::vector<Answer> answers;
    for (auto query = queries.begin(); query != queries.end();) {
      const auto end = std::find_if(
          query, queries.end(), [&](const Query& other) { return anchor_of(other) != anchor_of(*query); });
      solver.start(*query, static_cast<std::size_t>(end - query));
      for (; query != end; ++query) {
        Allowance allowance(limits);
        solver.solve(*query, allowance, answers.emplace_back(blank_answer(*query, kernel)));
        take(answers);
      }
    }
  }

  // Few routes meet a vehicle's limits. The earliest arrival on this view, which has the quicker search, is
  // the guest's too if it meets none.
  void solve_on_host_first(const ViewSpec& spec, const Group& group, const Limits& limits,
                           const TakeAnswers& take) {
    const EdgeFilter filter(view_.network(), spec);
    std::vector<Answer> answers;
    std::vector<Query> blocked;
    solve_each(solver_for(view_.spec()), group.queries, group.kernel, limits,
               [&](std::vector<Answer>& found) {
                 const auto is_closed = [&](const Step& step) { return filter.closes(step.row); };
                 const bool holds = found[0].status == Status::optimal
                                        ? std::ranges::none_of(found[0].steps, is_closed)
                                        : found[0].reason == Reason::unreachable;
                 if (!holds) blocked.push_back(group.queries[answers.size()]);
                 answers.push_back(std::move(found[0]));
                 found.clear();
               });
    if (!blocked.empty()) {
      solve_each(solver_for(spec), blocked, group.kernel, limits, [&](std::vector<Answer>& found) {
        *std::ranges::find(answers, found[0].query, &Answer::query) = std::move(found[0]);
        found.clear();
      });
    }
    take(answers);
  }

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
