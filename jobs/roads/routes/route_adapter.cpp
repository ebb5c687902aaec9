#include "jobs/roads/routes/route_adapter.hpp"

#include <utility>

#include "jobs/roads/routes/limit_solver.hpp"
#include "jobs/roads/routes/reach_solver.hpp"
#include "jobs/roads/routes/root_solver.hpp"
#include "jobs/roads/routes/route_check.hpp"
#include "jobs/roads/routes/route_planner.hpp"
#include "jobs/roads/view/expression_checker.hpp"
#include "jobs/roads/view/view_cache.hpp"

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
  RouteSolver(const Network& network, const RouteStructures& structures, const SolveOptions& options)
      : network_(network),
        structures_(structures),
        writer_(network, structures.weights, options.wants_paths),
        pairs_(structures, writer_, options.instructions),
        limits_(structures, writer_, options.instructions) {}

  void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override {
    std::vector<Answer> answers;
    if (is_reach(group.queries.front())) {
      if (!reach_) reach_.emplace(network_, structures_, writer_);
      reach_->solve(group.queries.front(), limits, answers);
      return take(answers);
    }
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

 private:
  const Network& network_;
  const RouteStructures& structures_;
  RouteAnswers writer_;
  PairSolver pairs_;
  LimitSolver limits_;
  std::optional<RootSolver> roots_;
  std::optional<ReachSolver> reach_;
};

// On a smaller network no search takes long enough for anyone to wonder why.
constexpr std::size_t fewest_vertices_to_explain = 10'000;

class RouteAdapter final : public Adapter {
 public:
  RouteAdapter(const Network& network, const SolveOptions& options, ArrayStore shape)
      : network_(network),
        options_(options),
        terms_(network),
        survey_(options.has_index),
        own_store_(std::move(shape)) {}

  std::string explain(const Query& query) const override { return terms_.fault(query); }

  Reason check(const Query& query) const override {
    if (!terms_.fault(query).empty()) return Reason::bad_value;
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
    const RouteNeeds needs = survey_.needs(*structures_, is_order_known(store));
    add_hierarchy(*structures_, needs, options_.instructions, store);
    if (needs.any() && !structures_->hierarchy) return {why_no_hierarchy(store)};
    if (needs.any() || !has_free_rows_ || network_.vertex_count < fewest_vertices_to_explain) return {};
    return {"routes that are too few or too short to repay a hierarchy are searched without one"};
  }

  std::vector<Group> plan(std::span<const Query> block) const override {
    if (std::none_of(block.begin(), block.end(), is_reach)) return plan_routes(block, structures_.value());
    std::vector<Group> groups = plan_routes(with_both_ends(block), structures_.value());
    for (const Query& query : block) {
      if (is_reach(query))
        groups.push_back({{query}, Kernel::dijkstra, static_cast<double>(network_.vertex_count)});
    }
    return groups;
  }

  std::unique_ptr<Solver> make_solver() const override {
    return std::make_unique<RouteSolver>(network_, structures_.value(), options_);
  }

  void prepare_index(ArrayStore& store) const override {
    if (!network_.edges) return;
    RouteStructures structures = plain_structures(network_, store);
    add_hierarchy(structures, {.budgets = true}, options_.instructions, store);
  }

  std::string verify(const Query& query, const Answer& answer) const override {
    return check_route(network_, query, answer);
  }

 private:
  bool has_whole_costs(const Query& query) const {
    return terms_.is_whole_on_every_edge(query.fields.has(Field::minimise) ? query.text(Field::minimise)
                                                                           : "cost");
  }

  const Network& network_;
  SolveOptions options_;
  ExpressionChecker terms_;
  RouteSurvey survey_;
  bool has_free_rows_ = false;  // that force no kernel
  ArrayStore own_store_;
  std::optional<RouteStructures> structures_;
};

}  // namespace

std::unique_ptr<Adapter> make_route_adapter(const Network& network, const SolveOptions& options) {
  return make_view_adapter(network, options, set_of(Field::avoid, Field::minimise),
                           [](const Network& view, const SolveOptions& own, const ArrayStore& shape) {
                             return std::make_unique<RouteAdapter>(view, own, shape);
                           });
}

}  // namespace pathmill
