// The queue and the tree of Dijkstra's search, for searches that must return a route and break its ties.
//
// The caller takes the nearest vertex and offers its neighbours, so it brings its own graph, its own weights
// and its own rule to stop. With a consistent bound on the way ahead, it is A*. A search that only needs
// distances is several times faster with distance_search.hpp.
//
// Source: Dijkstra, "A Note on Two Problems in Connexion with Graphs"; Hart, Nilsson and Raphael, "A Formal
// Basis for the Heuristic Determination of Minimum Cost Paths".
#pragma once

#include <cstdint>

#include "kernels/base/heap.hpp"
#include "kernels/base/local_graph.hpp"
#include "kernels/base/route_order.hpp"

namespace pathmill {

// `Step` names the arc by which a vertex is reached.
template <class Step>
class SearchTree {
 public:
  void clear() {
    visits_.clear();
    queue_.clear();
  }
  // Makes room for the vertices below `count`, which is not less than before.
  void grow(std::size_t count) {
    while (visits_.size() < count) visits_.emplace_back();
  }
  std::size_t size() const { return visits_.size(); }
  std::size_t bytes() const { return 2 * (visits_.size() * sizeof(Visit) + queue_.size() * sizeof(Queued)); }

  // Equal lengths go to fewer hops, if the caller counts them.
  bool improves(LocalVertex vertex, Length length, std::uint32_t hops = 0) const {
    const Visit& known = visits_[vertex];
    return is_shorter(length, hops, known.length, known.hops) && !known.is_settled;
  }
  // For a length that improves. A source has no_id for its parent.
  void reach(LocalVertex vertex, Length length, LocalVertex parent, Step step, double ahead = 0,
             std::uint32_t hops = 0) {
    visits_[vertex] = {length, parent, step, hops, false};
    queue_.push({{length.first + ahead, length.second}, vertex, hops});
  }

  bool is_exhausted() const { return queue_.empty(); }
  // No vertex that is still to be settled has less than this as its length with the bound ahead.
  Length radius() const { return queue_.empty() ? Length::infinite() : queue_.top().key; }
  std::uint32_t hops_at_radius() const { return queue_.empty() ? 0 : queue_.top().hops; }
  LocalVertex settle_next() {
    const LocalVertex nearest = queue_.pop().vertex;
    visits_[nearest].is_settled = true;
    while (!queue_.empty() && visits_[queue_.top().vertex].is_settled) queue_.pop();
    return nearest;
  }

  bool is_settled(LocalVertex vertex) const { return visits_[vertex].is_settled; }
  Length length(LocalVertex vertex) const { return visits_[vertex].length; }  // the best known so far
  std::uint32_t hops(LocalVertex vertex) const { return visits_[vertex].hops; }
  LocalVertex parent(LocalVertex vertex) const { return visits_[vertex].parent; }
  Step step_into(LocalVertex vertex) const { return visits_[vertex].step; }

  // Calls take(step) for each step from `vertex` back to its source.
  template <class Take>
  void trace_back(LocalVertex vertex, const Take& take) const {
    for (; parent(vertex) != no_id<LocalVertex>; vertex = parent(vertex)) take(step_into(vertex));
  }

 private:
  struct Visit {
    Length length = Length::infinite();
    LocalVertex parent = no_id<LocalVertex>;
    Step step{};
    std::uint32_t hops = 0;
    bool is_settled = false;
  };
  struct Queued {
    Length key;
    LocalVertex vertex;
    std::uint32_t hops;
    // The only branch is on a tie, which is easy to predict.
    bool operator<(const Queued& other) const {
      if (key.first != other.key.first) [[likely]]
        return key.first < other.key.first;
      return is_shorter(key, hops, other.key, other.hops);
    }
  };

  IdVector<LocalVertex, Visit> visits_;
  Heap<Queued> queue_;
};

}  // namespace pathmill
