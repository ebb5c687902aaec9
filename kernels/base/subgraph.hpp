// A fixed set of arcs between the two ends of one query, which can be searched backward from the target.
//
// It holds only the shape. Its user keeps the weights in arrays by ArcId, and finds out by each arc's
// `origin` what it stands for.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "kernels/base/distance_search.hpp"
#include "kernels/base/local_graph.hpp"

namespace pathmill {

class Subgraph {
 public:
  struct Arc {
    LocalVertex tail;
    LocalVertex head;
    std::uint32_t origin;
  };

  // The arcs that leave one vertex must lie together.
  Subgraph(std::size_t vertex_count, std::vector<Arc> arcs);

  std::size_t size() const { return leaving_.size(); }
  const IdVector<ArcId, Arc>& arcs() const { return arcs_; }
  IdRange<ArcId> leaving(LocalVertex tail) const { return {leaving_[tail].first, leaving_[tail].second}; }

  // Leaves each vertex's distance to the target in `search`. further(distance, arc, tail) adds an arc's
  // weight to the distance of its head, and is infinite for an arc that must not be taken.
  template <class Further>
  void measure_to_target(DistanceSearch& search, const Further& further) const {
    const auto weight_of = [&](std::size_t arc) {
      return further(0.0, id_at<ArcId>(arc), arcs_[id_at<ArcId>(arc)].tail);
    };
    search.start(size(), bucket_width_for(arcs_.size(), weight_of), local_target);
    Allowance unlimited;
    while (search.scan_wave(Backward<Further>{*this, further}, unlimited)) {
    }
  }
  void measure_by(std::span<const double> weights, DistanceSearch& search) const;

  // After measure_by(), a route from the source with its distance, which must be finite.
  std::vector<ArcId> shortest_route(std::span<const double> weights, const DistanceSearch& search) const;

  // The arcs that is_kept(arc) allows, with their vertices numbered anew. They keep their origins.
  template <class IsKept>
  Subgraph only(const IsKept& is_kept) const {
    IdVector<LocalVertex, LocalVertex> renamed(size(), no_id<LocalVertex>);
    std::size_t count = 0;
    const auto rename = [&](LocalVertex vertex) {
      if (renamed[vertex] == no_id<LocalVertex>) renamed[vertex] = id_at<LocalVertex>(count++);
      return renamed[vertex];
    };
    rename(local_source);
    rename(local_target);
    std::vector<Arc> kept;
    for (const ArcId arc : arcs_.ids()) {
      if (is_kept(arc)) kept.push_back({rename(arcs_[arc].tail), rename(arcs_[arc].head), arcs_[arc].origin});
    }
    return {count, std::move(kept)};
  }

 private:
  struct Entering {
    LocalVertex tail;
    ArcId arc;
  };
  template <class Further>
  struct Backward {
    using Vertex = LocalVertex;

    const Subgraph& graph;
    const Further& further;

    std::span<const Entering> entering(LocalVertex head) const {
      return {graph.entering_.data() + graph.first_entering_[head],
              graph.entering_.data() + graph.first_entering_[next_id(head)]};
    }
    std::size_t count(LocalVertex head) const { return entering(head).size(); }
    void prefetch(LocalVertex head) const { __builtin_prefetch(entering(head).data()); }
    template <class Offer>
    [[gnu::always_inline]] void scan(LocalVertex head, double distance, const Offer& offer) const {
      for (const auto [tail, arc] : entering(head)) offer(tail, further(distance, arc, tail));
    }
  };

  IdVector<ArcId, Arc> arcs_;
  IdVector<LocalVertex, std::pair<ArcId, ArcId>> leaving_;
  IdVector<LocalVertex, std::uint32_t> first_entering_;
  Buffer<Entering> entering_;
};

}  // namespace pathmill
