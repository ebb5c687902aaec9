// Answers tours, and trips with breaks or a battery, on one view of the roads and on the views of its guests.
#pragma once

#include <array>
#include <memory>
#include <optional>

#include "jobs/roads/timed/timed_view.hpp"
#include "jobs/roads/view/road_family.hpp"
#include "kernels/model/turn_rules.hpp"
#include "kernels/roads/itinerary/terrain.hpp"

namespace pathmill {

// What is prepared for one view. A member that no row needs stays empty.
struct ItineraryView {
  std::shared_ptr<const TimedView> timed;  // its preprocessing is null unless it was made for legs
  std::optional<Hierarchy> hierarchy;
  std::optional<Exits> exits;                                 // of the user's network
  std::array<std::optional<itinerary::Terrain>, 2> terrains;  // for rows without a departure, and with one
};

// Whether nothing but the time carries from one leg of the row's tour to the next, so that each leg is a
// `fastest` row.
bool has_independent_legs(const Query& query, const Network& network);
// Whether the tour's legs are worth a timed core even if they are not. One that forces its kernel goes
// without.
bool gains_by_the_core(const Query& query, const Network& network);
// The `fastest` row for one leg.
Query leg_of(const Query& query, VertexId source, VertexId target, Instant depart);

// Borrows all three. `legs` is the timed family's adapter on the same view.
std::unique_ptr<Solver> make_itinerary_solver(const RoadView& view, const ItineraryView& prepared,
                                              const ViewAdapter& legs, const SolveOptions& options);

}  // namespace pathmill
