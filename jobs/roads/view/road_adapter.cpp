#include "jobs/roads/view/road_adapter.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <optional>
#include <utility>

#include "jobs/roads/view/drivable_network.hpp"
#include "jobs/roads/view/split_answers.hpp"
#include "jobs/roads/view/turn_check.hpp"

namespace pathmill {
namespace {

// A value that is made by the first thread that asks for it.
template <class T>
class Lazy {
 public:
  template <class... Arguments>
  T& get(const Arguments&... arguments) const {
    std::call_once(once_, [&] { value_ = std::make_unique<T>(arguments...); });
    return *value_;
  }

 private:
  mutable std::once_flag once_;
  mutable std::unique_ptr<T> value_;
};

struct SplitFamily {
  SplitFamily(const AdapterMaker& make, const Network& plain, SolveOptions options, const MidEdgeEnds& ends,
              Clock clock)
      : roads(plain, ends, clock) {
    options.wants_paths =
        options.wants_paths || roads.split() != nullptr;  // only the steps tell turns from hops
    options.has_index = options.has_index && ends.points.empty();
    adapter = make(roads.network(), options);
  }

  DrivableNetwork roads;
  std::unique_ptr<Adapter> adapter;
};

class TurnAdapter final : public Adapter {
 public:
  TurnAdapter(AdapterMaker make, const Network& network, const SolveOptions& options, MidEdgeEnds ends,
              Clock clock)
      : make_(std::move(make)), network_(network), options_(options), ends_(std::move(ends)), clock_(clock) {}

  Reason check(const Query& query) const override { return inner().check(query); }
  std::string explain(const Query& query) const override { return inner().explain(query); }
  void survey(std::span<const Query> block) override { inner().survey(block); }
  bool has_seen_enough_like(const Query& query) const override { return inner().has_seen_enough_like(query); }
  std::vector<std::string> prepare(ArrayStore& store) override {
    return inner().prepare(family().roads.store_within(store));
  }
  std::vector<Group> plan(std::span<const Query> block) const override { return inner().plan(block); }
  std::unique_ptr<Solver> make_solver() const override {
    if (family().roads.split() == nullptr) return inner().make_solver();
    return std::make_unique<TurnSolver>(*this);
  }
  void prepare_index(ArrayStore& store) const override {
    inner().prepare_index(family().roads.store_within(store));
  }

  std::string verify(const Query& query, const Answer& answer) const override {
    if (std::isnan(answer.cost.value)) return inner().verify(query, answer);
    if (!answer.departures.empty() && answer.departures.size() != answer.steps.size())
      return "not every step has a departure time";
    if (std::string fault = check_.get(network_).fault_of(answer); !fault.empty()) return fault;
    const SplitNetwork* const split = family().roads.split();
    if (split == nullptr) return inner().verify(query, answer);
    const std::optional<Answer> lifted = to_split_answer(*split, query, answer);
    if (!lifted) return "the path does not lead from the query's source to its target";
    Answer expected = *lifted;
    to_plain_answer(*split, ends_.points, expected);
    const auto differ = [](double a, double b) { return std::abs(a - b) > 1e-9; };
    if (expected.source != answer.source || expected.target != answer.target ||
        differ(expected.source_share, answer.source_share) ||
        differ(expected.target_share, answer.target_share) ||
        differ(expected.source_offset, answer.source_offset)) {
      return "its ends, or their shares, are not those of the query's places";
    }
    return inner().verify(query, *lifted);
  }

 private:
  class TurnSolver final : public StreamingSolver {
   public:
    explicit TurnSolver(const TurnAdapter& owner)
        : owner_(owner), split_(*owner.family().roads.split()), inner_(owner.inner().make_solver()) {}

    void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override {
      auto query = group.queries.begin();
      std::vector<Answer> answers;
      inner_->solve_in_parts(group, limits, [&](std::vector<Answer>& found) {
        for (Answer& answer : found) {
          while (query->id != answer.query) ++query;
          if (!is_users(answer.source, query->source) || !is_users(answer.target, query->target)) continue;
          to_plain_answer(split_, owner_.ends_.points, answer);
          if (has_free_u_turn(answer)) answer = exact_answer(*query, answer, limits);
          if (!owner_.options_.wants_paths) {
            answer.steps = {};
            answer.departures = {};
          }
          answers.push_back(std::move(answer));
        }
        found.clear();
        take(answers);
      });
    }

   private:
    // A query that leaves one end open finds the added vertices too.
    bool is_users(VertexId found, VertexId asked) const {
      return found == asked || index_of(found) < owner_.network_.vertex_count;
    }

    // The split network prices only the U-turns that a best route could make, so a lesser route may hold
    // another.
    bool has_free_u_turn(const Answer& answer) const {
      return answer.status != Status::optimal && !answer.steps.empty() && owner_.clock_ == Clock::ignored &&
             owner_.network_.turns && owner_.network_.turns->restricts_u_turns() &&
             !owner_.check_.get(owner_.network_).fault_of(answer).empty();
    }

    Answer exact_answer(Query query, const Answer& lesser, const Limits& limits) {
      Answer unproved = blank_answer(query, lesser.kernel);
      unproved.reason = lesser.reason == Reason::none ? Reason::out_of_effort : lesser.reason;
      unproved.lower_bound = lesser.lower_bound;
      if (lesser.status != Status::approximate) return unproved;
      query.fields.set(Field::epsilon, not_given);
      query.forced_kernel = Kernel::none;
      std::vector<Answer> exact;
      if (!spare_) spare_ = owner_.inner().make_solver();
      spare_->solve(owner_.inner().plan({&query, 1}).front(), limits, exact);
      to_plain_answer(split_, owner_.ends_.points, exact.front());
      return has_free_u_turn(exact.front()) ? unproved : exact.front();
    }

    const TurnAdapter& owner_;
    const SplitNetwork& split_;
    std::unique_ptr<Solver> inner_;
    std::unique_ptr<Solver> spare_;  // for a query of its own, while `inner_` is amid a group
  };

  // A family without queries splits nothing.
  SplitFamily& family() const { return family_.get(make_, network_, options_, ends_, clock_); }
  Adapter& inner() const { return *family().adapter; }

  AdapterMaker make_;
  const Network& network_;
  SolveOptions options_;
  MidEdgeEnds ends_;
  Clock clock_;
  Lazy<SplitFamily> family_;
  Lazy<TurnCheck> check_;
};

}  // namespace

std::unique_ptr<Adapter> with_turns(const AdapterMaker& make, const Network& network,
                                    const SolveOptions& options, MidEdgeEnds ends, Clock clock) {
  if (!network.turns && ends.points.empty()) return make(network, options);
  return std::make_unique<TurnAdapter>(make, network, options, std::move(ends), clock);
}

}  // namespace pathmill
