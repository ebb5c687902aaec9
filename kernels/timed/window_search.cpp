#include "kernels/timed/window_search.hpp"

namespace pathmill::timed {
namespace {

constexpr std::uint64_t endless_patience = std::numeric_limits<std::uint64_t>::max();

// Ceilings lie above the proved bound by a share of it, which grows each time that it is too small.
constexpr double first_margin = 0.01;
constexpr double margin_growth = 1.5;
constexpr double most_blind_margin = 0.03;  // beyond this it pays to know that some schedule is in time
constexpr double most_margin = 0.2;

constexpr std::uint64_t sweep_advantage = 3;  // labels that a sweep expands for the price of one in A*

constexpr std::size_t arcs_to_gauge = 128;
constexpr double steady_share = 0.75;

}  // namespace

// The larger of the bounds at hand.
struct WindowSearch::TripBounds {
  struct AtVertex {
    const TripBounds& bounds;
    VertexId vertex;
    const Lanes* lanes;

    Duration time_left() const {
      if (bounds.blended == nullptr) return bounds.scope.time_left(vertex);
      return lanes != nullptr ? bounds.blends.time_in(*lanes) : Duration::infinite();
    }
    Cost cost_left(Instant now) const {
      const Cost priced =
          lanes != nullptr ? bounds.blends.least_cost(*lanes, bounds.scope.horizon() - now) : Cost{};
      return bounds.sliced != nullptr ? std::max(priced, bounds.sliced->cost_left(vertex, now)) : priced;
    }
  };

  AtVertex at(VertexId vertex) const {
    return {*this, vertex, blended != nullptr ? blended->lanes_at(vertex) : nullptr};
  }
  std::size_t bytes() const {
    return (blended != nullptr ? blended->bytes() : 0) + (sliced != nullptr ? sliced->bytes() : 0);
  }

  const Blends& blends;
  Scope& scope;
  const BlendBounds* blended;
  const SliceBounds* sliced;
};

WindowSearch::WindowSearch(const TimedGraph& graph, const Outlook& outlook, FastestRoutes& fastest,
                           Patience patience)
    : graph_(graph),
      patience_(patience),
      blends_(outlook.blends),
      forecast_(fastest.forecast()),
      scope_(graph, outlook.blends, fastest),
      guided_(graph),
      sweep_(graph),
      blend_bounds_(graph, outlook, scope_),
      slice_bounds_(graph, scope_) {}

Outcome WindowSearch::attempt(const Traffic& traffic, const Trip& trip, Allowance& allowance) {
  if (forecast_ == nullptr || do_tolls_swing(traffic, trip)) return {};
  forecast_->aim(traffic, trip.target, trip.horizon(traffic));
  Outcome known =
      guided_.solve(traffic, trip, *forecast_, {Cost::infinite(), patience_.by_forecast}, allowance);
  if (known.is_proved || !scope_.open(traffic, trip, allowance)) return known;
  has_slices_ = false;
  for (double margin = first_margin;
       margin <= most_blind_margin && !known.is_proved && !allowance.is_halted(); margin *= margin_growth)
    search_below(known.lower_bound * (1 + margin), known, allowance);
  return known;
}

Outcome WindowSearch::improve(const Traffic& traffic, const Trip& trip, Outcome known, Allowance& allowance) {
  if (!scope_.open(traffic, trip, allowance)) return known;
  has_slices_ = false;
  if (do_tolls_swing(traffic, trip)) search_with_slices(known, allowance);
  // Without a forecast a lower ceiling hardly narrows the corridor.
  for (double margin = most_blind_margin; !known.is_proved && !allowance.is_halted();
       margin *= margin_growth) {
    const bool is_guess = forecast_ != nullptr && margin <= most_margin;
    search_below(is_guess ? known.lower_bound * (1 + margin) : Cost::infinite(), known, allowance);
  }
  return known;
}

void WindowSearch::search_below(Cost ceiling, Outcome& known, Allowance& allowance) {
  if (known.best) ceiling = std::min(ceiling, known.best->cost);
  if (!blend_bounds_.build(ceiling, allowance)) return;
  if (!has_slices_ && (search_blends(ceiling, known, allowance) || !slice_bounds_.build(allowance))) return;
  has_slices_ = true;
  search(guided_, {blends_, scope_, &blend_bounds_, &slice_bounds_}, {ceiling, endless_patience}, known,
         allowance);
}

// A* settles a trip with few labels. For the others an estimate replaces the guessed ceiling, and a sweep
// does the rest. False if that too loses patience.
bool WindowSearch::search_blends(Cost& ceiling, Outcome& known, Allowance& allowance) {
  TripBounds bounds{blends_, scope_, &blend_bounds_, nullptr};
  if (search(guided_, bounds, {ceiling, patience_.by_blends}, known, allowance)) return true;
  const std::uint64_t patience = patience_.with_vertices(blend_bounds_.size());
  std::optional<Schedule> estimate = guided_.estimate(
      scope_.traffic(), scope_.trip(), bounds, {ceiling * (1 + most_blind_margin), patience}, allowance);
  const bool may_slices_help = graph_.network().cost_profiles.size() > 0;
  if (!estimate)
    return search(guided_, bounds, {ceiling, may_slices_help ? patience : endless_patience}, known,
                  allowance);
  known.offer(std::move(*estimate));
  if (known.best->cost > ceiling && !blend_bounds_.build(known.best->cost, allowance)) return true;
  ceiling = known.best->cost;
  return search(sweep_, bounds, {ceiling, may_slices_help ? sweep_advantage * patience : endless_patience},
                known, allowance);
}

void WindowSearch::search_with_slices(Outcome& known, Allowance& allowance) {
  if (!slice_bounds_.build(allowance)) return;
  has_slices_ = true;
  search(guided_, {blends_, scope_, nullptr, &slice_bounds_},
         {known.best->cost, patience_.with_vertices(slice_bounds_.size())}, known, allowance);
}

// False if the search lost patience. One that ends without a schedule raises the proved bound to just above
// its ceiling.
template <class Search>
bool WindowSearch::search(Search& method, TripBounds bounds, Cutoff cutoff, Outcome& known,
                          Allowance& allowance) {
  Outcome found = method.solve(scope_.traffic(), scope_.trip(), bounds, cutoff, allowance);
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
