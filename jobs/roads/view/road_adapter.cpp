#include "jobs/roads/view/road_adapter.hpp"

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <map>
#include <mutex>
#include <optional>
#include <utility>

#include "jobs/roads/view/mid_edge_trips.hpp"
#include "jobs/roads/view/rule_check.hpp"
#include "jobs/roads/view/split_answers.hpp"
#include "jobs/roads/view/turn_check.hpp"
#include "jobs/roads/view/view_cache.hpp"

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

struct SplitViews {
  SplitViews(const RoadFamily& family, const Network& plain, SolveOptions options, const MidEdgeEnds& ends,
             UTurnScope scope = UTurnScope::near_rules)
      : roads(plain, ends, family.clock, scope) {
    options.needs_only_totals = !options.wants_paths && ends.points.empty();
    // In most searches only the steps tell turns from hops.
    options.wants_paths = options.wants_paths || roads.split() != nullptr;
    options.has_index = options.has_index && ends.points.empty();
    views = make_view_cache(family, roads, options);
  }

  DrivableNetwork roads;
  std::unique_ptr<Adapter> views;
};

class RoadAdapter final : public Adapter {
 public:
  RoadAdapter(const RoadFamily& family, const Network& network, const SolveOptions& options,
              const QueryTable& batch)
      : family_(family),
        network_(network),
        options_(options),
        ends_(ends_of_trips(network, batch.points, batch.source, batch.target)),
        starts_at_points_(family.clock == Clock::ignored && options.has_index &&
                          suits_mid_edge_trips(network, batch)) {}

  Reason check(const Query& query) const override { return views().check(query); }
  std::string explain(const Query& query) const override { return views().explain(query); }
  bool has_seen_enough_like(const Query& query) const override { return views().has_seen_enough_like(query); }
  std::size_t bytes_outside_store() const override { return views().bytes_outside_store(); }
  void prepare_index(ArrayStore& store) const override {
    views().prepare_index(searched().roads.store_within(store));
  }

  void survey(std::span<const Query> block) override {
    if (!starts_at_points_) return views().survey(block);
    std::vector<Query> between_vertices(block.begin(), block.end());
    for (Query& query : between_vertices) {
      for (VertexId* end : {&query.source, &query.target}) {
        if (const EdgePoint* point = point_of(*end)) *end = point->nearer_end();
      }
    }
    views().survey(between_vertices);
  }

  std::vector<std::string> prepare(ArrayStore& store) override {
    return views().prepare(searched().roads.store_within(store));
  }

  std::vector<Group> plan(std::span<const Query> block) const override {
    if (!starts_at_points_) return views().plan(block);
    std::vector<Query> between_vertices;
    std::copy_if(block.begin(), block.end(), std::back_inserter(between_vertices),
                 [&](const Query& query) { return !is_mid_edge_trip(query); });
    std::vector<Group> groups = views().plan(between_vertices);
    for (const Query& query : block) {
      if (is_mid_edge_trip(query)) groups.push_back({{query}, Kernel::none});
    }
    return groups;
  }

  std::unique_ptr<Solver> make_solver() const override {
    if (searched().roads.split() == nullptr && !starts_at_points_ && !has_calendar())
      return views().make_solver();
    return std::make_unique<RoadSolver>(*this);
  }

  std::string verify(const Query& query, const Answer& answer) const override {
    if (std::string fault = check_road_rules(network_, query, answer); !fault.empty()) return fault;
    if (!network_.turns && ends_.points.empty()) return views().verify(query, answer);
    const SplitViews& cut = verified();
    if (std::isnan(answer.cost.value)) return cut.views->verify(query, answer);
    if (!answer.departures.empty() && answer.departures.size() != answer.steps.size())
      return "not every step has a departure time";
    if (std::string fault = check_.get(network_).fault_of(answer); !fault.empty()) return fault;
    const SplitNetwork* const split = cut.roads.split();
    if (split == nullptr) return cut.views->verify(query, answer);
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
    return cut.views->verify(query, *lifted);
  }

 private:
  class RoadSolver final : public StreamingSolver {
   public:
    explicit RoadSolver(const RoadAdapter& owner) : owner_(owner), solver_(owner.views().make_solver()) {}

    void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override {
      group_ = &group;
      asked_again_.clear();
      auto query = group.queries.begin();
      std::vector<Answer> answers;
      if (owner_.is_mid_edge_trip(*query)) {
        answers.push_back(finished(*query, solve_alone(*query, *solver_, limits), limits));
        return take(answers);
      }
      solver_->solve_in_parts(group, limits, [&](std::vector<Answer>& found) {
        for (Answer& answer : found) {
          while (query->id != answer.query) ++query;
          if (query->tour == nullptr &&
              (!is_users(answer.source, query->source) || !is_users(answer.target, query->target)))
            continue;
          map_back(answer);
          answers.push_back(finished(*query, std::move(answer), limits));
        }
        found.clear();
        take(answers);
      });
    }

   private:
    // A query that leaves one end open also finds the vertices that the split added.
    bool is_users(VertexId found, VertexId asked) const {
      return found == asked || index_of(found) < owner_.network_.vertex_count;
    }

    void map_back(Answer& answer) const {
      const DrivableNetwork& roads = owner_.searched().roads;
      if (roads.split() != nullptr) to_plain_answer(*roads.split(), roads.points(), answer);
    }

    // For a row that has one answer.
    Answer solve_alone(const Query& query, Solver& solver, const Limits& limits) const {
      const auto solve = [&](std::span<const Query> queries) {
        std::vector<Answer> answers;
        for (const Group& group : owner_.views().plan(queries)) solver.solve(group, limits, answers);
        return answers;
      };
      if (owner_.is_mid_edge_trip(query))
        return solve_mid_edge_trip(owner_.searched().roads, owner_.ends_.points, query, solve);
      Answer answer = std::move(solve({&query, 1}).front());
      map_back(answer);
      return answer;
    }

    Answer finished(const Query& query, Answer answer, const Limits& limits) {
      if (owner_.has_calendar() && (query.fields.has(Field::depart) || query.runs_backward()))
        answer = within_its_days(query, std::move(answer), limits);
      if (query.tour != nullptr) answer.least_time = Duration{not_given};
      if (has_free_u_turn(answer)) answer = exact_answer(query, answer, limits);
      if (!owner_.options_.wants_paths) {
        answer.steps = {};
        answer.departures = {};
      }
      return answer;
    }

    // Asks again, with the closures of more days, for as long as the answer lies beyond those that were in
    // view.
    Answer within_its_days(Query query, Answer answer, const Limits& limits) {
      const Network& network = owner_.network_;
      while (!days_in_view(network, query).hold(network, query, answer)) {
        query.days_in_view = static_cast<std::uint16_t>(4 * query.days_in_view);
        if (!can_hold_days(network, query)) {
          Answer unproved = blank_answer(query, answer.kernel);
          unproved.source = answer.source;
          unproved.target = answer.target;
          unproved.reason = Reason::out_of_effort;
          return unproved;
        }
        if (!spare_) spare_ = owner_.views().make_solver();
        answer =
            query.tour != nullptr ? solve_with_its_tour(query, limits) : solve_alone(query, *spare_, limits);
      }
      return answer;
    }

    // The group's other stops of the tour are about to need the same days.
    Answer solve_with_its_tour(const Query& query, const Limits& limits) {
      if (!asked_again_.contains({query.id, query.days_in_view})) {
        std::vector<Query> stops;
        for (const Query& other : group_->queries) {
          if (other.tour == query.tour) stops.emplace_back(other).days_in_view = query.days_in_view;
        }
        std::vector<Answer> answers;
        for (const Group& group : owner_.views().plan(stops)) spare_->solve(group, limits, answers);
        for (Answer& answer : answers) {
          map_back(answer);
          asked_again_[{answer.query, query.days_in_view}] = std::move(answer);
        }
      }
      return std::move(asked_again_.at({query.id, query.days_in_view}));
    }

    // The split network prices only the U-turns that a best route could make, so a worse route may hold one
    // that it did not pay for.
    bool has_free_u_turn(const Answer& answer) const {
      const Network& network = owner_.network_;
      return answer.status != Status::optimal && !answer.steps.empty() &&
             owner_.family_.clock == Clock::ignored && network.turns && network.turns->restricts_u_turns() &&
             !owner_.check_.get(network).fault_of(answer).empty();
    }

    Answer exact_answer(Query query, const Answer& worse, const Limits& limits) {
      Answer unproved = blank_answer(query, worse.kernel);
      for (VertexId* end : {&unproved.source, &unproved.target}) {
        if (const EdgePoint* point = owner_.point_of(*end)) *end = point->nearer_end();
      }
      unproved.reason = worse.reason == Reason::none ? Reason::out_of_effort : worse.reason;
      unproved.lower_bound = worse.lower_bound;
      if (worse.status != Status::approximate) return unproved;
      query.fields.set(Field::epsilon, not_given);
      query.forced_kernel = Kernel::none;
      if (!spare_) spare_ = owner_.views().make_solver();
      Answer exact = solve_alone(query, *spare_, limits);
      return has_free_u_turn(exact) ? unproved : exact;
    }

    const RoadAdapter& owner_;
    std::unique_ptr<Solver> solver_;
    std::unique_ptr<Solver> spare_;  // for a single query, while `solver_` is amid a group
    const Group* group_ = nullptr;
    std::map<std::pair<QueryId, std::uint16_t>, Answer> asked_again_;  // by row and days in view
  };

  bool has_calendar() const { return family_.clock == Clock::followed && has_timed_closures(network_); }

  const EdgePoint* point_of(VertexId place) const {
    return point_at(place, network_.vertex_count, ends_.points);
  }
  bool is_mid_edge_trip(const Query& query) const {
    return starts_at_points_ && (point_of(query.source) != nullptr || point_of(query.target) != nullptr);
  }

  // These are made when they are first needed, so that a family without queries splits nothing.
  SplitViews& with_points_cut_in() const { return cut_.get(family_, network_, options_, ends_); }
  SplitViews& searched() const {
    if (!starts_at_points_) return with_points_cut_in();
    SolveOptions options = options_;
    options.wants_paths = true;
    return uncut_.get(family_, network_, options, MidEdgeEnds{});
  }
  // A schedule is held against a network that prices every U-turn, whichever one was searched.
  SplitViews& verified() const {
    if (family_.clock == Clock::ignored) return with_points_cut_in();
    return with_every_turn_.get(family_, network_, options_, ends_, UTurnScope::everywhere);
  }
  Adapter& views() const { return *searched().views; }

  RoadFamily family_;
  const Network& network_;
  SolveOptions options_;
  MidEdgeEnds ends_;
  bool starts_at_points_;
  Lazy<SplitViews> cut_;
  Lazy<SplitViews> uncut_;
  Lazy<SplitViews> with_every_turn_;
  Lazy<TurnCheck> check_;
};

}  // namespace

std::unique_ptr<Adapter> make_road_adapter(const RoadFamily& family, const Network& network,
                                           const SolveOptions& options, const QueryTable& batch) {
  return std::make_unique<RoadAdapter>(family, network, options, batch);
}

}  // namespace pathmill
