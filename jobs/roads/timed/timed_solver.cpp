#include "jobs/roads/timed/timed_solver.hpp"

#include <algorithm>

#include "jobs/roads/timed/view_solver.hpp"

namespace pathmill {
namespace {

class TimedSolver final : public StreamingSolver {
 public:
  TimedSolver(const TimedViews& views, const SolveOptions& options) : views_(views), options_(options) {}

  void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override {
    if (group.queries.empty()) return;
    ViewSolver& solver = solver_for(*views_.terms().terms_of(group.queries.front()));
    std::vector<Answer> answers;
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
  struct Slot {
    std::pair<std::string, std::string> name;
    std::unique_ptr<ViewSolver> solver;
  };

  // Scratch memory is large, so only the plain view and the latest other one keep theirs.
  ViewSolver& solver_for(const TripTerms& terms) {
    Slot& slot = terms.is_plain() ? plain_ : other_;
    if (!slot.solver || slot.name != terms.view) {
      slot = {terms.view, nullptr};
      slot.solver = std::make_unique<ViewSolver>(views_, views_.view_for(terms), options_);
    }
    return *slot.solver;
  }

  const TimedViews& views_;
  SolveOptions options_;
  Slot plain_;
  Slot other_;
};

}  // namespace

std::unique_ptr<Solver> make_timed_solver(const TimedViews& views, const SolveOptions& options) {
  return std::make_unique<TimedSolver>(views, options);
}

}  // namespace pathmill
