// What the search for itineraries knows of a network: where a vehicle can rest and charge, the energy of each
// edge, and lower bounds on what is left of a leg.
//
// The bounds come from one customisation of the hierarchy. Its lanes hold the least time, the energy, and the
// time plus the energy at several prices. At the fastest charger's price that sum bounds driving and charging
// together. A lower price suits a battery that is nearly enough, and a higher one a stretch that is barely
// within range.
//
// Source: the ω-potential of Baum, Dibbelt, Gemsa, Wagner and Zündorf, "Shortest Feasible Paths with Charging
// Stops for Battery Electric Vehicles".
#pragma once

#include <array>
#include <cstdint>
#include <mutex>
#include <optional>
#include <span>
#include <vector>

#include "kernels/roads/hierarchy/lane_distances.hpp"
#include "kernels/roads/timed/model/loose_u_turns.hpp"
#include "kernels/roads/timed/model/timed_graph.hpp"

namespace pathmill::itinerary {

inline constexpr std::size_t price_count = 5;
inline constexpr std::size_t top_price = 1;  // which of them is that of the fastest charger

// Lower bounds on the way from a vertex to a stop. The time is infinite if there is no way.
struct Remainder {
  double time = 0;
  double energy = 0;
  std::array<double, price_count> priced = {};  // time + price × energy

  Remainder& operator+=(const Remainder& other);
};

enum class ChargerId : std::uint32_t {};

struct Hop {
  Remainder way;
  ChargerId charger;
};

struct Amenities {
  std::span<const double> stops =
      {};  // by vertex of the network: 1 where a driver can take a break; or empty
  // These two are empty unless some trip has a battery. No cycle gains energy.
  std::vector<double> chargers = {};  // by vertex: the energy that standing there gives in each unit of time
  std::vector<double> energy = {};    // by row
};

class Terrain {
 public:
  // Borrows the first three. `u_turns` may be null. Without a hierarchy there are no bounds.
  Terrain(const timed::TimedGraph& graph, const timed::LooseUTurns* u_turns, const Hierarchy* hierarchy,
          Amenities amenities, bool follows_clock, InstructionSet instructions, ArrayStore& store);

  const timed::TimedGraph& graph() const { return graph_; }
  bool follows_clock() const { return follows_clock_; }

  // As those of LooseUTurns.
  VertexId behind(ArcId arc) const {
    return u_turns_ != nullptr ? u_turns_->behind(graph_, arc) : no_id<VertexId>;
  }
  Duration u_turn_at(VertexId vertex) const { return u_turns_->time_at(graph_, vertex); }
  Duration turn_time(VertexId behind, VertexId tail, ArcId arc) const {
    return u_turns_ != nullptr ? u_turns_->time_before(graph_, behind, tail, arc) : Duration{};
  }

  // Whether some travel time changes, which leaves the bounds far from tight.
  bool has_traffic() const { return follows_clock_ && graph_.network().time_profiles.size() > 0; }

  // These take a vertex of the topology.
  VertexId junction_of(VertexId vertex) const {
    return graph_.network().junction_of(graph_.topology().original(vertex));
  }
  bool is_rest_stop(VertexId vertex) const {
    return !amenities_.stops.empty() && amenities_.stops[index_of(graph_.topology().original(vertex))] == 1;
  }
  double charger_at(VertexId vertex) const {
    return amenities_.chargers.empty() ? 0
                                       : amenities_.chargers[index_of(graph_.topology().original(vertex))];
  }
  double energy_of(ArcId arc) const {
    return amenities_.energy.empty() ? 0 : amenities_.energy[index_of(graph_.row_of(arc))];
  }
  bool has_rest_stops() const { return has_rest_stops_; }
  bool has_chargers() const { return !chargers_.empty(); }
  const IdVector<ChargerId, VertexId>& chargers() const { return chargers_; }  // rising
  const std::array<double, price_count>& prices() const { return prices_; }    // time for a unit of energy

  // One worker's bounds to one vertex at a time, or from it.
  class Gauge {
   public:
    explicit Gauge(const Terrain& terrain,
                   LaneDistances::Direction direction = LaneDistances::Direction::to_anchor);
    void aim(VertexId anchor);
    VertexId anchor() const { return anchor_; }
    Remainder at(VertexId vertex);

   private:
    const Terrain& terrain_;
    LaneDistances::Direction direction_;
    std::optional<LaneDistances> distances_;
    VertexId anchor_ = no_id<VertexId>;
  };

  // The ways to all chargers that can be reached, by rising energy. Those from a charger are kept for all
  // workers, and may be asked for only if there is room for them.
  std::vector<Hop> hops_from(VertexId vertex, Gauge& outward) const;
  std::span<const Hop> hops_from_charger(ChargerId charger, Gauge& outward) const;
  bool has_hops() const { return !hops_.empty(); }

 private:
  struct KeptHops {
    std::once_flag once;
    std::vector<Hop> hops;
  };

  void set_prices();
  void customise(ArrayStore& store);

  const timed::TimedGraph& graph_;
  const timed::LooseUTurns* u_turns_;
  const Hierarchy* hierarchy_;
  Amenities amenities_;
  bool follows_clock_;
  InstructionSet instructions_;
  bool has_rest_stops_ = false;
  std::array<double, price_count> prices_{};
  IdVector<VertexId, double> levels_;  // see energy.hpp
  std::array<LaneScale, lane_count> scales_;
  LaneMetric metric_;
  IdVector<ChargerId, VertexId> chargers_;
  mutable std::vector<KeptHops> hops_;
};

}  // namespace pathmill::itinerary
