#include "kernels/roads/timed/window_search.hpp"

#include "kernels/roads/timed/priced_search.hpp"

namespace pathmill::timed {
namespace {

constexpr std::uint64_t no_label_limit = std::numeric_limits<std::uint64_t>::max();

// Ceilings lie above the proved bound by a share of it, which grows each time that it is too small.
constexpr double first_margin = 0.01;
constexpr double margin_growth = 1.5;
constexpr double most_blind_margin = 0.03;  // beyond this it pays to know that some schedule is in time
constexpr double most_margin = 0.2;

constexpr std::uint64_t sweep_advantage = 3;  // labels that a sweep expands for the price of one in A*

// The slots of time in an estimate. Slices know when tolls change, and so need fewer.
constexpr double slots_in_corridor = 512;
constexpr double slots_with_slices = 96;
constexpr std::size_t arcs_to_gauge = 128;
constexpr double steady_share = 0.75;
constexpr double tight_stretch = 2;  // of a window, against the time of a known schedule

}  // namespace

WindowSearch::WindowSearch(const TimedGraph& graph, const Preprocessing& preprocessing,
                           FastestRoutes& fastest, LabelLimits label_limits)
    : graph_(graph),
      label_limits_(label_limits),
      instructions_(preprocessing.instructions),
      are_most_arcs_tolled_(2 * std::ranges::count(graph.sample(), no_id<ProfileId>, &TimedArc::tolls) <
                            std::ssize(graph.sample())),
      lagrangian_(preprocessing.lagrangian),
      hierarchy_(fastest.hierarchy_potentials()),
      space_(graph, preprocessing.lagrangian, fastest),
      a_star_(graph),
      sweep_(graph),
      corridor_(graph, preprocessing, space_),
      slices_(graph, space_, preprocessing.instructions) {}

// With paid time a ceiling is also a deadline, which lets the trip take a sharper customisation.
Trip WindowSearch::narrowed(Cost ceiling) const {
  Trip trip = trip_;
  const Duration most = LagrangianBound(lagrangian_, trip.wage).most_time(between_ends_, ceiling);
  const Instant start = trip.rules != nullptr ? trip.rules->start_by : traffic_->start();
  trip.deadline = std::min(trip.deadline, traffic_->with_tolerance(start + most));
  return trip;
}

void WindowSearch::begin(const Traffic& traffic, const Trip& trip) {
  traffic_ = &traffic;
  trip_ = trip;
  open_until_.reset();
  between_ends_.fill(0);
  if (hierarchy_ == nullptr) return;
  hierarchy_->set_wage(trip.wage);
  if (trip.wage.value == 0) return;
  hierarchy_->aim(traffic, trip.target, trip.horizon(traffic));
  between_ends_ = hierarchy_->at(trip.source).lanes;
}

// For the schedules up to a ceiling. False if the allowance ran out.
bool WindowSearch::open(Cost ceiling, Allowance& allowance) {
  const Trip trip = narrowed(ceiling);
  if (open_until_ == trip.deadline) return true;
  open_until_ = trip.deadline;
  has_slices_ = false;
  return space_.open(*traffic_, trip, allowance);
}

// A first ceiling: a little above the bound for the hours that the trip will probably take.
Cost WindowSearch::guess_paid_ceiling() {
  const Instant guess = traffic_->start() + lagrangian_.time_in(between_ends_) * usual_delay;
  hierarchy_->aim(*traffic_, trip_.target, std::min(guess, trip_.deadline));
  const LanePotential potential = hierarchy_->at(trip_.source);
  return potential.bound.least_cost(potential.lanes, trip_.horizon(*traffic_) - traffic_->start()) *
         (1 + 2 * most_blind_margin);
}

Outcome WindowSearch::attempt(const Traffic& traffic, const Trip& trip, Allowance& allowance) {
  if (hierarchy_ == nullptr) return {};
  begin(traffic, trip);
  const Cost ceiling = trip.wage.value > 0 ? guess_paid_ceiling() : Cost::infinite();
  const Trip first = narrowed(ceiling);
  if (do_tolls_swing(traffic, first)) return {};
  hierarchy_->aim(traffic, trip.target, first.horizon(traffic));
  Outcome known =
      a_star_.solve(traffic, first, *hierarchy_, {ceiling, label_limits_.by_hierarchy}, allowance);
  known.is_proved &= known.best || !ceiling.is_finite();
  known.lower_bound = std::min(known.lower_bound, ceiling);
  if (are_most_arcs_tolled_ && trip.wage.value == 0) return known;
  for (double margin = first_margin;
       margin <= most_blind_margin && !known.is_proved && !allowance.is_halted(); margin *= margin_growth)
    search_below(known.lower_bound * (1 + margin), known, allowance);
  return known;
}

Outcome WindowSearch::improve(const Traffic& traffic, const Trip& trip, Outcome known, Allowance& allowance) {
  begin(traffic, trip);
  if (!open(known.best->cost, allowance)) return known;
  if (trip.rules == nullptr) search_by_tolls(known, allowance);
  if (hierarchy_ != nullptr && (trip.rules != nullptr || trip.wage.value > 0))
    known.lower_bound = std::max(known.lower_bound, hierarchy_->at(trip.source).cost_left(traffic.start()));
  // Without a hierarchy a lower ceiling hardly narrows the corridor.
  for (double margin = trip.rules != nullptr ? first_margin : most_blind_margin;
       !known.is_proved && !allowance.is_halted(); margin *= margin_growth) {
    const bool is_guess = hierarchy_ != nullptr && margin <= most_margin;
    search_below(is_guess ? known.lower_bound * (1 + margin) : Cost::infinite(), known, allowance);
  }
  return known;
}

Outcome WindowSearch::solve_for_time(Goal goal, const Traffic& traffic, const Trip& trip,
                                     Allowance& allowance) {
  if (!space_.open(traffic, trip, allowance) || !corridor_.build(Cost::infinite(), allowance)) return {};
  return intervals().solve(goal, {space_, &corridor_, nullptr}, {Cost::infinite(), no_label_limit},
                           allowance);
}

IntervalSearch& WindowSearch::intervals() {
  if (!intervals_) intervals_.emplace(graph_);
  return *intervals_;
}

void WindowSearch::search_below(Cost ceiling, Outcome& known, Allowance& allowance) {
  if (known.best) ceiling = std::min(ceiling, known.best->cost);
  // The corridor's search may settle for an estimate above the ceiling.
  if (!open(with_ties(ceiling * (1 + most_blind_margin)), allowance) || !corridor_.build(ceiling, allowance))
    return;
  if (trip_.rules != nullptr) return search_with_rules(ceiling, known, allowance);
  if (!has_slices_ && (search_corridor(ceiling, known, allowance) || !slices_.build(allowance))) return;
  has_slices_ = true;
  search(a_star_, {space_, &corridor_, &slices_}, {ceiling, no_label_limit}, known, allowance);
}

void WindowSearch::search_with_rules(Cost ceiling, Outcome& known, Allowance& allowance) {
  if (!has_slices_ && do_tolls_swing(*traffic_, space_.trip())) {
    if (!slices_.build(allowance)) return;
    has_slices_ = true;
  }
  const auto search_intervals = [&](std::uint64_t most_labels) {
    const Cutoff cutoff{ceiling, most_labels};
    const TripPotentials bounds{space_, &corridor_, has_slices_ ? &slices_ : nullptr};
    return learn(intervals().solve(Goal::cheapest, bounds, cutoff, allowance), cutoff, known, allowance);
  };
  if (!has_slices_ && graph_.network().cost_profiles.size() > 0) {
    if (search_intervals(label_limits_.with_vertices(corridor_.size())) || !slices_.build(allowance)) return;
    has_slices_ = true;
  }
  search_intervals(no_label_limit);
}

// A* settles a trip with few labels. For the others an estimate replaces the guessed ceiling, and a sweep
// does the rest. False if that too needs too many labels.
bool WindowSearch::search_corridor(Cost& ceiling, Outcome& known, Allowance& allowance) {
  TripPotentials bounds{space_, &corridor_, nullptr};
  if (search(a_star_, bounds, {ceiling, label_limits_.by_corridor}, known, allowance)) return true;
  const std::uint64_t most_labels = label_limits_.with_vertices(corridor_.size());
  std::optional<Schedule> estimate =
      a_star_.estimate(space_.traffic(), space_.trip(), bounds,
                       {ceiling * (1 + most_blind_margin), most_labels}, slots_in_corridor, allowance);
  const bool may_slices_help = graph_.network().cost_profiles.size() > 0;
  if (!estimate)
    return search(a_star_, bounds, {ceiling, may_slices_help ? most_labels : no_label_limit}, known,
                  allowance);
  known.offer(std::move(*estimate));
  if (known.best->cost > ceiling && !corridor_.build(known.best->cost, allowance)) return true;
  ceiling = known.best->cost;
  return search(sweep_, bounds, {ceiling, may_slices_help ? sweep_advantage * most_labels : no_label_limit},
                known, allowance);
}

void WindowSearch::search_by_tolls(Outcome& known, Allowance& allowance) {
  const Instant start = traffic_->start();
  const bool may_price =
      trip_.wage.value == 0 && trip_.deadline - start <= (known.best->arrive - start) * tight_stretch;
  const bool is_long = may_price && known.best->legs.size() >= label_limits_.long_trip_hops;
  if (!do_tolls_swing(*traffic_, space_.trip()) && !(is_long && are_most_arcs_tolled_)) return;
  if (!is_long) search_with_slices(known, allowance);
  if (may_price && !known.is_proved && !allowance.is_halted())
    search_with_prices(graph_, space_, a_star_, instructions_, known, allowance);
}

void WindowSearch::search_with_slices(Outcome& known, Allowance& allowance) {
  if (!slices_.build(allowance)) return;
  has_slices_ = true;
  TripPotentials bounds{space_, nullptr, &slices_};
  if (search(a_star_, bounds, {known.best->cost, label_limits_.by_corridor}, known, allowance)) return;
  const std::uint64_t most_labels = label_limits_.with_vertices(slices_.size());
  std::optional<Schedule> estimate = a_star_.estimate(
      space_.traffic(), space_.trip(), bounds, {known.best->cost, most_labels}, slots_with_slices, allowance);
  if (!estimate) return;
  known.offer(std::move(*estimate));
  search(sweep_, bounds, {known.best->cost, sweep_advantage * most_labels}, known, allowance);
}

template <class Search>
bool WindowSearch::search(Search& method, TripPotentials bounds, Cutoff cutoff, Outcome& known,
                          Allowance& allowance) {
  return learn(method.solve(space_.traffic(), space_.trip(), bounds, cutoff, allowance), cutoff, known,
               allowance);
}

// False if the search needed too many labels. One that ends without a schedule raises the proved bound to
// just above its ceiling.
bool WindowSearch::learn(Outcome found, Cutoff cutoff, Outcome& known, const Allowance& allowance) {
  const bool is_empty = found.is_proved && !found.best;
  known.is_proved = found.is_proved && (found.best || (known.best && known.best->cost <= cutoff.ceiling));
  if (found.best) known.offer(std::move(*found.best));
  const Cost above{std::nextafter(cutoff.ceiling.value, Cost::infinite().value)};
  known.lower_bound =
      std::max(known.lower_bound, is_empty ? above : std::min(found.lower_bound, cutoff.ceiling));
  return found.is_proved || allowance.is_halted();
}

// Whether the least tolls of the window are far below the usual ones, so that only slices can bound the cost.
bool WindowSearch::do_tolls_swing(const Traffic& traffic, const Trip& trip) const {
  const std::span<const TimedArc> sample = graph_.sample();
  Cost least;
  Cost usual;
  for (std::size_t index = 0; index < sample.size(); index += sample.size() / arcs_to_gauge + 1) {
    const Cost at_start = traffic.least_cost(sample[index], traffic.start(), traffic.start());
    if (!at_start.is_finite()) continue;
    least += traffic.least_cost(sample[index], traffic.start(), trip.deadline);
    usual += at_start;
  }
  return least < usual * steady_share;
}

}  // namespace pathmill::timed
