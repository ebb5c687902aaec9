#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/roads/limits/resource_graph.hpp"

namespace pathmill {

// A vertex as one query numbers it.
enum class LocalVertex : std::uint32_t {};

// The Lagrangian weight of `totals`, which holds a finite value for each multiplier.
inline double weigh(const Resources& multipliers, const double* totals) {
  double weight = 0;
  for (std::size_t resource = 0; resource < multipliers.size(); ++resource)
    weight += multipliers[resource] * totals[resource];
  return weight;
}

// The greatest Lagrangian weight within `limits`, which may be infinite.
inline double weigh_limits(const Resources& multipliers, const Resources& limits) {
  double weight = 0;
  for (std::size_t resource = 0; resource < multipliers.size(); ++resource)
    weight += multipliers[resource] > 0 ? multipliers[resource] * limits[resource] : 0;
  return weight;
}

// Some arcs of a ResourceGraph between the ends of one query.
class Subgraph {
 public:
  static constexpr LocalVertex source{0};
  static constexpr LocalVertex target{1};

  struct Arc {
    LocalVertex tail;
    LocalVertex head;
    Subpath subpath;
  };

  explicit Subgraph(std::size_t vertex_count) : last_entering_(vertex_count, none) {}

  std::size_t vertex_count() const { return last_entering_.size(); }
  const std::vector<Arc>& arcs() const { return arcs_; }

  void add(const Arc& arc) {
    earlier_entering_.push_back(last_entering_[arc.head]);
    last_entering_[arc.head] = static_cast<std::uint32_t>(arcs_.size());
    arcs_.push_back(arc);
  }

  // By Dijkstra's search over the arcs that is_usable(arc, distance from its head) allows.
  template <class IsUsable>
  IdVector<LocalVertex, double> distances_to_target(std::span<const double> weights,
                                                    const IsUsable& is_usable) const {
    IdVector<LocalVertex, double> distances(vertex_count(), Cost::infinite().value);
    Heap<Queued> queue;
    distances[target] = 0;
    for (queue.push({0, target}); !queue.empty();) {
      const auto [distance, head] = queue.pop();
      if (distance > distances[head]) continue;
      for (std::uint32_t arc = last_entering_[head]; arc != none; arc = earlier_entering_[arc]) {
        const double further = distance + weights[arc];
        if (further >= distances[arcs_[arc].tail] || !is_usable(arc, distance)) continue;
        distances[arcs_[arc].tail] = further;
        queue.push({further, arcs_[arc].tail});
      }
    }
    return distances;
  }

  // The arcs that is_kept(arc) allows, with their vertices numbered anew.
  template <class IsKept>
  Subgraph only(const IsKept& is_kept) const {
    Subgraph kept(2);
    IdVector<LocalVertex, LocalVertex> renamed(vertex_count(), no_id<LocalVertex>);
    renamed[source] = source;
    renamed[target] = target;
    const auto rename = [&](LocalVertex vertex) {
      if (renamed[vertex] == no_id<LocalVertex>) {
        renamed[vertex] = id_at<LocalVertex>(kept.vertex_count());
        kept.last_entering_.push_back(none);
      }
      return renamed[vertex];
    };
    for (std::size_t arc = 0; arc < arcs_.size(); ++arc) {
      if (is_kept(arc)) kept.add({rename(arcs_[arc].tail), rename(arcs_[arc].head), arcs_[arc].subpath});
    }
    return kept;
  }

 private:
  static constexpr std::uint32_t none = ~0U;
  struct Queued {
    double distance;
    LocalVertex vertex;
    bool operator<(const Queued& other) const { return distance < other.distance; }
  };

  std::vector<Arc> arcs_;
  IdVector<LocalVertex, std::uint32_t> last_entering_;
  std::vector<std::uint32_t> earlier_entering_;  // the arc before each one with the same head
};

}  // namespace pathmill
