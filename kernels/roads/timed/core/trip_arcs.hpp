// The arcs that a search needs in order to reach some goals: those that lead up from its root and through the
// core, and those that lead down to a goal. Without a core they are all the open arcs of the graph.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/base/scratch_map.hpp"
#include "kernels/roads/timed/core/timed_core.hpp"

namespace pathmill::timed {

class TripArcs {
 public:
  // A search that `is_backward` runs against the arcs.
  TripArcs(const TimedGraph& graph, const TimedCore* core, bool is_backward);

  const TimedCore* core() const { return core_; }
  CoreVertex place_of(VertexId vertex) const {
    return core_ != nullptr ? core_->place[vertex] : id_at<CoreVertex>(index_of(vertex));
  }
  VertexId vertex_at(CoreVertex place) const {
    return core_ != nullptr ? core_->vertex[place] : id_at<VertexId>(index_of(place));
  }

  void set_goals(std::span<const VertexId> goals);
  void set_root(VertexId root);
  void add_root(VertexId root);

  // From any other vertex the search only goes down.
  [[gnu::always_inline]] bool leads_up(CoreVertex tail) const {
    return core_ == nullptr || core_->contains(tail) || is_above_root_[tail] != 0;
  }

  [[gnu::always_inline]] void prefetch_upward_from(CoreVertex tail) const {
    if (core_ != nullptr && core_->contains(tail)) prefetch(upward_->of(tail));
  }

  // Valid until the next call.
  [[gnu::always_inline]] std::span<const CoreArc> upward_from(CoreVertex tail) {
    return core_ == nullptr ? plain_from(tail)
           : leads_up(tail) ? upward_->of(tail)
                            : std::span<const CoreArc>();
  }
  [[gnu::always_inline]] std::span<const CoreArc> downward_from(CoreVertex tail) const {
    const Descents& own = descents_[descents_of_[tail]];
    return {downward_.data() + own.first, own.count};
  }

 private:
  struct Descents {
    std::uint32_t first = 0;
    std::uint32_t count = 0;
  };

  [[gnu::always_inline]] static void prefetch(std::span<const CoreArc> arcs) {
    constexpr std::size_t arcs_in_line = 64 / sizeof(CoreArc);
    for (std::size_t index = 0; index < arcs.size(); index += arcs_in_line) __builtin_prefetch(&arcs[index]);
  }
  std::span<const CoreArc> plain_from(CoreVertex tail);

  const TimedGraph& graph_;
  const TimedCore* core_;
  bool is_backward_;
  const CoreAdjacency* upward_ = nullptr;
  const CoreAdjacency* from_above_ = nullptr;
  std::vector<VertexId> goals_;
  ScratchMap<CoreVertex, std::uint32_t> descents_of_;  // 0 for a vertex that is not above a goal
  ScratchMap<CoreVertex, std::uint8_t> is_above_root_;
  std::vector<Descents> descents_{1};
  std::vector<CoreArc> downward_;
  std::vector<CoreArc> plain_;
};

}  // namespace pathmill::timed
