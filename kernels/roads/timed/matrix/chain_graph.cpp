#include "kernels/roads/timed/matrix/chain_graph.hpp"

#include <array>
#include <utility>

#include "kernels/roads/timed/potentials/hours.hpp"

namespace pathmill::timed {
namespace {

// The arcs that count, in the direction of the search.
class KeptArcs {
 public:
  KeptArcs(const TimedGraph& graph, const ArcFilter* filter, bool is_backward)
      : graph_(graph),
        is_backward_(is_backward),
        side_(is_backward ? graph.topology().in : graph.topology().out),
        is_kept_(side_.head.size()) {
    parallel_for<VertexId>(graph.vertex_count(), [&](VertexId vertex) {
      for (const ArcId id : side_.arcs(vertex)) {
        const VertexId other = side_.head[id];
        const bool is_kept = arc(id).time.is_finite() &&
                             (filter == nullptr || filter->keeps(is_backward ? other : vertex,
                                                                 is_backward ? vertex : other, arc(id)));
        is_kept_[id] = is_kept ? 1 : 0;
      }
    });
  }

  const TimedArc& arc(ArcId id) const { return is_backward_ ? graph_.reversed_arc(id) : graph_.arc(id); }
  RowId row(ArcId id) const { return side_.row[id]; }

  template <class Visit>
  void for_each_from(VertexId tail, const Visit& visit) const {
    for (const ArcId id : side_.arcs(tail)) {
      if (is_kept_[id] != 0) visit(id);
    }
  }

  // Those with more than two neighbours, and both ends of parallel arcs.
  IdVector<VertexId, std::uint8_t> vertices_with_choices() const {
    IdVector<VertexId, std::uint8_t> has_choice(graph_.vertex_count(), 0);
    IdVector<VertexId, std::array<VertexId, 2>> neighbours(has_choice.size(),
                                                           {no_id<VertexId>, no_id<VertexId>});
    IdVector<VertexId, VertexId> last_tail(has_choice.size(), no_id<VertexId>);
    const auto join = [&](VertexId vertex, VertexId other) {
      for (VertexId& known : neighbours[vertex]) {
        if (known == no_id<VertexId>) known = other;
        if (known == other) return;
      }
      has_choice[vertex] = 1;
    };
    for (const VertexId tail : has_choice.ids()) {
      for_each_from(tail, [&](ArcId id) {
        const VertexId head = side_.head[id];
        join(tail, head);
        join(head, tail);
        if (std::exchange(last_tail[head], tail) == tail) has_choice[tail] = has_choice[head] = 1;
      });
    }
    return has_choice;
  }

  // Follows an arc to the next junction, and returns that, or no_id at a dead end.
  JunctionId follow(VertexId tail, ArcId id, const IdVector<VertexId, JunctionId>& junction,
                    std::vector<ArcId>& chain) const {
    for (chain.clear(); id != no_id<ArcId>;) {
      chain.push_back(id);
      const VertexId previous = std::exchange(tail, side_.head[id]);
      if (junction[tail] != no_id<JunctionId>) return junction[tail];
      id = no_id<ArcId>;
      for_each_from(tail, [&](ArcId next) { id = side_.head[next] == previous ? id : next; });
    }
    return no_id<JunctionId>;
  }

 private:
  const TimedGraph& graph_;
  bool is_backward_;
  const Adjacency& side_;
  IdBuffer<ArcId, std::uint8_t> is_kept_;
};

}  // namespace

ChainGraph::ChainGraph(const TimedGraph& graph, const ArcFilter* filter, std::span<const VertexId> ends,
                       bool is_backward, const SummedColumns& summed)
    : time_profile_count(graph.network().time_profiles.size()),
      junction(graph.vertex_count(), no_id<JunctionId>) {
  const KeptArcs kept(graph, filter, is_backward);
  IdVector<VertexId, std::uint8_t> stays = kept.vertices_with_choices();
  for (const VertexId end : ends) stays[end] = 1;
  // The hierarchy's order keeps neighbours together in memory.
  std::vector<VertexId> vertices;
  for (std::size_t index = 0; index < stays.size(); ++index) {
    const VertexId vertex =
        filter != nullptr ? filter->hierarchy().vertex[id_at<Rank>(index)] : id_at<VertexId>(index);
    if (stays[vertex] == 0) continue;
    junction[vertex] = id_at<JunctionId>(vertices.size());
    vertices.push_back(vertex);
  }
  const ProfileTable& factors = graph.network().time_profiles;
  IdVector<ProfileId, double> least_factor(factors.size());
  for (const ProfileId id : least_factor.ids()) least_factor[id] = Hours().least_factor(factors[id]);
  std::vector<ArcId> chain;
  std::vector<TimedArc> its_arcs;
  std::vector<double> its_sums;
  for (const VertexId tail : vertices) {
    first_chain.push_back(id_at<ChainId>(chains.size()));
    kept.for_each_from(tail, [&](ArcId first) {
      const JunctionId head = kept.follow(tail, first, junction, chain);
      if (head == no_id<JunctionId> || head == junction[tail]) return;
      Duration least;
      its_arcs.clear();
      its_sums.assign(summed.size(), 0);
      for (const ArcId id : chain) {
        const TimedArc& arc = its_arcs.emplace_back(kept.arc(id));
        least += arc.factors == no_id<ProfileId> ? arc.time : arc.time * least_factor[arc.factors];
        for (std::size_t sum = 0; sum < summed.size(); ++sum) its_sums[sum] += summed[sum][kept.row(id)];
      }
      add_chain(least, head, its_arcs, its_sums);
    });
  }
  close();
}

void ChainGraph::add_chain(Duration least_time, JunctionId head, std::span<const TimedArc> its_arcs,
                           std::span<const double> its_sums) {
  chains.push_back(
      {least_time * 0.999, head, static_cast<std::uint32_t>(arcs.size())});  // with room for rounding
  arcs.insert(arcs.end(), its_arcs.begin(), its_arcs.end());
  sums.insert(sums.end(), its_sums.begin(), its_sums.end());
}

void ChainGraph::close() {
  first_chain.push_back(id_at<ChainId>(chains.size()));
  add_chain(Duration{}, no_id<JunctionId>, {}, {});
}

}  // namespace pathmill::timed
