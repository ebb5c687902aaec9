#include "jobs/roads/itinerary/itinerary_adapter.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "jobs/roads/itinerary/itinerary_check.hpp"
#include "jobs/roads/itinerary/itinerary_solver.hpp"
#include "jobs/roads/itinerary/vehicle_rules.hpp"
#include "jobs/roads/timed/timed_adapter.hpp"
#include "jobs/roads/timed/trip_rules.hpp"
#include "jobs/roads/view/road_adapter.hpp"
#include "kernels/model/rules/road_rules.hpp"

namespace pathmill {
namespace {

// A guess at the time of a leg, which tells the timed kernels at what hours a tour's later legs are driven.
Duration usual_leg_time(const Network& network) {
  constexpr std::size_t sample_size = 1000;
  const EdgeTable& edges = network.edges.value();
  double total = 0;
  double count = 0;
  for (std::size_t row = 0; row < edges.size(); row += 1 + edges.size() / sample_size) {
    if (!edges.is_open(id_at<RowId>(row))) continue;
    total += edges.time[id_at<RowId>(row)].value;
    ++count;
  }
  return {total / std::max(count, 1.0) * std::sqrt(static_cast<double>(network.vertex_count)) / 2};
}

class ItineraryViewAdapter final : public ViewAdapter {
 public:
  ItineraryViewAdapter(const RoadView& view, const SolveOptions& options)
      : view_(view),
        options_(options),
        checker_(view.roads().network()),
        legs_(make_timed_view_adapter(view, options)) {}

  Reason check(const Query& query) const override { return fault_of(query).reason; }
  std::string explain(const Query& query) const override { return fault_of(query).cause; }

  void survey(std::span<const Query> block) override {
    std::vector<Query> legs;
    for (const Query& query : block) {
      const bool is_independent = has_independent_legs(query, view_.network());
      if (!is_independent) {
        needs_terrain_[query.fields.has(Field::depart) ? 1 : 0] = true;
        needs_energy_ |= query.fields.has(Field::battery);
        needs_exits_ |= query.tour != nullptr;
        if (!gains_by_the_core(query, view_.network())) continue;
      }
      if (!leg_time_) leg_time_ = usual_leg_time(view_.network());
      const std::vector<TourStop>& stops = query.tour->stops;
      const auto stop = std::ranges::lower_bound(stops, query.id, {}, &TourStop::row);
      if (stop == stops.begin()) continue;
      const Instant guess = Instant{query.fields.number(Field::depart)} +
                            (*leg_time_ + stop->service) * static_cast<double>(stop - stops.begin() - 1);
      legs.push_back(leg_of(query, stop[-1].place, stop->place, std::max(guess, stop[-1].opens)));
      // The core is crossed only by a vehicle that is let wait anywhere.
      if (!is_independent) legs.back().fields.set(Field::wait_at, not_given);
    }
    // A tour of one stop has no leg, and still asks the timed kernels for its one row.
    if (legs.empty() && leg_time_)
      legs.push_back(leg_of(block.front(), block.front().target, block.front().target, {}));
    if (!legs.empty()) legs_->survey(legs);
  }
  void survey_guests(std::span<const Query> rows) override { survey(rows); }
  bool takes_guest(const Query& query) const override {
    // A guest was surveyed here only if it came in the same block as this view.
    if (has_independent_legs(query, view_.network())) return leg_time_.has_value();
    return needs_terrain_[query.fields.has(Field::depart) ? 1 : 0] &&
           (needs_energy_ || !query.fields.has(Field::battery)) && (needs_exits_ || query.tour == nullptr);
  }

  std::vector<std::string> prepare(ArrayStore& store) override {
    std::vector<std::string> notes = legs_->prepare(store);
    if (!needs_terrain_[0] && !needs_terrain_[1]) return notes;
    const Network& network = view_.network();
    // A row that is asked again with the closures of more days may come here without having been surveyed.
    if (has_timed_closures(network.plain())) {
      needs_exits_ = true;
      needs_energy_ = energy_column(network.plain()) != nullptr;
    }
    const Topology topology = topology_of(network, store);
    prepared_.timed = legs_->prepared();
    if (!prepared_.timed) prepared_.timed = std::make_shared<const TimedView>(network, topology);
    prepared_.hierarchy = hierarchy_of(topology, store);
    if (needs_exits_) prepared_.exits.emplace(network.plain());
    itinerary::Amenities amenities{stops_of(network)};
    if (needs_energy_) {
      amenities.chargers = charging_rates(network);
      amenities.energy = view_.roads().column_of(energy_column(network.plain())->numbers);
      std::replace_if(
          amenities.energy.begin(), amenities.energy.end(), [](double cell) { return std::isnan(cell); },
          0.0);
    }
    for (std::size_t clock = 0; clock < needs_terrain_.size(); ++clock) {
      if (!needs_terrain_[clock]) continue;
      prepared_.terrains[clock].emplace(prepared_.timed->graph(), view_.roads().loose_u_turns(),
                                        prepared_.hierarchy ? &*prepared_.hierarchy : nullptr, amenities,
                                        clock == 1, options_.instructions, store);
    }
    return notes;
  }

  // The rows of one tour are answered together.
  std::vector<Group> plan(std::span<const Query> block) const override {
    constexpr double microseconds_of_a_leg = 2000;
    std::vector<Group> groups;
    std::map<const Tour*, std::size_t> group_of;
    for (const Query& query : block) {
      const std::size_t place = query.tour == nullptr
                                    ? groups.size()
                                    : group_of.try_emplace(query.tour, groups.size()).first->second;
      if (place == groups.size()) groups.push_back({{}, Kernel::tour_search, 0});
      groups[place].queries.push_back(query);
      groups[place].work += microseconds_of_a_leg;
    }
    return groups;
  }

  std::unique_ptr<Solver> make_solver() const override {
    return make_itinerary_solver(view_, prepared_, *legs_, options_);
  }

  // WholeItineraries does both of these, and never hands them down.
  void prepare_index(ArrayStore& /*store*/) const override {}
  std::string verify(const Query& /*query*/, const Answer& /*answer*/) const override {
    return "it cannot be verified on one view";
  }

 private:
  RuleFault fault_of(const Query& query) const {
    if (query.kind == Kind::tour && query.tour == nullptr)
      return {Reason::missing_value, "the kind 'tour' needs a table of stops, as 'pathmill tour' reads it"};
    if (query.forced_kernel != Kernel::none && query.forced_kernel != Kernel::tour_search)
      return {Reason::kernel_unfit};
    if (std::string cause = fault_of_trip(query, view_.roads(), checker_); !cause.empty())
      return {Reason::bad_value, std::move(cause)};
    return fault_of_vehicle(query, view_.network());
  }

  const RoadView& view_;
  SolveOptions options_;
  ExpressionChecker checker_;
  std::unique_ptr<TimedViewAdapter> legs_;
  std::optional<Duration> leg_time_;  // set once a tour with legs for the timed kernels has been surveyed
  std::array<bool, 2> needs_terrain_{};
  bool needs_energy_ = false;
  bool needs_exits_ = false;
  ItineraryView prepared_;
};

std::unique_ptr<ViewAdapter> itinerary_adapter_on(const RoadView& view, const SolveOptions& options,
                                                  const ArrayStore& /*shape*/) {
  return std::make_unique<ItineraryViewAdapter>(view, options);
}

// The road adapter verifies one route at a time. A tour's rows must also fit together, on the user's own
// network.
class WholeItineraries final : public Adapter {
 public:
  WholeItineraries(const Network& network, const SolveOptions& options, const QueryTable& batch)
      : roads_(make_road_adapter(
            {.clock = Clock::followed, .bytes_per_edge = 800, .make_adapter = itinerary_adapter_on}, network,
            options, batch)),
        check_(network, batch) {}

  Reason check(const Query& query) const override { return roads_->check(query); }
  std::string explain(const Query& query) const override { return roads_->explain(query); }
  void survey(std::span<const Query> block) override { roads_->survey(block); }
  std::vector<std::string> prepare(ArrayStore& store) override { return roads_->prepare(store); }
  std::size_t bytes_outside_store() const override { return roads_->bytes_outside_store(); }
  std::vector<Group> plan(std::span<const Query> block) const override { return roads_->plan(block); }
  std::unique_ptr<Solver> make_solver() const override { return roads_->make_solver(); }
  // The timed family stores the hierarchy that these rows use.
  void prepare_index(ArrayStore& /*store*/) const override {}
  std::string verify(const Query& query, const Answer& answer) const override {
    return check_.fault_of(query, answer);
  }

 private:
  std::unique_ptr<Adapter> roads_;
  mutable ItineraryCheck check_;
};

}  // namespace

std::unique_ptr<Adapter> make_itinerary_adapter(const Network& network, const SolveOptions& options,
                                                const QueryTable& batch) {
  return std::make_unique<WholeItineraries>(network, options, batch);
}

}  // namespace pathmill
