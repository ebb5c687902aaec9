#include "jobs/roads/timed/timed_adapter.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <tuple>

#include "jobs/roads/timed/schedule_check.hpp"
#include "jobs/roads/timed/timed_reach.hpp"
#include "jobs/roads/timed/timed_solver.hpp"
#include "jobs/roads/timed/trip_rules.hpp"
#include "jobs/roads/view/road_adapter.hpp"
#include "kernels/roads/hierarchy/cost_model.hpp"
#include "kernels/roads/timed/core/preprocessing.hpp"

namespace pathmill {
namespace {

constexpr std::size_t timed_sample_size = 1024;  // at least, and less than twice that

// Window queries share little but their first search, so large groups would only keep threads idle.
constexpr std::size_t most_windows_in_group = 64;

// The rows of a view other than the plain one come in groups of at least this many, which repay its scratch
// memory.
constexpr std::size_t fewest_in_view_group = 32;
// A group of guests also has its graph to repay.
constexpr std::size_t fewest_in_guest_group = 512;

// Trips of about the same time of day take the same bounds, whose top then stays in the cache. A pack is
// drawn from only so many neighbouring rows, since its answers wait in memory for those of all the others.
constexpr std::size_t fewest_to_pack = 2048;
constexpr std::size_t rows_in_pack = 64;
constexpr std::size_t rows_packed_among = 8192;

bool fits_kernel(Kernel kernel, const Query& query, const ViewSpec& spec) {
  if (kernel == Kernel::interval_search) return true;
  if (has_rules(query, spec)) return false;
  if (query.kind != Kind::window) return kernel == Kernel::timed_dijkstra;
  return kernel == Kernel::window_search || (kernel == Kernel::two_step && spec.value_of_time == 0);
}

Kernel timed_kernel_for(const Query& query, const ViewSpec& spec) {
  if (query.forced_kernel != Kernel::none) return query.forced_kernel;
  if (has_rules(query, spec)) return Kernel::interval_search;
  return query.kind == Kind::window ? Kernel::window_search : Kernel::timed_dijkstra;
}

// A query with what it must share with the others of its group.
struct PlannedTrip {
  const Query* query;
  Kernel kernel;

  auto sort() const { return std::tie(kernel, query->kind); }
  auto order() const { return std::tuple(sort(), anchor_of(*query), query->target, query->id); }
};

class TimedAdapter final : public TimedViewAdapter {
 public:
  TimedAdapter(const RoadView& view, const SolveOptions& options)
      : view_(view),
        roads_(view.roads()),
        network_(view.network()),
        options_(options),
        checker_([this]() -> const Network& { return roads_.with_all_edges(); }) {}

  Reason check(const Query& query) const override {
    const Fields& fields = query.fields;
    const Field anchor = query.runs_backward() ? Field::arrive_by : Field::depart;
    if (!fields.has(anchor)) return Reason::missing_value;
    if (!std::isfinite(fields.number(anchor)) || !fault_of(query).empty()) return Reason::bad_value;
    const std::shared_ptr<const ViewSpec> spec = roads_.spec_of(query);
    if (lacks_an_end(query, *spec)) return Reason::missing_value;
    return fits_kernel(timed_kernel_for(query, *spec), query, *spec) ? Reason::none : Reason::kernel_unfit;
  }

  std::string explain(const Query& query) const override {
    if (std::string fault = fault_of(query); !fault.empty()) return fault;
    if (!query.fields.has(Field::minimise) || !lacks_an_end(query, *roads_.spec_of(query))) return {};
    return "with depart, minimise needs a term in time, or a deadline: arrive_by, budget or slack";
  }

  // Keeps every stride-th query, and doubles the stride whenever the sample is full.
  void survey(std::span<const Query> block) override {
    for (const Query& query : block) {
      has_queries_ = true;
      waits_at_stops_ |= wait_at_of(query) == WaitAt::stops;
      if (query.forced_kernel == Kernel::two_step || query.source == query.target ||
          query.kind == Kind::reach)
        continue;
      if (surveyed_++ % stride_ == 0) sample_.push_back(query);
      if (sample_.size() < 2 * timed_sample_size) continue;
      for (std::size_t index = 0; index < timed_sample_size; ++index) sample_[index] = sample_[2 * index];
      sample_.resize(timed_sample_size);
      stride_ *= 2;
    }
  }

  void survey_guests(std::span<const Query> rows) override { survey(rows); }
  bool takes_guest(const Query& /*query*/) const override { return true; }

  std::vector<std::string> prepare(ArrayStore& store) override {
    if (!has_queries_) return {};
    prepared_ = prepare_timed_view(view_, sample_, surveyed_, options_, store);
    const timed::TimedGraph& graph = prepared_->graph();
    std::vector<std::string> notes;
    if (!graph.has_profiles())
      notes.emplace_back("no edge has a profile, so `depart` has no effect on routes, costs or travel times");
    if (graph.non_fifo_edge_count() > 0) {
      notes.push_back(fmt::format(
          "on {} of {} edges a later start can arrive earlier (they are not FIFO); schedules wait "
          "where that helps",
          graph.non_fifo_edge_count(), network_.edges->size()));
    }
    const std::span<const double> stops = stops_of(network_);
    if (waits_at_stops_ && std::find(stops.begin(), stops.end(), 1) == stops.end())
      notes.emplace_back("no vertex has a 1 in a column `stop`, so wait_at = stops waits only at the source");
    if (prepared_->lacks_room_for_core && view_.spec().is_plain()) {
      notes.emplace_back(
          "the timed core would not fit in the memory, so timed queries are searched without it, "
          "which is much slower; raise --memory");
    }
    if (has_core() && !prepared_->preprocessing->core->has_hierarchy())
      notes.emplace_back("the network has no small separators, so timed queries go without a hierarchy");
    return notes;
  }

  std::vector<Group> plan(std::span<const Query> block) const override {
    std::vector<PlannedTrip> trips;
    trips.reserve(block.size());
    for (const Query& query : block) {
      trips.push_back({&query, timed_kernel_for(query, *roads_.spec_of(query))});
    }
    std::sort(trips.begin(), trips.end(),
              [](const PlannedTrip& a, const PlannedTrip& b) { return a.order() < b.order(); });
    const bool is_plain = block.empty() || roads_.spec_of(block.front())->is_plain();
    const bool are_guests = !block.empty() && roads_.spec_of(block.front())->key != view_.spec().key;
    const std::size_t fewest = are_guests ? fewest_in_guest_group : is_plain ? 0 : fewest_in_view_group;
    std::vector<Group> groups;
    for (std::size_t index = 0; index < trips.size(); ++index) {
      if (index == 0 || !fits(groups.back(), trips[index - 1], trips[index], fewest))
        groups.push_back({{}, trips[index].kernel});
      groups.back().queries.push_back(*trips[index].query);
    }
    if (block.size() >= fewest_to_pack && is_plain && has_core()) pack_lone_trips(groups);
    for (Group& group : groups) {
      std::sort(group.queries.begin(), group.queries.end(),
                [](const Query& a, const Query& b) { return a.id < b.id; });
      group.work = work_of(group);
    }
    return groups;
  }

  std::shared_ptr<const TimedView> prepared() const override { return prepared_; }

  std::unique_ptr<Solver> make_solver() const override {
    return make_timed_solver(view_, prepared_, options_);
  }

  // The other customisations follow a batch's hours. A network without profiles is seldom asked for any.
  void prepare_index(ArrayStore& store) const override {
    if (network_.cost_profiles.size() + network_.time_profiles.size() == 0) return;
    const timed::TimedGraph graph(network_, topology_of(network_, store));
    for (const timed::Criteria criteria : {timed::Criteria::time, timed::Criteria::cost_and_time})
      timed::Preprocessing(graph, criteria, {}, options_.instructions, &store);
  }

  std::string verify(const Query& query, const Answer& answer) const override {
    return check_schedule(network_, query, answer);
  }

 private:
  bool has_core() const { return prepared_ && prepared_->preprocessing->core; }

  std::string fault_of(const Query& query) const {
    if (query.fields.number(Field::depart_by) < query.fields.number(Field::depart))
      return "depart_by is before depart";
    if (query.kind == Kind::reach) {
      if (std::string fault = fault_of_timed_reach(query, network_); !fault.empty()) return fault;
    }
    return fault_of_trip(query, roads_, checker_);
  }

  // Without a deadline or a value of time the cheapest trip would wait for ever for a lower toll.
  static bool lacks_an_end(const Query& query, const ViewSpec& spec) {
    return query.kind == Kind::window && spec.value_of_time == 0 &&
           (query.fields.given() & set_of(Field::arrive_by, Field::budget, Field::slack)) == 0;
  }

  static bool fits(const Group& group, const PlannedTrip& last, const PlannedTrip& next, std::size_t fewest) {
    if (last.sort() != next.sort()) return false;
    if (group.queries.size() < fewest) return true;
    return anchor_of(*last.query) == anchor_of(*next.query) &&
           (next.kernel == Kernel::timed_dijkstra || group.queries.size() < most_windows_in_group);
  }

  void pack_lone_trips(std::vector<Group>& groups) const {
    const auto stays = [](const Group& group) {
      return group.queries.size() > 1 || group.queries.front().kind == Kind::reach ||
             group.kernel != Kernel::timed_dijkstra;
    };
    const auto lone = std::stable_partition(groups.begin(), groups.end(), stays);
    std::vector<Query> trips;
    for (auto group = lone; group != groups.end(); ++group)
      trips.push_back(std::move(group->queries.front()));
    groups.erase(lone, groups.end());
    const auto stretch_of = [](const Query& query) { return index_of(query.id) / rows_packed_among; };
    const auto order_of = [&](const Query& query) {
      const Instant start{query.fields.number(query.runs_backward() ? Field::arrive_by : Field::depart)};
      return std::tuple(stretch_of(query), timed::time_of_period(network_, start), query.id);
    };
    std::ranges::sort(trips, {}, order_of);
    for (std::size_t index = 0; index < trips.size(); ++index) {
      if (index == 0 || groups.back().queries.size() == rows_in_pack ||
          stretch_of(trips[index]) != stretch_of(groups.back().queries.front()))
        groups.push_back({{}, Kernel::timed_dijkstra});
      groups.back().queries.push_back(trips[index]);
    }
  }

  double work_of(const Group& group) const {
    const auto count = static_cast<double>(group.queries.size());
    const double whole_search = cost_model::settled_vertex * static_cast<double>(network_.vertex_count);
    const double one_search = has_core() ? whole_search / cost_model::potentials_speed_up : whole_search;
    if (group.kernel == Kernel::two_step) return 1 + count * cost_model::searches_per_two_step * whole_search;
    return 1 + (group.kernel != Kernel::timed_dijkstra ? count * cost_model::searches_per_window * one_search
                                                       : std::min(whole_search, count * one_search));
  }

  const RoadView& view_;
  const DrivableNetwork& roads_;
  const Network& network_;
  SolveOptions options_;
  ExpressionChecker checker_;
  bool has_queries_ = false;
  bool waits_at_stops_ = false;
  std::size_t surveyed_ = 0;
  std::size_t stride_ = 1;
  std::vector<Query> sample_;
  std::shared_ptr<const TimedView> prepared_;
};

std::unique_ptr<ViewAdapter> timed_adapter_on(const RoadView& view, const SolveOptions& options,
                                              const ArrayStore& /*shape*/) {
  return make_timed_view_adapter(view, options);
}

}  // namespace

std::unique_ptr<TimedViewAdapter> make_timed_view_adapter(const RoadView& view, const SolveOptions& options) {
  return std::make_unique<TimedAdapter>(view, options);
}

std::unique_ptr<Adapter> make_timed_adapter(const Network& network, const SolveOptions& options,
                                            const QueryTable& batch) {
  return make_road_adapter(
      {.clock = Clock::followed, .bytes_per_edge = 600, .make_adapter = timed_adapter_on}, network, options,
      batch);
}

}  // namespace pathmill
