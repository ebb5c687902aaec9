#include "kernels/roads/timed/window_search.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "kernels/roads/timed/slices/priced_search.hpp"

namespace pathmill::timed {
namespace {

constexpr std::uint64_t no_label_limit = std::numeric_limits<std::uint64_t>::max();

// Ceilings lie above the proved bound by a share of it, which grows each time that it is too small.
constexpr double first_margin = 0.018;
constexpr double margin_growth = 1.45;
constexpr double most_blind_margin = 0.06;  // beyond this it pays to know that some schedule is in time
constexpr double most_guessed_margin = 0.3;
constexpr double first_margin_with_rules = 0.01;

// Slices look for a schedule up to this many times the likely cost of the fastest route, before that is
// known.
constexpr double most_unlikely_cost = 4;

}  // namespace

WindowSearch::WindowSearch(const TimedGraph& graph, const Preprocessing& preprocessing,
                           LabelLimits label_limits)
    : graph_(graph), preprocessing_(preprocessing), label_limits_(label_limits) {
  if (preprocessing.core && preprocessing.serves_windows())
    potentials_.emplace(*preprocessing.core, preprocessing.instructions,
                        CorePotentials::Direction::to_anchor);
}

WindowSearch::Slices& WindowSearch::slices() {
  return slices_ ? *slices_ : slices_.emplace(graph_, preprocessing_);
}

PresenceSearch& WindowSearch::presence_search() {
  return presence_search_ ? *presence_search_ : presence_search_.emplace(graph_);
}

Corridor& WindowSearch::corridor() {
  const TimedCore* const core =
      potentials_ && trip_.rules == nullptr ? preprocessing_.core_for(graph_) : nullptr;
  std::optional<Corridor>& one = core != nullptr ? core_corridor_ : plain_corridor_;
  return one ? *one : one.emplace(graph_, preprocessing_, core, potentials_ ? &*potentials_ : nullptr);
}

void WindowSearch::begin(const Traffic& traffic, const Trip& trip, Outcome known, Allowance& allowance) {
  traffic_ = &traffic;
  trip_ = trip;
  allowance_ = &allowance;
  known_ = std::move(known);
  margin_ = trip.rules != nullptr ? first_margin_with_rules : first_margin;
  has_fine_slices_ = false;
  between_ends_.fill(0);
  if (!potentials_) return;
  potentials_->aim(preprocessing_.all_hours, trip.target);
  between_ends_ = potentials_->at(trip.source);
  const LagrangianBound bound(preprocessing_.all_hours.lanes, trip.value_of_time);
  known_.lower_bound =
      std::max(known_.lower_bound, bound.least_cost(between_ends_, trip.horizon(traffic) - traffic.start()));
}

// With paid time a ceiling is also a deadline, which narrows the hours that count.
Trip WindowSearch::narrowed(Cost ceiling) const {
  Trip trip = trip_;
  const Duration most = LagrangianBound(preprocessing_.all_hours.lanes, trip.value_of_time)
                            .most_time(between_ends_, with_ties(ceiling));
  const Instant start = trip.rules != nullptr ? trip.rules->start_by : traffic_->start();
  trip.deadline = std::min(trip.deadline, traffic_->with_tolerance(start + most));
  return trip;
}

Outcome WindowSearch::solve(const Traffic& traffic, const Trip& trip, const std::function<Outcome()>& fastest,
                            Allowance& allowance) {
  begin(traffic, trip, {}, allowance);
  const bool tolls_swing = do_tolls_swing(graph_, traffic, trip.deadline, trip.value_of_time);
  bool may_slices_do = tolls_swing;
  if (tolls_swing && trip.value_of_time.value == 0) may_slices_do = search_by_slices();
  if (!tolls_swing && potentials_) search_corridors(most_blind_margin);
  if (known_.is_proved) return std::move(known_);

  if (!known_.best) {
    Outcome quickest = fastest();
    if (!quickest.best || quickest.best->arrive > trip.deadline)
      return {std::nullopt, quickest.is_proved, known_.lower_bound};
    quickest.best->cost += trip.paid_until(traffic, quickest.best->arrive);
    known_.offer(std::move(*quickest.best));
  }
  if (may_slices_do && !allowance.is_halted()) search_by_slices();
  if (tolls_swing && trip.value_of_time.value == 0 && !known_.is_proved && !allowance.is_halted())
    search_with_prices();
  search_corridors(std::numeric_limits<double>::infinity());
  return std::move(known_);
}

Outcome WindowSearch::improve(const Traffic& traffic, const Trip& trip, Outcome known, Allowance& allowance) {
  begin(traffic, trip, std::move(known), allowance);
  if (!do_tolls_swing(graph_, traffic, narrowed(known_.best.value().cost).deadline, trip.value_of_time) ||
      build_fine_slices())
    search_corridors(std::numeric_limits<double>::infinity());
  return std::move(known_);
}

Outcome WindowSearch::solve_for_time(Goal goal, const Traffic& traffic, const Trip& trip,
                                     Allowance& allowance) {
  trip_ = trip;
  if (!corridor().build(traffic, trip, Cost::infinite(), allowance)) return {};
  return presence_search().solve(goal, corridor(), nullptr, {Cost::infinite(), no_label_limit}, allowance);
}

// False if the search needed too many labels. One that ends without a schedule raises the proved bound to
// just above its ceiling.
bool WindowSearch::learn(Outcome found, Cost ceiling) {
  const bool is_empty = found.is_proved && !found.best;
  known_.is_proved = found.is_proved && (found.best || (known_.best && known_.best->cost <= ceiling));
  if (found.best) known_.offer(std::move(*found.best));
  const Cost above{std::nextafter(ceiling.value, Cost::infinite().value)};
  known_.lower_bound = std::max(known_.lower_bound, is_empty ? above : std::min(found.lower_bound, ceiling));
  return found.is_proved || allowance_->is_halted();
}

// False if it needed too many labels.
bool WindowSearch::search_by_slices() {
  auto& [windows, coarse, search, fine] = slices();
  const Cost known = known_.best ? known_.best->cost : Cost::infinite();
  if (!windows.build(*traffic_, narrowed(known), TripWindows::Extent::other_end, *allowance_)) return true;
  if (windows.is_hopeless()) {
    known_.is_proved = true;
    return true;
  }
  const Totals usual = graph_.usual();
  const Cost likely =
      known_.best ? known
                  : usual.cost * std::min(1 + windows.time_left(trip_.source).value / usual.time.value, 1e9);
  if (!coarse.build(likely, *allowance_)) return true;
  const Cost ceiling = known_.best ? known : likely * most_unlikely_cost;
  return learn(search.solve({ceiling, label_limits_.with_vertices(coarse.size())}, *allowance_), ceiling);
}

void WindowSearch::search_with_prices() {
  TripWindows& windows = slices().windows;
  if (windows.build(*traffic_, trip_, TripWindows::Extent::deadline, *allowance_))
    timed::search_with_prices(graph_, windows, preprocessing_.instructions, known_, *allowance_);
}

// Without potentials a lower ceiling hardly narrows the corridor, so the cost of the known schedule is taken.
void WindowSearch::search_corridors(double most_margin) {
  for (; margin_ <= most_margin && !known_.is_proved && !allowance_->is_halted(); margin_ *= margin_growth) {
    const bool is_guess = potentials_ && margin_ <= most_guessed_margin;
    const Cost guess = is_guess ? known_.lower_bound * (1 + margin_) : Cost::infinite();
    if (!search_below(known_.best ? std::min(guess, known_.best->cost) : guess)) return;
  }
}

bool WindowSearch::build_fine_slices() {
  Slices& own = slices();
  has_fine_slices_ = own.windows.build(*traffic_, narrowed(known_.best.value().cost),
                                       TripWindows::Extent::deadline, *allowance_) &&
                     own.fine.build(*allowance_);
  return has_fine_slices_;
}

// False if it needs slices, which in turn need a known schedule.
bool WindowSearch::search_below(Cost ceiling) {
  Corridor& within = corridor();
  if (!within.build(*traffic_, narrowed(ceiling), ceiling, *allowance_)) return true;
  if (trip_.rules == nullptr && !corridor_search_) corridor_search_.emplace(graph_);
  const auto search = [&](std::uint64_t most_labels) {
    const FineSlices* const fine = has_fine_slices_ ? &slices().fine : nullptr;
    const Cutoff cutoff{ceiling, most_labels};
    return learn(trip_.rules != nullptr
                     ? presence_search().solve(Goal::cheapest, within, fine, cutoff, *allowance_)
                     : corridor_search_->solve(within, fine, cutoff, *allowance_),
                 ceiling);
  };
  if (!has_fine_slices_ && graph_.network().cost_profiles.size() > 0) {
    if (search(label_limits_.with_vertices(within.size()))) return true;
    if (!known_.best) return false;
    if (!build_fine_slices()) return true;
  }
  search(no_label_limit);
  return true;
}

}  // namespace pathmill::timed
