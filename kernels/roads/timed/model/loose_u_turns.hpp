// The U-turns that a network which is split only near rules leaves free, and what they really take.
//
// A traveller who may wait anywhere and has no stops to make never gains by one, so most searches ignore
// them. One who may not wait can pass time by it, and a tour may have to turn round. The searches for those
// two remember the junction that lies behind each label, and ask here.
#pragma once

#include <cstdint>
#include <span>

#include "kernels/model/edge_point.hpp"
#include "kernels/model/turn_rules.hpp"
#include "kernels/roads/timed/model/timed_graph.hpp"

namespace pathmill::timed {

// It serves every view of that split network. Vertices and arcs are those of the view's graph.
class LooseUTurns {
 public:
  // For the user's network, which restricts U-turns, and the points that the split has as vertices.
  LooseUTurns(const Network& plain, std::span<const EdgePoint> points);

  // The junction to which the graph lets a route go back for free after this arc, though it should not.
  // Mostly there is none.
  VertexId behind(const TimedGraph& graph, ArcId arc) const {
    const Network& network = graph.network();
    const RowId road = network.road_of(graph.row_of(arc));
    if (road == no_id<RowId>) return no_id<VertexId>;
    const EdgeTable& edges = *network.plain().edges;
    const Heading heading =
        edges.directed ? forward_on(road) : heading_to(edges, road, junction_of(graph, graph.arc(arc).head));
    return is_loose_[heading] != 0 ? tail_of(edges, heading) : no_id<VertexId>;
  }

  // Infinite where there is no room to turn.
  Duration time_at(const TimedGraph& graph, VertexId vertex) const {
    return has_room_[junction_of(graph, vertex)] != 0 ? time_ : Duration::infinite();
  }

  // What it takes to turn onto an arc from `tail`, with the junction `behind`.
  Duration time_before(const TimedGraph& graph, VertexId behind, VertexId tail, ArcId arc) const {
    return behind != no_id<VertexId> && junction_of(graph, graph.arc(arc).head) == behind
               ? time_at(graph, tail)
               : Duration{};
  }

 private:
  static VertexId junction_of(const TimedGraph& graph, VertexId vertex) {
    return graph.network().junction_of(graph.topology().original(vertex));
  }

  Duration time_;
  IdVector<Heading, std::uint8_t> is_loose_;
  IdVector<VertexId, std::uint8_t> has_room_;
};

}  // namespace pathmill::timed
