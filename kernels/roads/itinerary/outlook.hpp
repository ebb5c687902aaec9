// Returns lower bounds on when a label can reach the last stop of a search: the driving that is left, the
// services, and the breaks and charges that this driving cannot do without.
#pragma once

#include <memory>
#include <span>
#include <vector>

#include "kernels/roads/itinerary/labels.hpp"

namespace pathmill::itinerary {

class Outlook {
 public:
  // For a search between two of the journey's stops, which must outlive the calls that follow.
  void aim(const Journey& journey, std::size_t first_stop, std::size_t last_stop);

  // What is left of the leg that starts at `stop`: from a vertex, and from that stop itself.
  Remainder rest_of_leg(std::size_t stop, VertexId vertex);
  const Remainder& whole_leg(std::size_t stop) const { return later_[stop].leg; }

  Terrain::Gauge& gauge_for(std::size_t stop);

  // Infinite if the states cannot even finish their leg.
  double earliest_end(std::size_t stop, const Remainder& leg, std::span<const State> corners,
                      const State& least) const;
  double later_service(std::size_t stop) const { return later_[stop].service; }  // before the last stop
  // No schedule ends before this, since the later stops do not open any sooner.
  double floor(std::size_t stop) const { return later_[stop].floor; }

 private:
  // What follows the leg that starts at one stop.
  struct Later {
    Remainder leg = {};  // that leg itself
    Remainder driving = {};
    double service = 0;
    double longest_service = 0;
    double service_at_chargers = 0;
    double floor = -HUGE_VAL;
  };

  const Journey* journey_ = nullptr;
  const Terrain* terrain_ = nullptr;  // of the gauges
  std::size_t first_stop_ = 0;
  std::vector<Later> later_;
  std::vector<std::unique_ptr<Terrain::Gauge>> gauges_;
};

}  // namespace pathmill::itinerary
