#include "jobs/roads/routes/route_adapter.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "jobs/roads/routes/guest_planner.hpp"
#include "jobs/roads/routes/limit_solver.hpp"
#include "jobs/roads/routes/reach_solver.hpp"
#include "jobs/roads/routes/root_solver.hpp"
#include "jobs/roads/routes/route_check.hpp"
#include "jobs/roads/routes/route_planner.hpp"
#include "jobs/roads/routes/swept_pairs.hpp"
#include "jobs/roads/view/expression_checker.hpp"
#include "jobs/roads/view/road_adapter.hpp"

namespace pathmill {
namespace {

bool is_reach(const Query& query) { return query.kind == Kind::reach; }

std::vector<Query> with_both_ends(std::span<const Query> block) {
  std::vector<Query> pairs;
  pairs.reserve(block.size());
  std::remove_copy_if(block.begin(), block.end(), std::back_inserter(pairs), is_reach);
  return pairs;
}

class RouteSolver final : public StreamingSolver {
 public:
  RouteSolver(const RoadView& view, const RouteStructures& structures, SweptPairs& swept,
              const SolveOptions& options)
      : view_(view),
        wants_paths_(options.wants_paths),
        structures_(structures),
        swept_(swept),
        writer_(view.network(), structures.weights, wants_paths_ || view.spec().is_reweighted()),
        pairs_(structures, writer_, options.instructions),
        limits_(structures, writer_, options.instructions) {}

  void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override {
    const auto has_objective = [](const Query& query) { return query.fields.has(Field::minimise); };
    if (std::none_of(group.queries.begin(), group.queries.end(), has_objective))
      return solve_group(group, limits, take);
    auto query = group.queries.begin();
    solve_group(group, limits, [&](std::vector<Answer>& answers) {
      for (Answer& answer : answers) {
        while (query->id != answer.query) ++query;
        if (has_objective(*query)) view_.restore_cost(answer);
        if (!wants_paths_) answer.steps = {};
      }
      take(answers);
    });
  }

 private:
  void solve_group(const Group& group, const Limits& limits, const TakeAnswers& take) {
    std::vector<Answer> answers;
    if (const auto spec = view_.roads().spec_of(group.queries.front()); spec->key != view_.spec().key) {
      const EdgeFilter filter(view_.roads().network(), *spec);
      for (const Query& query : group.queries) {
        pairs_.solve_guest(query, group.kernel, std::bind_front(&EdgeFilter::closes, &filter), limits,
                           answers);
        take(answers);
      }
      return;
    }
    if (is_reach(group.queries.front())) {
      if (!reach_) reach_.emplace(view_.roads(), structures_, writer_);
      reach_->solve(group.queries.front(), limits, answers);
      return take(answers);
    }
    if (group.kernel == Kernel::sweep) return sweep(group, limits, take);
    if (group.kernel == Kernel::dt_graph || (group.kernel == Kernel::dijkstra && group.queries.size() > 1)) {
      if (!roots_) roots_.emplace(structures_, writer_, pairs_);
      return roots_->solve(group, limits, take);
    }
    for (const Query& query : group.queries) {
      has_column_limits(query) ? limits_.solve(query, group.kernel, limits, answers)
                               : pairs_.solve(query, group.kernel, limits, answers);
      take(answers);
    }
  }

  void sweep(const Group& group, const Limits& limits, const TakeAnswers& take) {
    if (structures_.hierarchy && swept_.solve(group.queries, limits, writer_, take)) return;
    // Single searches need less memory, but they must not take over just because other threads have some.
    std::vector<Answer> answers;
    for (const Query& query : group.queries) {
      limits.is_last_try || !structures_.hierarchy
          ? pairs_.solve(query, Kernel::hierarchy, limits, answers)
          : answers.push_back(RouteAnswers::without_route(query, Kernel::sweep, Halt::memory));
      take(answers);
    }
  }

  const RoadView& view_;
  bool wants_paths_;
  const RouteStructures& structures_;
  SweptPairs& swept_;
  RouteAnswers writer_;
  PairSolver pairs_;
  LimitSolver limits_;
  std::optional<RootSolver> roots_;
  std::optional<ReachSolver> reach_;
};

// On a smaller network no search takes long enough for anyone to wonder why.
constexpr std::size_t fewest_vertices_to_explain = 10'000;

class RouteAdapter final : public ViewAdapter {
 public:
  RouteAdapter(const RoadView& view, const SolveOptions& options, ArrayStore shape)
      : view_(view),
        network_(view.network()),
        options_(options),
        checker_(view.roads().with_all_edges()),
        survey_(options.has_index),
        own_store_(std::move(shape)) {}

  std::string explain(const Query& query) const override {
    if (query.forced_kernel == Kernel::sweep && !may_sweep(query))
      return "the kernel sweep finds no paths, so it needs --no-paths, and neither sums, minimise nor points "
             "along edges";
    return checker_.fault(query);
  }

  Reason check(const Query& query) const override {
    if (!checker_.fault(query).empty()) return Reason::bad_value;
    const auto fits_if = [](bool fits) { return fits ? Reason::none : Reason::kernel_unfit; };
    if (is_reach(query))
      return fits_if(query.forced_kernel == Kernel::none || query.forced_kernel == Kernel::dijkstra);
    if (query.forced_kernel != Kernel::none && has_column_limits(query)) {
      return fits_if(
          query.forced_kernel == Kernel::label_search ||
          (query.forced_kernel == Kernel::core_search && limited_columns(query).size() <= max_core_columns));
    }
    switch (query.forced_kernel) {
      case Kernel::none:
        return Reason::none;
      case Kernel::dijkstra:
      case Kernel::hierarchy:
        return fits_if(!weighs_both(query.kind));
      case Kernel::sweep:
        return fits_if(!weighs_both(query.kind) && may_sweep(query));
      case Kernel::label_search:
      case Kernel::core_search:
      case Kernel::dt_graph:
        return fits_if(weighs_both(query.kind));
      case Kernel::exact_dp:
        return query.kind != Kind::budget || has_whole_costs(query) ? fits_if(query.kind == Kind::budget)
                                                                    : Reason::needs_integer_costs;
      case Kernel::fptas:
        return query.kind != Kind::budget || query.fields.number(Field::epsilon) > 0
                   ? fits_if(query.kind == Kind::budget)
                   : Reason::needs_epsilon;
      default:
        return Reason::kernel_unfit;
    }
  }

  void survey(std::span<const Query> block) override {
    if (!structures_) structures_ = plain_structures(network_, own_store_);
    const std::vector<Query> pairs = with_both_ends(block);
    survey_.add(pairs, *structures_);
    for (const Query& query : pairs) has_free_rows_ = has_free_rows_ || query.forced_kernel == Kernel::none;
  }

  void survey_guests(std::span<const Query> rows) override {
    if (!structures_) structures_ = plain_structures(network_, own_store_);
    guest_count_ += static_cast<std::size_t>(std::count_if(rows.begin(), rows.end(), can_be_guided));
  }
  bool takes_guest(const Query& query) const override {
    return structures_ && structures_->guiding_bounds && can_be_guided(query);
  }

  bool has_seen_enough_like(const Query& query) const override {
    return query.forced_kernel == Kernel::none && !is_reach(query) &&
           (query.fields.given() & ~set_of(Field::budget, Field::slack, Field::epsilon)) == 0 &&
           survey_.is_sure_to_serve(query.kind, structures_.value());
  }

  std::vector<std::string> prepare(ArrayStore& store) override {
    if (!structures_) return {};
    // The survey had no store yet. An index's copies are preferred, since tasks on one node share them.
    const ArrayStore surveyed = std::exchange(own_store_, {});
    for (const auto& [name, array] : surveyed.arrays()) {
      if (!store.arrays().contains(name)) store.put(name, array);
    }
    structures_ = plain_structures(network_, store);
    add_limited_columns(*structures_, network_, survey_.column_sets());
    RouteNeeds needs = survey_.needs(*structures_, is_order_known(store));
    const bool guides =
        do_guests_repay_bounds(guest_count_, network_, structures_->topology, needs, options_, store);
    needs.budgets = needs.budgets || guides;
    add_hierarchy(*structures_, needs, options_.instructions, store);
    swept_ = std::make_unique<SweptPairs>(*structures_, options_);
    if (guides && structures_->serves_budgets()) add_guiding_bounds(*structures_, network_, options_, store);
    if (needs.any() && !structures_->hierarchy) return {why_no_hierarchy(store)};
    if (needs.any() || !has_free_rows_ || network_.vertex_count < fewest_vertices_to_explain) return {};
    return {"routes that are too few or too short to repay a hierarchy are searched without one"};
  }

  std::vector<Group> plan(std::span<const Query> block) const override {
    if (!block.empty() && view_.roads().spec_of(block.front())->key != view_.spec().key)
      return plan_guests(block);
    const bool is_swept = options_.needs_only_totals && !view_.spec().is_reweighted();
    if (std::none_of(block.begin(), block.end(), is_reach))
      return plan_routes(block, structures_.value(), is_swept);
    std::vector<Group> groups = plan_routes(with_both_ends(block), structures_.value(), is_swept);
    for (const Query& query : block) {
      if (is_reach(query))
        groups.push_back({{query}, Kernel::dijkstra, static_cast<double>(network_.vertex_count)});
    }
    return groups;
  }

  std::unique_ptr<Solver> make_solver() const override {
    return std::make_unique<RouteSolver>(view_, structures_.value(), *swept_, options_);
  }

  void prepare_index(ArrayStore& store) const override {
    RouteStructures structures = plain_structures(network_, store);
    add_hierarchy(structures, {.budgets = true}, options_.instructions, store);
  }

  std::string verify(const Query& query, const Answer& answer) const override {
    return check_route(network_, query, answer);
  }

 private:
  bool may_sweep(const Query& query) const {
    return options_.needs_only_totals && !query.fields.has(Field::minimise);
  }

  bool has_whole_costs(const Query& query) const {
    return checker_.is_whole_on_every_edge(query.fields.has(Field::minimise) ? query.text(Field::minimise)
                                                                             : "cost");
  }

  const RoadView& view_;
  const Network& network_;
  SolveOptions options_;
  ExpressionChecker checker_;
  RouteSurvey survey_;
  bool has_free_rows_ = false;   // that force no kernel
  std::size_t guest_count_ = 0;  // of those that can be guided
  ArrayStore own_store_;
  std::optional<RouteStructures> structures_;
  std::unique_ptr<SweptPairs> swept_;
};

std::unique_ptr<ViewAdapter> route_adapter_on(const RoadView& view, const SolveOptions& options,
                                              const ArrayStore& shape) {
  return std::make_unique<RouteAdapter>(view, options, shape);
}

}  // namespace

std::unique_ptr<Adapter> make_route_adapter(const Network& network, const SolveOptions& options,
                                            const QueryTable& batch, Clock turns_of) {
  return make_road_adapter({.clock = turns_of, .bytes_per_edge = 200, .make_adapter = route_adapter_on},
                           network, options, batch);
}

}  // namespace pathmill
