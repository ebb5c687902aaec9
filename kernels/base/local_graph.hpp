// The part of a large graph that one query has come across, copied into a few small arrays.
//
// A query runs several searches between the same ends. Only the first that comes to a vertex pays for its
// cache misses and its bounds, and every search keeps its state in arrays as small as this part.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/base/scratch_map.hpp"
#include "kernels/model/ids.hpp"

namespace pathmill {

// A vertex as one query numbers it, densely from 0.
enum class LocalVertex : std::uint32_t {};
inline constexpr LocalVertex local_source{0};
inline constexpr LocalVertex local_target{1};

template <IdType Vertex, class Arc>
class LocalGraph {
 public:
  explicit LocalGraph(std::size_t whole_vertex_count) : local_(whole_vertex_count, no_id<LocalVertex>) {}

  void clear() {
    local_.clear();
    spans_.clear();
    arcs_.clear();
  }
  std::size_t size() const { return spans_.size(); }
  std::size_t arc_count() const { return arcs_.size(); }
  std::size_t bytes() const { return size() * sizeof(ArcSpan) + arc_count() * sizeof(Arc); }

  // no_id for a vertex that has no number yet.
  LocalVertex find(Vertex vertex) const { return local_[vertex]; }
  // Gives it the next number. The source comes first, and then the target.
  LocalVertex add(Vertex vertex) {
    local_.set(vertex, id_at<LocalVertex>(size()));
    spans_.emplace_back();
    return local_[vertex];
  }
  Vertex whole(LocalVertex vertex) const { return local_.touched()[index_of(vertex)]; }

  bool is_explored(LocalVertex tail) const { return spans_[tail].first <= spans_[tail].last; }
  // append(arcs) adds the arcs that leave `tail` to a vector, and may add their heads to this graph. No
  // route goes on from the target, so that gets none.
  template <class Append>
  void explore(LocalVertex tail, const Append& append) {
    const auto first = id_at<ArcId>(arcs_.size());
    if (tail != local_target) append(arcs_);
    spans_[tail] = {first, id_at<ArcId>(arcs_.size())};
  }

  // For a vertex that is explored.
  IdRange<ArcId> leaving(LocalVertex tail) const { return {spans_[tail].first, spans_[tail].last}; }
  const Arc& arc(ArcId arc) const { return arcs_[index_of(arc)]; }

 private:
  struct ArcSpan {
    ArcId first{1};  // beyond `last` until the vertex is explored
    ArcId last{0};
  };

  ScratchMap<Vertex, LocalVertex> local_;
  IdVector<LocalVertex, ArcSpan> spans_;
  std::vector<Arc> arcs_;
};

}  // namespace pathmill
