#include "jobs/roads/timed/timed_view.hpp"

#include <malloc.h>
#include <omp.h>

#include <algorithm>
#include <cstdint>
#include <optional>

#include "jobs/roads/timed/trip_rules.hpp"
#include "kernels/roads/timed/core/preprocessing.hpp"

namespace pathmill {
namespace {

// What a batch of fewer rows prepares does not depend on them.
constexpr std::size_t small_batch = 24;

constexpr std::size_t vertices_of_a_small_network = 100'000;
constexpr std::uint64_t bytes_of_a_bare_run = 64 << 20;

// Rounded up from the peak of whole runs on generated roads, which contract far worse than real ones.
bool surely_fits_a_core(const timed::TimedGraph& graph, std::uint64_t memory) {
  constexpr std::uint64_t bytes_per_arc = 800;
  constexpr std::uint64_t bytes_per_arc_and_grid_point = 20;
  const std::uint64_t core_bytes =
      graph.topology().arc_count() *
      (bytes_per_arc + bytes_per_arc_and_grid_point * timed::grid_for(graph).point_count());
  return core_bytes < bytes_of_a_bare_run / 16 || bytes_of_a_bare_run + core_bytes <= memory;
}

// The closer estimate takes a trial, which needs some room itself.
bool fits_a_core_on_few_threads(const timed::TimedGraph& graph, timed::Criteria criteria,
                                std::uint64_t memory) {
  // Of the network, its graph and a search.
  constexpr std::uint64_t bytes_per_arc = 100;
  constexpr std::uint64_t bytes_per_vertex = 250;
  const Network& network = graph.network();
  const EdgeTable& edges = network.plain().edges.value();
  const std::uint64_t points = network.time_profiles.points.size() + network.cost_profiles.points.size();
  const std::uint64_t taken = bytes_of_a_bare_run + bytes_per_arc * graph.topology().arc_count() +
                              bytes_per_vertex * graph.vertex_count() + sizeof(ProfilePoint) * points +
                              sizeof(double) * edges.columns.size() * edges.size();
  return taken < memory && taken + timed::bytes_to_make_core(graph, criteria) <= memory;
}

// Each thread that contracts a region has scratch memory of its own.
class FewThreads {
 public:
  FewThreads() { omp_set_num_threads(std::min(before_, 2)); }
  ~FewThreads() { omp_set_num_threads(before_); }
  FewThreads(const FewThreads&) = delete;
  FewThreads& operator=(const FewThreads&) = delete;

 private:
  int before_ = omp_get_max_threads();
};

timed::SampledTrip sampled_trip(const Query& query, const ViewSpec& spec, const Topology& topology) {
  const Fields& fields = query.fields;
  const bool is_backward = query.runs_backward();
  const Instant start{fields.number(is_backward ? Field::arrive_by : Field::depart)};
  return {.source = query.source,
          .target = topology.arrival(query.target),
          .depart = start,
          .deadline = std::min(fields.instant_or(Field::arrive_by, Instant::never()),
                               start + fields.duration_or(Field::budget, Duration::infinite())),
          .is_window = query.kind == Kind::window,
          .is_backward = is_backward,
          .needs_fastest = fields.has(Field::slack),
          .has_rules = has_rules(query, spec)};
}

}  // namespace

std::unique_ptr<timed::FastestRoutes> TimedView::lend_search() const {
  if (const std::scoped_lock lock(mutex_); spare_search_) return std::move(spare_search_);
  return std::make_unique<timed::FastestRoutes>(graph_, *preprocessing);
}

void TimedView::take_back(std::unique_ptr<timed::FastestRoutes> search) const {
  const std::scoped_lock lock(mutex_);
  if (keeps_a_search) spare_search_.swap(search);
}

std::shared_ptr<const TimedView> prepare_timed_view(const RoadView& view, std::span<const Query> sample,
                                                    std::size_t row_count, const SolveOptions& options,
                                                    ArrayStore& store) {
  const Network& network = view.network();
  view.roads().loose_u_turns();  // now, so that the core reuses their scratch memory
  const Topology topology = topology_of(network, store);
  std::vector<timed::SampledTrip> trips;
  std::vector<double> values_of_time;  // of the windows
  for (const Query& query : sample) {
    const std::shared_ptr<const ViewSpec> spec = view.roads().spec_of(query);
    trips.push_back(sampled_trip(query, *spec, topology));
    if (query.kind == Kind::window) values_of_time.push_back(spec->value_of_time);
  }
  std::sort(values_of_time.begin(), values_of_time.end());
  const Multiplier usual_value{values_of_time.empty() ? 0 : values_of_time[values_of_time.size() / 2]};
  const bool is_plain = view.spec().is_plain();
  const timed::BatchSample batch{trips, static_cast<double>(row_count), usual_value};

  const auto prepare = [&](bool serves_any_row) {
    auto made = std::make_shared<TimedView>(network, topology);
    std::optional<timed::Criteria> criteria =
        serves_any_row ? timed::Criteria::cost_and_time : timed::criteria_for(made->graph(), batch);
    if (criteria && (!timed::may_have_core(*criteria, store) ||
                     !(options.has_index || timed::is_core_worthwhile(made->graph(), batch))))
      criteria.reset();
    std::optional<FewThreads> few_threads;
    if (criteria && !timed::is_core_known(*criteria, store) &&
        !surely_fits_a_core(made->graph(), options.memory)) {
      few_threads.emplace();
      made->lacks_room_for_core = !fits_a_core_on_few_threads(made->graph(), *criteria, options.memory);
      if (made->lacks_room_for_core) criteria.reset();
    }
    made->preprocessing = std::make_shared<timed::Preprocessing>(
        made->graph(), criteria, serves_any_row ? timed::BatchSample{} : batch, options.instructions, &store);
    // Where memory is short the reversed arcs are made now, so that the room left for the searches is
    // measured with them.
    if (!surely_fits_a_core(made->graph(), options.memory)) made->graph().arcs_into(VertexId{});
    // The workers have heaps of their own, and would not reuse what the customisations have freed.
    if (criteria && made->graph().vertex_count() > vertices_of_a_small_network) malloc_trim(0);
    return made;
  };
  // It is cached on the network, so that repeated small calls from a program do not prepare again.
  if (!is_plain || !options.has_index || trips.empty() || trips.size() >= small_batch ||
      usual_value.value != 0)
    return prepare(false);
  return *network.memo.find_or_make("timed/plain/" + std::to_string(index_of(options.instructions)), [&] {
    std::shared_ptr<TimedView> made = prepare(true);
    made->keeps_a_search = network.memo.is_started();
    return made;
  });
}

}  // namespace pathmill
