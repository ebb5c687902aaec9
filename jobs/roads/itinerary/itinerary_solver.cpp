#include "jobs/roads/itinerary/itinerary_solver.hpp"

#include <algorithm>
#include <cmath>
#include <span>
#include <tuple>
#include <utility>
#include <vector>

#include "jobs/roads/itinerary/vehicle_rules.hpp"
#include "kernels/model/rules/road_rules.hpp"
#include "kernels/roads/itinerary/tour_search.hpp"
#include "kernels/roads/turns/derived_columns.hpp"

namespace pathmill {
namespace {

using itinerary::Visit;

// The stops of a tour that the vehicle serves without moving, as indexes among all its stops.
using Halting = std::vector<std::size_t>;

Answer answer_for(const TourStop& stop, VertexId source, Kernel kernel) {
  Answer answer;
  answer.query = stop.row;
  answer.source = source;
  answer.target = stop.place;
  answer.kernel = kernel;
  return answer;
}

// Fills in what follows from the arrival. The vehicle leaves when the service ends.
void serve(const TourStop& stop, Instant arrive, Instant left_previous, Answer& answer) {
  answer.time = arrive - left_previous;
  answer.arrive = arrive;
  answer.depart = std::max(arrive, stop.opens) + stop.service;
  // The last digits of a sum of travel times make nobody late.
  const auto excess = [&](Duration length) {
    return length.value > 1e-9 + 4e-16 * std::abs(arrive.value) ? length.value : 0;
  };
  answer.figures[Figure::wait] = excess(stop.opens - arrive);
  answer.figures[Figure::late_by] = excess(arrive - stop.due);
}

// Neighbours at one place are served in one halt, so that a break or a charge can span their services. A stop
// that asks for another side of the road needs a drive of its own, unless the tour has not set off yet.
std::vector<Halting> haltings_of(std::span<const TourStop> stops, const std::vector<Reason>& misses) {
  std::vector<Halting> haltings;
  for (std::size_t stop = 0; stop < stops.size(); ++stop) {
    if (misses[stop] != Reason::none) continue;
    const bool stays = !haltings.empty() && stops[haltings.back().front()].place == stops[stop].place &&
                       (haltings.size() == 1 || stops[stop].side == Side::either);
    if (!stays) haltings.emplace_back();
    haltings.back().push_back(stop);
  }
  return haltings;
}

class ItinerarySolver final : public StreamingSolver {
 public:
  ItinerarySolver(const RoadView& view, const ItineraryView& prepared, const ViewAdapter& legs,
                  const SolveOptions& options)
      : view_(view), prepared_(prepared), legs_(legs), options_(options) {}

  void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override {
    const Query& first = group.queries.front();
    std::vector<Answer> answers;
    if (first.tour == nullptr) {
      answers.push_back(solve_trip(first, limits));
      return take(answers);
    }
    std::vector<Answer> all = has_independent_legs(first, view_.network())
                                  ? solve_leg_by_leg(first, limits)
                                  : solve_stops(first, first.tour->stops, limits);
    auto query = group.queries.begin();
    for (Answer& answer : all) {
      if (query == group.queries.end() || query->id != answer.query) continue;
      answers.push_back(std::move(answer));
      ++query;
    }
    take(answers);
  }

 private:
  std::vector<Answer> solve_leg_by_leg(const Query& query, const Limits& limits) {
    if (!leg_solver_) leg_solver_ = legs_.make_solver();
    VertexId place = query.tour->stops.front().place;
    Instant now{query.fields.number(Field::depart)};
    std::vector<Answer> answers;
    Reason trouble = Reason::none;  // of the first leg that is undecided, which leaves the later ones so too
    for (const TourStop& stop : query.tour->stops) {
      if (std::isnan(now.value)) {
        answers.push_back(answer_for(stop, place, Kernel::none));
        answers.back().reason = trouble;
        continue;
      }
      const Query leg = leg_of(query, place, stop.place, now);
      leg_solver_->solve(legs_.plan({&leg, 1}).front(), limits, answers);
      Answer& answer = answers.back();
      answer.query = stop.row;
      if (trouble == Reason::none && answer.status == Status::undecided) trouble = answer.reason;
      if (trouble != Reason::none)
        std::tie(answer.status, answer.reason) = std::pair(Status::undecided, trouble);
      if (answer.status == Status::none) continue;
      if (!std::isnan(answer.cost.value)) serve(stop, answer.arrive, now, answer);
      place = stop.place;
      now = answer.depart;
    }
    return answers;
  }

  Answer solve_trip(const Query& query, const Limits& limits) {
    const std::array<TourStop, 2> ends{{{query.id, query.source}, {query.id, query.target}}};
    std::vector<Answer> answers = solve_stops(query, ends, limits);
    Answer& answer = answers.back();
    answer.figures[Figure::wait] = answer.figures[Figure::late_by] = not_given;
    if (std::isnan(answer.cost.value)) return std::move(answer);
    // Like any trip's, its time runs from the first step.
    answer.depart = answer.departures.empty() ? answers.front().depart : answer.departures.front();
    if (!query.fields.has(Field::depart)) {
      answer.depart = answer.arrive = Instant{not_given};
    } else {
      answer.time = answer.arrive - answer.depart;
    }
    if (!options_.wants_paths) answer.departures = {};
    return std::move(answer);
  }

  // Whether a vehicle on this heading has the stop on the side that it asks for. On a one-way road it can
  // pull up on either.
  bool suits(const TourStop& stop, Heading heading) const {
    if (stop.side == Side::either) return true;
    const Network& plain = view_.network().plain();
    const EdgeTable& edges = plain.edges.value();
    const VertexId tail = tail_of(edges, heading);
    const VertexId head = head_of(edges, heading);
    const std::span<const Heading> exits = prepared_.exits.value()[head];
    if (std::none_of(exits.begin(), exits.end(), [&](Heading back) { return head_of(edges, back) == tail; }))
      return true;
    const VertexTable& at = plain.vertices;
    const auto east_of_tail = [&](double lon) { return std::remainder(lon - at.lon[tail], 360.0); };
    const double leftward = east_of_tail(at.lon[head]) * (stop.lat - at.lat[tail]) -
                            (at.lat[head] - at.lat[tail]) * east_of_tail(stop.lon);
    constexpr double on_the_line = 1e-14;  // square degrees: a millimetre beside a short road
    return stop.side == Side::left ? !(leftward < -on_the_line) : !(leftward > on_the_line);
  }

  std::vector<itinerary::Stop> stops_for(const itinerary::Terrain& terrain, std::span<const TourStop> stops,
                                         const std::vector<Halting>& haltings, const timed::Traffic& traffic,
                                         const itinerary::Vehicle& vehicle) const {
    const itinerary::StopFinder finder(terrain, view_.roads().points(),
                                       prepared_.exits ? &*prepared_.exits : nullptr, vehicle);
    const auto place_of = [&](std::size_t halting) {
      return halting < haltings.size() ? stops[haltings[halting].front()].place : no_id<VertexId>;
    };
    std::vector<itinerary::Stop> result;
    for (std::size_t index = 0; index < haltings.size(); ++index) {
      const TourStop& first = stops[haltings[index].front()];
      itinerary::Stop& stop = result.emplace_back(
          index == 0 ? itinerary::first_stop(first.place)
                     : finder.stop_at(
                           first.place, [&](Heading heading) { return suits(first, heading); },
                           place_of(index - 1) == first.place || place_of(index + 1) == first.place));
      for (const std::size_t member : haltings[index]) {
        stop.opens = std::max(stop.opens, traffic.to_local(stops[member].opens) - stop.service);
        stop.service += stops[member].service;
      }
    }
    return result;
  }

  itinerary::CoreLegs* core_legs_for(const Query& query) {
    const TimedView& timed = *prepared_.timed;
    if (!gains_by_the_core(query, view_.network()) || !timed.preprocessing || !timed.preprocessing->core)
      return nullptr;
    return core_legs_ ? &*core_legs_ : &core_legs_.emplace(timed.graph(), *timed.preprocessing);
  }

  std::vector<Answer> solve_stops(const Query& query, std::span<const TourStop> stops, const Limits& limits) {
    const itinerary::Terrain& terrain = prepared_.terrains[query.fields.has(Field::depart) ? 1 : 0].value();
    const timed::Traffic traffic(view_.network(), query.fields.instant_or(Field::depart, {}));
    itinerary::Vehicle vehicle = vehicle_of(query, view_.network());
    const std::shared_ptr<const ViewSpec> spec = view_.roads().spec_of(query);
    std::optional<EdgeFilter> filter;
    if (spec->key != view_.spec().key)
      vehicle.avoids = [&own = filter.emplace(view_.roads().network(), *spec)](RowId row) {
        return own.closes(row);
      };
    if (!search_) search_.emplace(terrain.graph().vertex_count());

    Allowance allowance(limits);
    std::vector<Reason> misses(stops.size(), Reason::none);
    for (;;) {
      const std::vector<Halting> haltings = haltings_of(stops, misses);
      const itinerary::Itinerary found =
          search_->solve(terrain, traffic, vehicle, stops_for(terrain, stops, haltings, traffic, vehicle),
                         core_legs_for(query), allowance);
      // A stop that is left out may bring two at one place together, which then share a halt.
      bool must_repeat = false;
      VertexId place = stops.front().place;
      for (std::size_t index = 0; index < found.visits.size() && !must_repeat; ++index) {
        const Reason miss = found.visits[index].miss;
        if (miss == Reason::none) place = stops[haltings[index].front()].place;
        for (const std::size_t member : haltings[index]) misses[member] = miss;
        must_repeat = miss != Reason::none && found.is_proved && index + 1 < haltings.size() &&
                      stops[haltings[index + 1].front()].place == place;
      }
      if (!must_repeat) return answers_of(query, stops, haltings, misses, found, traffic, allowance);
    }
  }

  std::vector<Answer> answers_of(const Query& query, std::span<const TourStop> stops,
                                 const std::vector<Halting>& haltings, const std::vector<Reason>& misses,
                                 const itinerary::Itinerary& found, const timed::Traffic& traffic,
                                 const Allowance& allowance) const {
    std::vector<Answer> answers;
    VertexId place = stops.front().place;
    for (std::size_t stop = 0; stop < stops.size(); ++stop) {
      Answer& answer = answers.emplace_back(answer_for(stops[stop], place, Kernel::tour_search));
      if (misses[stop] == Reason::none) place = stops[stop].place;
      answer.status = !found.is_proved               ? Status::undecided
                      : misses[stop] == Reason::none ? Status::optimal
                                                     : Status::none;
      answer.reason = found.is_proved ? misses[stop] : reason_for(allowance.halt());
      if (!found.is_proved)
        answer.lower_bound = Cost{std::max(0.0, (found.earliest_end - traffic.start()).value)};
    }
    Instant left = traffic.to_network(traffic.start());
    for (std::size_t index = 0; index < found.visits.size(); ++index) {
      const Visit& visit = found.visits[index];
      if (visit.miss != Reason::none) continue;
      for (const std::size_t member : haltings[index]) {
        Answer& answer = answers[member];
        const bool has_driven = member == haltings[index].front();
        answer.cost = has_driven ? visit.cost : Cost{};
        if (query.fields.has(Field::depart))
          answer.figures[Figure::toll_paid] = has_driven ? as_short_decimal(visit.tolls.value) : 0;
        serve(stops[member], has_driven ? traffic.to_network(visit.arrive) : left, left, answer);
        if (has_driven) add_path(query, visit, traffic, answer);
        if (member == haltings[index].back())
          answer.depart = std::max(answer.depart, traffic.to_network(visit.leave));
        left = answer.depart;
        if ((query.fields.given() & resource_fields) != 0)
          answer.figures[Figure::elapsed] = (answer.arrive - traffic.to_network(traffic.start())).value;
        if (query.fields.has(Field::battery)) answer.figures[Figure::arrive_charge] = visit.charge;
      }
    }
    if (query.tour == nullptr || !has_timed_closures(view_.network().plain())) return answers;
    // Any stop's answer depends on the closures up to the tour's end. The road adapter reads this, and clears
    // it.
    for (Answer& answer : answers) answer.least_time = left - traffic.to_network(traffic.start());
    return answers;
  }

  void add_path(const Query& query, const Visit& visit, const timed::Traffic& traffic, Answer& answer) const {
    const timed::TimedGraph& graph = prepared_.timed->graph();
    const Network& network = graph.network();
    answer.hops = static_cast<std::uint32_t>(visit.steps.size());
    std::size_t roads_driven = 0;
    auto pause = visit.pauses.begin();
    for (std::size_t step = 0; step < visit.steps.size(); ++step) {
      for (; pause != visit.pauses.end() && pause->step == step; ++pause) {
        const VertexId vertex = network.junction_of(graph.topology().original(pause->vertex));
        const EdgePoint* const point = point_at(vertex, network.plain().vertex_count, view_.roads().points());
        answer.lists.add(List::pauses,
                         {static_cast<double>(roads_driven),
                          static_cast<double>(index_of(point != nullptr ? point->nearer_end() : vertex)),
                          pause->length.value, pause->is_break ? 1.0 : 0.0, pause->charged});
      }
      const ArcId arc = visit.steps[step].arc;
      roads_driven += network.is_turn(graph.row_of(arc)) ? 0U : 1U;
      if (options_.wants_paths)
        answer.steps.push_back({graph.row_of(arc), graph.topology().original(graph.arc(arc).head)});
      // A trip's answer needs its first departure even without a path.
      if (query.fields.has(Field::depart) && (options_.wants_paths || (step == 0 && query.tour == nullptr)))
        answer.departures.push_back(traffic.to_network(visit.steps[step].leave));
    }
  }

  const RoadView& view_;
  const ItineraryView& prepared_;
  const ViewAdapter& legs_;
  SolveOptions options_;
  std::unique_ptr<Solver> leg_solver_;
  std::optional<itinerary::TourSearch> search_;
  std::optional<itinerary::CoreLegs> core_legs_;
};

}  // namespace

bool has_independent_legs(const Query& query, const Network& network) {
  return query.tour != nullptr && query.forced_kernel == Kernel::none && query.fields.has(Field::depart) &&
         (query.fields.given() & resource_fields) == 0 && !network.plain().turns &&
         !has_timed_closures(network.plain()) &&
         std::all_of(query.tour->stops.begin(), query.tour->stops.end(),
                     [](const TourStop& stop) { return stop.side == Side::either; });
}

bool gains_by_the_core(const Query& query, const Network& network) {
  return query.tour != nullptr && query.forced_kernel == Kernel::none && query.fields.has(Field::depart) &&
         network.time_profiles.size() > 0;
}

Query leg_of(const Query& query, VertexId source, VertexId target, Instant depart) {
  Query leg = query;
  leg.kind = Kind::fastest;
  leg.source = source;
  leg.target = target;
  leg.tour = nullptr;
  leg.forced_kernel = Kernel::none;
  constexpr FieldSet of_a_leg = fields_used_by(Family::timed, Kind::fastest);
  for_each_field(query.fields.given() & ~of_a_leg, [&](Field field) { leg.fields.set(field, not_given); });
  leg.fields.set(Field::depart, depart.value);
  return leg;
}

std::unique_ptr<Solver> make_itinerary_solver(const RoadView& view, const ItineraryView& prepared,
                                              const ViewAdapter& legs, const SolveOptions& options) {
  return std::make_unique<ItinerarySolver>(view, prepared, legs, options);
}

}  // namespace pathmill
