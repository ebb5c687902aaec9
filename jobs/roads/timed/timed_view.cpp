#include "jobs/roads/timed/timed_view.hpp"

#include <algorithm>

#include "jobs/roads/timed/trip_rules.hpp"
#include "kernels/roads/hierarchy/cost_model.hpp"
#include "kernels/roads/timed/potentials/preprocess.hpp"

namespace pathmill {
namespace {

constexpr double rows_worth_a_view = cost_model::customisation_per_vertex / cost_model::settled_vertex;

// The kernels let the customisations of one graph take this much, unless it is told to share it.
constexpr std::uint64_t bytes_for_customisations = std::uint64_t{1} << 30;

timed::SampledTrip sampled_trip(const Query& query, const ViewSpec& spec, const Topology& topology) {
  const Fields& fields = query.fields;
  const VertexId target = topology.arrival(query.target);
  if (query.kind == Kind::latest)
    return {query.source,
            target,
            Instant{fields.number(Field::arrive_by)},
            Instant::never(),
            1,
            false,
            true,
            has_rules(query, spec)};
  const Instant depart{fields.number(Field::depart)};
  const bool is_window = query.kind == Kind::window;
  const Instant deadline = std::min(fields.instant_or(Field::arrive_by, Instant::never()),
                                    depart + fields.duration_or(Field::budget, Duration::infinite()));
  // A trip that is paid for seldom takes much longer than the fastest.
  const bool is_hurried = spec.value_of_time > 0 && !fields.has(Field::depart_by);
  const double slack =
      is_window ? fields.number_or(Field::slack, is_hurried ? 0.25 : Duration::infinite().value) : 0;
  return {query.source, target, depart, deadline, 1 + slack, is_window, false, has_rules(query, spec)};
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
  const timed::BatchSample batch{trips, static_cast<double>(row_count), usual_value,
                                 is_plain ? 1 : 1 + 2 * bytes_for_customisations / options.memory};

  const auto prepare = [&] {
    auto made = std::make_shared<TimedView>(network, topology);
    const bool wants_hierarchy =
        !trips.empty() &&
        (options.has_index || (is_order_known(store) && batch.batch_size >= rows_worth_a_view) ||
         timed::is_hierarchy_worthwhile(made->graph(), batch));
    const std::optional<Hierarchy> hierarchy = wants_hierarchy ? hierarchy_of(topology, store) : std::nullopt;
    made->lacks_wanted_hierarchy = wants_hierarchy && !hierarchy;
    made->preprocessing = std::make_shared<timed::Preprocessing>(timed::preprocess(
        made->graph(), hierarchy, batch, options.instructions, is_plain ? &store : nullptr));
    return made;
  };
  // What a small batch prepares does not depend on its rows. It is cached on the network, so that repeated
  // small calls from a program do not customise again.
  if (!is_plain || !options.has_index || trips.empty() || trips.size() >= timed::most_survey_routes ||
      usual_value.value != 0) {
    return prepare();
  }
  return *network.memo.find_or_make("timed/plain/" + std::to_string(index_of(options.instructions)), [&] {
    std::shared_ptr<TimedView> made = prepare();
    made->keeps_a_search = network.memo.is_started();
    return made;
  });
}

}  // namespace pathmill
