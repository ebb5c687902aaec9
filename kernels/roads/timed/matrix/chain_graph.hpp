// A graph without its dead ends, in which each run of vertices that offer no choice is one chain of arcs.
#pragma once

#include <span>
#include <vector>

#include "kernels/roads/matrix/matrix_rows.hpp"
#include "kernels/roads/timed/matrix/arc_filter.hpp"

namespace pathmill::timed {

enum class JunctionId : std::uint32_t {};  // a vertex that stays
enum class ChainId : std::uint32_t {};

struct ChainGraph {
  struct Chain {
    Duration least_time;
    JunctionId head;
    std::uint32_t first_arc;  // they end where those of the next chain begin
  };

  // Keeps the `ends`, and the arcs that the filter keeps, if there is one. If `is_backward`, chains run
  // against their arcs.
  ChainGraph(const TimedGraph& graph, const ArcFilter* filter, std::span<const VertexId> ends,
             bool is_backward, const SummedColumns& summed);

  // To the junction whose chains begin last. `close` follows the last of all.
  void add_chain(Duration least_time, JunctionId head, std::span<const TimedArc> its_arcs,
                 std::span<const double> its_sums);
  void close();

  std::size_t size() const { return first_chain.size() - 1; }
  IdRange<ChainId> chains_from(JunctionId tail) const {
    return {first_chain[tail], first_chain[next_id(tail)]};
  }
  std::span<const TimedArc> arcs_of(ChainId chain) const {
    return {arcs.data() + chains[chain].first_arc, arcs.data() + chains[next_id(chain)].first_arc};
  }

  std::size_t time_profile_count;
  IdVector<VertexId, JunctionId> junction;  // no_id for the others
  IdVector<JunctionId, ChainId> first_chain;
  IdBuffer<ChainId, Chain> chains;  // and one to end the last
  Buffer<TimedArc> arcs;
  std::vector<double> sums;  // for each chain, one for each summed column
};

}  // namespace pathmill::timed
