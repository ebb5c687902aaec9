#include "jobs/roads/view/view_cache.hpp"

#include <fmt/format.h>
#include <omp.h>

#include <algorithm>
#include <deque>
#include <map>
#include <mutex>
#include <optional>
#include <utility>

#include "kernels/roads/hierarchy/cost_model.hpp"
#include "kernels/roads/hierarchy/elimination_tree.hpp"

namespace pathmill {
namespace {

constexpr double fewest_searches_to_keep = 8;  // in one block
constexpr std::size_t most_kept_views = 16;
constexpr std::size_t unprepared_bytes_per_edge = 64;
// So many rows repay a customisation, and a large view still leaves work for the other threads.
constexpr std::size_t most_rows_of_a_passing_view = 4096;

// The kept views get a quarter of what the program, the network and its plain view leave over.
std::size_t room_for_views(std::uint64_t memory, std::size_t edge_count, std::size_t view_bytes) {
  constexpr std::uint64_t program_bytes = std::uint64_t{40} << 20;
  constexpr std::uint64_t network_bytes_per_edge = 100;
  constexpr std::uint64_t most_bytes = std::uint64_t{2} << 30;  // unless a single view is larger
  const std::uint64_t taken = program_bytes + network_bytes_per_edge * edge_count + view_bytes;
  const std::uint64_t bytes =
      std::min((memory - std::min(memory, taken)) / 4, std::max<std::uint64_t>(most_bytes, view_bytes));
  return std::min<std::size_t>(bytes / view_bytes, most_kept_views);
}

// Keeps OpenMP's loops on the calling thread, for a worker that is one of many threads already.
class SerialLoops {
 public:
  SerialLoops() { omp_set_num_threads(1); }
  ~SerialLoops() { omp_set_num_threads(before_); }
  SerialLoops(const SerialLoops&) = delete;
  SerialLoops& operator=(const SerialLoops&) = delete;

 private:
  int before_ = omp_get_max_threads();
};

struct ViewRows {
  std::shared_ptr<const ViewSpec> spec;
  std::vector<Query> rows;
};

struct AdaptedView {
  AdaptedView(const RoadFamily& family, const DrivableNetwork& roads, ViewSpec spec,
              const SolveOptions& options, const ArrayStore& shape, QueryId first_row)
      : view(roads, std::move(spec)), adapter(family.make_adapter(view, options, shape)), first(first_row) {}

  RoadView view;
  std::unique_ptr<ViewAdapter> adapter;
  QueryId first;  // it did not survey earlier rows
};

class ViewCache final : public Adapter {
 public:
  ViewCache(const RoadFamily& family, const DrivableNetwork& roads, const SolveOptions& options)
      : family_(family),
        roads_(roads),
        edge_count_(roads.network().edges.value().size()),
        view_bytes_(1 + family.bytes_per_edge * edge_count_),
        room_(room_for_views(options.memory, edge_count_, view_bytes_)),
        view_options_(options),
        plain_(
            *kept_.emplace_back(family, roads, roads.specs().plain(), options, shape_, QueryId{}).adapter) {
    view_options_.has_index = false;
    // Making a timed core takes far more than it keeps, but only for a moment.
    view_options_.memory =
        std::max<std::uint64_t>(view_bytes_, family.clock == Clock::followed ? options.memory / 2 : 0);
  }

  Reason check(const Query& query) const override { return plain_.check(query); }
  std::string explain(const Query& query) const override { return plain_.explain(query); }
  void prepare_index(ArrayStore& store) const override { plain_.prepare_index(store); }
  std::string verify(const Query& query, const Answer& answer) const override {
    if (&roads_.network() == &roads_.with_all_edges()) return plain_.verify(query, answer);
    std::call_once(has_all_edges_, [&] {
      all_edges_.emplace(family_, roads_, ViewSpec{{"", "", true}, "", ""}, view_options_, shape_, QueryId{});
    });
    return all_edges_.value().adapter->verify(query, answer);
  }
  bool has_seen_enough_like(const Query& query) const override {
    return roads_.specs().has_no_view(query) && plain_.has_seen_enough_like(query);
  }
  std::size_t bytes_outside_store() const override {
    return (kept_.size() - 1 + further_places_) * view_bytes_;
  }

  void survey(std::span<const Query> block) override {
    if (has_no_views(block)) return plain_.survey(block);
    std::vector<ViewRows> views = rows_by_view(block);
    std::stable_sort(views.begin(), views.end(),
                     [](const ViewRows& a, const ViewRows& b) { return a.rows.size() > b.rows.size(); });
    std::map<ViewKey, std::size_t> rows_by_weights;
    for (const ViewRows& view : views) rows_by_weights[view.spec->key.without_filter()] += view.rows.size();
    for (const ViewRows& view : views)
      survey_view(view, rows_by_weights[view.spec->key.without_filter()], block.front().id);
  }

  std::vector<std::string> prepare(ArrayStore& store) override {
    share_shape(shape_, store);
    // No one view may pay for the order, where all of them together do.
    if (gain_from_order_ > 0) {
      const Topology topology = topology_of(roads_.network(), store);
      if (gain_from_order_ > cost_model::hierarchy(topology, 0)) elimination_tree_of(topology, store);
    }
    std::vector<std::string> notes;
    for (AdaptedView& kept : kept_) {
      ArrayStore& own_store = kept.view.store_within(store);
      for (std::string& note : kept.adapter->prepare(own_store)) {
        if (std::find(notes.begin(), notes.end(), note) == notes.end()) notes.push_back(std::move(note));
      }
      share_shape(own_store, store);
    }
    if (unshared_rows_ > 0 && is_order_known(store)) {
      notes.push_back(fmt::format(
          "{} of the rows share their `minimise` with too few others to repay a hierarchy, and are searched "
          "without one",
          unshared_rows_));
    }
    shape_ = {};
    share_shape(store, shape_);
    return notes;
  }

  std::vector<Group> plan(std::span<const Query> block) const override {
    if (has_no_views(block)) return plain_.plan(block);
    std::vector<Group> groups;
    const auto plan_on = [&](const ViewAdapter& adapter, std::span<const Query> rows) {
      for (Group& group : adapter.plan(rows)) groups.push_back(std::move(group));
    };
    for (ViewRows& view : rows_by_view(block)) {
      std::vector<Query>& rows = view.rows;
      if (const ViewAdapter* own = kept_for(view.spec->key, rows.front().id)) {
        plan_on(*own, rows);
        continue;
      }
      auto others = rows.begin();
      const ViewAdapter* host = host_for(*view.spec, rows.front().id);
      if (host != nullptr && suits_a_host(view)) {
        others = std::stable_partition(rows.begin(), rows.end(),
                                       [&](const Query& row) { return host->takes_guest(row); });
        if (others != rows.begin()) plan_on(*host, {rows.begin(), others});
      }
      plan_in_passing({others, rows.end()}, groups);
    }
    return groups;
  }

  std::unique_ptr<Solver> make_solver() const override { return std::make_unique<CacheSolver>(*this); }

 private:
  class CacheSolver final : public StreamingSolver {
   public:
    explicit CacheSolver(const ViewCache& cache) : cache_(cache) {}

    void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override {
      const Query& first = group.queries.front();
      const std::shared_ptr<const ViewSpec> spec = cache_.roads_.spec_of(first);
      const ViewAdapter* adapter = cache_.kept_for(spec->key, first.id);
      if (adapter == nullptr && group.kernel != Kernel::none) adapter = cache_.host_for(*spec, first.id);
      if (adapter != nullptr) return solver_on(*adapter).solve_in_parts(group, limits, take);
      std::vector<Answer> answers = cache_.solve_in_passing(*spec, group.queries, limits);
      take(answers);
    }

   private:
    // Scratch memory is large, so only the plain view and the latest other one keep theirs.
    Solver& solver_on(const ViewAdapter& adapter) {
      const bool is_plain = &adapter == &cache_.plain_;
      if (!is_plain && std::exchange(latest_, &adapter) != &adapter) other_.reset();
      std::unique_ptr<Solver>& solver = is_plain ? plain_ : other_;
      if (!solver) solver = adapter.make_solver();
      return *solver;
    }

    const ViewCache& cache_;
    std::unique_ptr<Solver> plain_;
    std::unique_ptr<Solver> other_;
    const ViewAdapter* latest_ = nullptr;
  };

  bool has_no_views(std::span<const Query> block) const {
    return std::ranges::all_of(block, [&](const Query& query) { return roads_.specs().has_no_view(query); });
  }

  double vertex_count() const { return static_cast<double>(roads_.network().vertex_count); }

  // Estimated microseconds for the rows of one view: without a hierarchy, and with a customisation.
  double searching_work(std::span<const Query> rows) const {
    double searches = 0;
    for (const Query& row : rows) {
      searches += row.kind == Kind::window                                  ? cost_model::searches_per_window
                  : row.kind == Kind::shortest || row.kind == Kind::fastest ? 0.35
                                                                            : 0.5;
    }
    return searches * cost_model::settled_vertex * vertex_count();
  }
  double customising_work(std::span<const Query> rows) const {
    return (cost_model::core_per_vertex + cost_model::budget_metrics_per_vertex) * vertex_count() +
           cost_model::tree_search * static_cast<double>(rows.size());
  }

  // What a guest costs, as a share of a search without bounds. The more edges it closes, the weaker they are.
  double guest_share(const ViewSpec& spec) const {
    return std::min(1.0, 0.02 + 10 * EdgeFilter(roads_.network(), spec).closed_share());
  }
  // Whether the rows are better off as guests than with a customisation of their own.
  bool suits_a_host(const ViewRows& view) const {
    // Few routes meet a map's rare limits, so the host's bounds lead most of a class straight to their
    // targets.
    constexpr std::size_t most_rows_of_a_class = 4096;
    constexpr double rare = 0.002;
    if (view.spec->vehicle && view.spec->avoid.empty() && view.rows.size() <= most_rows_of_a_class &&
        EdgeFilter(roads_.network(), *view.spec).closed_share() < rare)
      return true;
    const double searching = searching_work(view.rows);
    const double customising = customising_work(view.rows);
    return searching <= customising || searching * guest_share(*view.spec) <= customising;
  }

  std::vector<ViewRows> rows_by_view(std::span<const Query> block) const {
    std::map<ViewKey, ViewRows> by_key;
    for (const Query& query : block) {
      std::shared_ptr<const ViewSpec> spec = roads_.spec_of(query);
      ViewRows& view = by_key[spec->key];
      if (!view.spec) view.spec = std::move(spec);
      view.rows.push_back(query);
    }
    std::vector<ViewRows> views;
    views.reserve(by_key.size());
    for (auto& entry : by_key) views.push_back(std::move(entry.second));
    return views;
  }

  // Each is null if there is none.
  ViewAdapter* kept_for(const ViewKey& key, QueryId row) const {
    for (const AdaptedView& kept : kept_) {
      if (kept.view.spec().key == key && kept.first <= row) return kept.adapter.get();
    }
    return nullptr;
  }
  ViewAdapter* host_for(const ViewSpec& spec, QueryId row) const {
    return spec.is_filtered() ? kept_for(spec.key.without_filter(), row) : nullptr;
  }
  // A fleet's host needs bounds for its guests, and takes the room of so many views for them.
  ViewAdapter* keep_host_of_fleet(const ViewSpec& spec, QueryId first) {
    constexpr std::size_t program_bytes = std::size_t{40} << 20;
    constexpr std::size_t peak_bytes_per_edge = 600;
    const std::size_t places = 1 + (program_bytes + peak_bytes_per_edge * edge_count_) / view_bytes_;
    if (kept_.size() + places > room_ + 1) return keep_if_room(spec, first);
    room_ -= places - 1;
    further_places_ += places - 1;
    SolveOptions options = view_options_;
    options.memory = std::max<std::uint64_t>(options.memory, places * view_bytes_);
    topology_of(roads_.network(), shape_);
    return kept_.emplace_back(family_, roads_, spec, options, shape_, first).adapter.get();
  }
  ViewAdapter* keep_if_room(const ViewSpec& spec, QueryId first) {
    if (kept_.size() > room_) return nullptr;
    topology_of(roads_.network(), shape_);
    return kept_.emplace_back(family_, roads_, spec, view_options_, shape_, first).adapter.get();
  }

  // `alike` counts the block's rows that have the same weights, and `first` is its first row.
  void survey_view(const ViewRows& view, std::size_t alike, QueryId first) {
    const auto& [spec, rows] = view;
    if (spec->is_plain()) return plain_.survey(rows);
    const auto is_common = [](std::size_t count) {
      return static_cast<double>(count) >= fewest_searches_to_keep;
    };
    const auto needs_order = [](const Query& row) {
      return row.forced_kernel == Kernel::hierarchy || row.forced_kernel == Kernel::sweep ||
             row.forced_kernel == Kernel::core_search;
    };
    const auto is_unlimited = [](const Query& row) {
      return row.limits.empty() && !row.fields.has(Field::max_hops);
    };
    if (std::any_of(rows.begin(), rows.end(), needs_order)) gain_from_order_ = Cost::infinite().value;
    gain_from_order_ += std::max(0.0, searching_work(rows) - customising_work(rows));

    ViewAdapter* own = kept_for(spec->key, first);
    ViewAdapter* host = host_for(*spec, first);
    // The classes of a fleet differ in few edges. Their host comes first, or they would take up all the room.
    const bool is_of_a_fleet =
        spec->vehicle && spec->is_filtered() && spec->avoid.empty() && alike > rows.size();
    if (is_of_a_fleet && host == nullptr && is_common(alike))
      host = keep_host_of_fleet(spec->without_filter(), first);
    const bool is_worth_keeping =
        is_common(rows.size()) &&
        (host == nullptr || !suits_a_host(view) || !std::all_of(rows.begin(), rows.end(), is_unlimited) ||
         (!is_of_a_fleet &&
          guest_share(*spec) * static_cast<double>(rows.size()) >= fewest_searches_to_keep));
    if (own == nullptr && is_worth_keeping) own = keep_if_room(*spec, first);
    if (own != nullptr) return own->survey(rows);
    if (host == nullptr && is_common(alike)) host = keep_if_room(spec->without_filter(), first);
    if (host != nullptr) return spec->is_filtered() ? host->survey_guests(rows) : host->survey(rows);
    if (searching_work(rows) <= cost_model::core_per_vertex * vertex_count()) unshared_rows_ += rows.size();
  }

  // The kernel `none` marks these groups, since only the view's own adapter can choose one.
  void plan_in_passing(std::span<const Query> rows, std::vector<Group>& groups) const {
    while (!rows.empty()) {
      const auto some = rows.first(std::min(most_rows_of_a_passing_view, rows.size()));
      groups.push_back({{some.begin(), some.end()},
                        Kernel::none,
                        cost_model::view_per_vertex * vertex_count() +
                            std::min(searching_work(some), customising_work(some))});
      rows = rows.subspan(some.size());
    }
  }

  std::vector<Answer> solve_in_passing(const ViewSpec& spec, const std::vector<Query>& queries,
                                       const Limits& limits) const {
    std::vector<Answer> answers;
    const bool may_customise = searching_work(queries) > customising_work(queries);
    if (!limits.is_last_try &&
        (may_customise ? view_bytes_ : unprepared_bytes_per_edge * edge_count_) > limits.memory) {
      for (const Query& query : queries)
        answers.emplace_back(blank_answer(query, Kernel::none)).reason = Reason::out_of_memory;
      return answers;
    }
    const SerialLoops serial;
    SolveOptions options = view_options_;
    options.memory = std::max<std::uint64_t>(view_bytes_, options.memory / 4);  // other workers make one too
    options.batch = nullptr;  // the view will be gone before the later rows come
    const AdaptedView passing(family_, roads_, spec, options, shape_, QueryId{});
    ArrayStore store = shape_;
    passing.adapter->survey(queries);
    passing.adapter->prepare(store);
    const std::unique_ptr<Solver> solver = passing.adapter->make_solver();
    for (const Group& group : passing.adapter->plan(queries)) solver->solve(group, limits, answers);
    std::stable_sort(answers.begin(), answers.end(),
                     [](const Answer& a, const Answer& b) { return a.query < b.query; });
    return answers;
  }

  RoadFamily family_;
  const DrivableNetwork& roads_;
  std::size_t edge_count_;
  std::size_t view_bytes_;
  std::size_t room_;           // for so many views besides the plain one
  SolveOptions view_options_;  // of those views
  ArrayStore shape_;
  std::deque<AdaptedView> kept_;  // the plain view comes first
  ViewAdapter& plain_;
  mutable std::once_flag has_all_edges_;
  mutable std::optional<AdaptedView> all_edges_;  // on which the routes of every vehicle are verified
  double gain_from_order_ = 0;
  std::size_t unshared_rows_ = 0;
  std::size_t further_places_ = 0;  // that the hosts of fleets take
};

}  // namespace

std::unique_ptr<Adapter> make_view_cache(const RoadFamily& family, const DrivableNetwork& roads,
                                         const SolveOptions& options) {
  return std::make_unique<ViewCache>(family, roads, options);
}

}  // namespace pathmill
