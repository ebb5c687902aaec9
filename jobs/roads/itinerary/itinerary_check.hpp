// Re-walks a trip with breaks or a battery, or the legs of a tour, on the network's own tables.
//
// Each leg is first verified as the plain trip that it is. What is left for here is what carries over: the
// times at the stops, the heading through them, the driving since the last break, and the charge.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "jobs/adapter.hpp"
#include "kernels/model/turn_rules.hpp"

namespace pathmill {

class ItineraryCheck {
 public:
  // Borrows both.
  ItineraryCheck(const Network& network, const QueryTable& batch) : network_(network), batch_(batch) {}

  // Returns what is wrong, or nothing. The rows of a tour must come in their order, and from one thread.
  std::string fault_of(const Query& query, const Answer& answer);

 private:
  // The vehicle at the last stop that it has reached.
  struct Progress {
    VertexId place;
    double standing_since;
    double leaves;
    double driven;
    double charge;
    std::vector<Heading> last_leg = {};
  };

  std::string fault_of_leg(const Query& query, const Answer& answer, Progress& progress);
  std::string fault_of_stop(const Query& query, const Answer& answer, const Progress& progress) const;
  std::string fault_of_turn(const Progress& progress, const std::vector<Heading>& leg, Turn& turn);
  std::string fault_of_route(const Query& query, const Answer& answer, const Progress& progress,
                             const Turn& turn);
  std::string fault_of_resources(const Query& query, const Answer& answer, const Turn& turn,
                                 Progress& progress) const;

  const Network& network_;
  const QueryTable& batch_;
  std::unique_ptr<Adapter> timed_;  // these three are made when they are first needed
  std::unique_ptr<Adapter> routes_;
  std::optional<Exits> exits_;
  std::optional<std::vector<double>> charging_rates_;
  std::map<const Tour*, Progress> tours_;  // those under way
};

}  // namespace pathmill
