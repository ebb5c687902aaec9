#include "jobs/roads/view/view_cache.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <cmath>
#include <deque>
#include <map>
#include <optional>
#include <utility>

#include "jobs/roads/view/edge_values.hpp"
#include "kernels/base/tick_scale.hpp"
#include "kernels/roads/hierarchy/cost_model.hpp"
#include "kernels/roads/hierarchy/hierarchy.hpp"

namespace pathmill {
namespace {

constexpr std::size_t fewest_rows_to_keep = 8;  // in one block
constexpr std::size_t most_kept_views = 16;
constexpr std::size_t bytes_for_kept_views = std::size_t{2} << 30;
constexpr std::size_t plain_bytes_per_edge = 64;
constexpr std::size_t customised_bytes_per_edge = 200;
constexpr std::size_t most_rows_of_a_passing_view =
    4096;  // repays a customisation, and leaves work for others

// The same for expressions that differ only in spelling. Both are empty for the network itself.
struct ViewKey {
  std::string avoid;
  std::string minimise;
  auto operator<=>(const ViewKey&) const = default;  // NOLINT(modernize-use-nullptr): no pointer here
};

using RowsByView = std::map<ViewKey, std::vector<Query>>;

struct KeptView {
  ViewKey key;
  QueryId first;  // earlier rows were not surveyed
  Network network;
  ArrayStore store = {};
  std::unique_ptr<Adapter> adapter = {};
};

// A worker is one of many threads already.
class SerialLoops {
 public:
  SerialLoops() { omp_set_num_threads(1); }
  ~SerialLoops() { omp_set_num_threads(before_); }
  SerialLoops(const SerialLoops&) = delete;
  SerialLoops& operator=(const SerialLoops&) = delete;

 private:
  int before_ = omp_get_max_threads();
};

class ViewAdapter final : public Adapter {
 public:
  ViewAdapter(const Network& network, const SolveOptions& options, FieldSet viewed,
              AdapterFactory make_family)
      : network_(network),
        options_(options),
        viewed_(viewed),
        make_family_(std::move(make_family)),
        own_(make_family_(network, options, {})) {}

  Reason check(const Query& query) const override { return own_->check(query); }
  std::string explain(const Query& query) const override { return own_->explain(query); }
  void prepare_index(ArrayStore& store) const override { own_->prepare_index(store); }
  std::string verify(const Query& query, const Answer& answer) const override {
    return own_->verify(query, answer);
  }

  void survey(std::span<const Query> block) override {
    if (!has_views(block)) return survey_own(block);
    if (!topology_) topology_ = topology_of(network_, shape_);
    const RowsByView views = rows_by_view(block);
    std::vector<const RowsByView::value_type*> commonest;
    for (const auto& view : views) commonest.push_back(&view);
    std::stable_sort(commonest.begin(), commonest.end(),
                     [](const auto* a, const auto* b) { return a->second.size() > b->second.size(); });
    for (const auto* view : commonest) survey_view(view->first, view->second);
  }

  bool has_seen_enough_like(const Query& query) const override {
    return !has_views({&query, 1}) && own_->has_seen_enough_like(query);
  }

  std::vector<std::string> prepare(ArrayStore& store) override {
    if (topology_) prepare_shape(store);
    std::vector<std::string> notes;
    if (has_own_rows_) notes = own_->prepare(store);
    for (KeptView& view : kept_) {
      view.store = shape_of(store);
      for (std::string& note : view.adapter->prepare(view.store)) {
        if (std::find(notes.begin(), notes.end(), note) == notes.end()) notes.push_back(std::move(note));
      }
      add_missing(shape_of(view.store), store);
    }
    if (unshared_rows_ > 0 && is_order_known(store)) {
      notes.push_back(
          fmt::format("{} of the rows share their `avoid` and `minimise` with too few others to repay a "
                      "hierarchy, and are searched without one",
                      unshared_rows_));
    }
    shape_ = shape_of(store);
    return notes;
  }

  std::vector<Group> plan(std::span<const Query> block) const override {
    if (!has_views(block)) return own_->plan(block);
    std::vector<Group> groups;
    for (const auto& [key, rows] : rows_by_view(block)) {
      if (const Adapter* adapter = adapter_for(key, rows.front().id)) {
        for (Group& group : adapter->plan(rows)) groups.push_back(std::move(group));
        continue;
      }
      for (std::size_t first = 0; first < rows.size(); first += most_rows_of_a_passing_view) {
        const auto some =
            std::span(rows).subspan(first, std::min(most_rows_of_a_passing_view, rows.size() - first));
        groups.push_back({{some.begin(), some.end()},
                          Kernel::none,
                          cost_model::view_per_vertex * vertex_count() +
                              std::min(searching_work(some), customising_work(some))});
      }
    }
    return groups;
  }

  std::unique_ptr<Solver> make_solver() const override { return std::make_unique<ViewSolver>(*this); }

 private:
  class ViewSolver final : public StreamingSolver {
   public:
    explicit ViewSolver(const ViewAdapter& views) : views_(views) {}

    void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override {
      const ViewKey key = views_.key_of(group.queries.front());
      auto query = group.queries.begin();
      const auto restore_and_take = [&](std::vector<Answer>& answers) {
        for (Answer& answer : answers) {
          while (query->id != answer.query) ++query;
          views_.restore_cost(*query, !key.minimise.empty(), answer);
        }
        take(answers);
      };
      if (const Adapter* adapter = views_.adapter_for(key, group.queries.front().id)) {
        std::unique_ptr<Solver>& solver = solvers_[adapter];
        if (!solver) solver = adapter->make_solver();
        return solver->solve_in_parts(group, limits, restore_and_take);
      }
      std::vector<Answer> answers;
      solve_in_passing(key, group.queries, limits, answers);
      restore_and_take(answers);
    }

   private:
    void solve_in_passing(const ViewKey& key, const std::vector<Query>& queries, const Limits& limits,
                          std::vector<Answer>& answers) {
      const bool may_customise = views_.searching_work(queries) > views_.customising_work(queries);
      const std::size_t bytes = views_.network_.edges.value().size() *
                                (may_customise ? customised_bytes_per_edge : plain_bytes_per_edge);
      if (!limits.is_last_try && bytes > limits.memory) {
        for (const Query& query : queries)
          answers.emplace_back(blank_answer(query, Kernel::none)).reason = Reason::out_of_memory;
        return;
      }
      const SerialLoops serial;
      if (!passing_) passing_ = views_.network_;
      const std::unique_ptr<Adapter> adapter = views_.adapter_on_view(key, queries.front(), *passing_);
      ArrayStore store = views_.shape_;
      adapter->survey(queries);
      adapter->prepare(store);
      const std::unique_ptr<Solver> solver = adapter->make_solver();
      for (const Group& group : adapter->plan(queries)) solver->solve(group, limits, answers);
      std::stable_sort(answers.begin(), answers.end(),
                       [](const Answer& a, const Answer& b) { return a.query < b.query; });
    }

    const ViewAdapter& views_;
    std::map<const Adapter*, std::unique_ptr<Solver>> solvers_;
    std::optional<Network> passing_;
  };

  static void add_missing(const ArrayStore& from, ArrayStore& to) {
    for (const auto& [name, array] : from.arrays()) {
      if (!to.arrays().contains(name)) to.put(name, array);
    }
  }

  double vertex_count() const { return static_cast<double>(network_.vertex_count); }
  double searching_work(std::span<const Query> rows) const {
    double searches = 0;
    for (const Query& row : rows)
      searches += row.kind == Kind::shortest || row.kind == Kind::fastest ? 0.35 : 1.25;
    return searches * cost_model::settled_vertex * vertex_count();
  }
  double customising_work(std::span<const Query> rows) const {
    return (cost_model::core_per_vertex + cost_model::budget_metrics_per_vertex) * vertex_count() +
           cost_model::tree_search * static_cast<double>(rows.size());
  }

  std::string_view viewed_text(const Query& query, Field field) const {
    return contains(viewed_, field) ? query.text(field) : std::string_view();
  }
  bool has_views(std::span<const Query> block) const {
    return std::any_of(block.begin(), block.end(), [&](const Query& query) {
      return !viewed_text(query, Field::avoid).empty() || !viewed_text(query, Field::minimise).empty();
    });
  }

  ViewKey key_of(const Query& query) const {
    static const std::string own_cost = parse_sum("cost").canonical();
    const std::string_view avoid = viewed_text(query, Field::avoid);
    const std::string_view minimise = viewed_text(query, Field::minimise);
    ViewKey key{avoid.empty() ? "" : parse_test(avoid).canonical(),
                minimise.empty() ? "" : parse_sum(minimise).canonical()};
    if (key.minimise == own_cost) key.minimise.clear();
    return key;
  }

  RowsByView rows_by_view(std::span<const Query> block) const {
    RowsByView views;
    std::map<std::pair<std::string_view, std::string_view>, std::vector<Query>*> by_spelling;
    for (const Query& query : block) {
      auto& rows = by_spelling[{viewed_text(query, Field::avoid), viewed_text(query, Field::minimise)}];
      if (rows == nullptr) rows = &views[key_of(query)];
      rows->push_back(query);
    }
    return views;
  }

  // Null if the view is made in passing.
  Adapter* adapter_for(const ViewKey& key, QueryId row) const {
    if (key == ViewKey{}) return own_.get();
    for (const KeptView& view : kept_) {
      if (view.key == key && view.first <= row) return view.adapter.get();
    }
    return nullptr;
  }

  std::unique_ptr<Adapter> adapter_on_view(const ViewKey& key, const Query& query, Network& view) const {
    make_view(network_, viewed_text(query, Field::avoid),
              key.minimise.empty() ? "" : query.text(Field::minimise), view);
    SolveOptions options = options_;
    options.wants_paths = options.wants_paths || !key.minimise.empty();
    options.has_index = false;
    return make_family_(view, options, shape_);
  }

  void survey_own(std::span<const Query> rows) {
    has_own_rows_ = true;
    own_->survey(rows);
  }

  void survey_view(const ViewKey& key, std::span<const Query> rows) {
    if (key == ViewKey{}) return survey_own(rows);
    if (!key.minimise.empty() && !cost_scale_) cost_scale_ = tick_scale_of(limited_by_edge(network_, "cost"));
    const auto needs_order = [](const Query& row) {
      return row.forced_kernel == Kernel::hierarchy || row.forced_kernel == Kernel::core_search;
    };
    is_order_forced_ = is_order_forced_ || std::any_of(rows.begin(), rows.end(), needs_order);
    gain_from_order_ += std::max(0.0, searching_work(rows) - customising_work(rows));
    const std::size_t bytes = 1 + customised_bytes_per_edge * network_.edges.value().size();
    const std::size_t room = std::clamp<std::size_t>(bytes_for_kept_views / bytes, 1, most_kept_views);
    if (adapter_for(key, rows.front().id) == nullptr && rows.size() >= fewest_rows_to_keep &&
        kept_.size() < room) {
      KeptView& view = kept_.emplace_back(KeptView{key, rows.front().id, network_});
      view.adapter = adapter_on_view(key, rows.front(), view.network);
    }
    if (Adapter* adapter = adapter_for(key, rows.front().id)) return adapter->survey(rows);
    if (searching_work(rows) <= cost_model::core_per_vertex * vertex_count()) unshared_rows_ += rows.size();
  }

  // No one view may pay for the order, where all of them together do.
  void prepare_shape(ArrayStore& store) {
    add_missing(shape_, store);
    const Topology topology = topology_of(network_, store);
    if (is_order_forced_ || gain_from_order_ > cost_model::hierarchy(topology, 0))
      hierarchy_of(topology, store);
  }

  // The kernels took the objective for the cost.
  void restore_cost(const Query& query, bool is_reweighted, Answer& answer) const {
    if (viewed_text(query, Field::minimise).empty() || std::isnan(answer.cost.value)) return;
    answer.figures[Figure::objective] = answer.cost.value;
    if (!is_reweighted) return;
    TickSum cost(cost_scale_.value());
    for (const Step& step : answer.steps) cost.add(network_.edges.value().cost[step.row].value);
    answer.cost = {cost.value()};
    if (!options_.wants_paths) answer.steps = {};
  }

  const Network& network_;
  SolveOptions options_;
  FieldSet viewed_;
  AdapterFactory make_family_;
  std::unique_ptr<Adapter> own_;
  bool has_own_rows_ = false;
  ArrayStore shape_;
  std::optional<Topology> topology_;  // absent while no row has a view
  std::optional<TickScale> cost_scale_;
  std::deque<KeptView> kept_;
  double gain_from_order_ = 0;
  std::size_t unshared_rows_ = 0;
  bool is_order_forced_ = false;
};

}  // namespace

std::unique_ptr<Adapter> make_view_adapter(const Network& network, const SolveOptions& options,
                                           FieldSet viewed, AdapterFactory make_family) {
  return std::make_unique<ViewAdapter>(network, options, viewed, std::move(make_family));
}

}  // namespace pathmill
