#include "kernels/roads/limits/resource_potentials.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/base/heap.hpp"
#include "kernels/base/scratch_map.hpp"
#include "kernels/roads/hierarchy/lane_distances.hpp"

namespace pathmill {
namespace {

class SearchedPotentials final : public ResourcePotentials {
 public:
  explicit SearchedPotentials(const ResourceGraph& graph)
      : graph_(graph),
        distances_(graph.width(), {graph.vertex_count(), Cost::infinite().value}),
        at_source_(graph.width()) {}

  bool start(SearchEnds ends, Allowance& allowance) override {
    for (std::size_t resource = 0; resource < graph_.width(); ++resource) {
      if (!search(resource, ends, allowance)) return false;
    }
    return true;
  }

  void at(SearchVertex vertex, double* potentials) override {
    for (std::size_t resource = 0; resource < at_source_.size(); ++resource)
      potentials[resource] = std::min(distances_[resource][vertex], at_source_[resource]);
  }

 private:
  struct Queued {
    double distance;
    SearchVertex vertex;
    bool operator<(const Queued& other) const { return distance < other.distance; }
  };

  // Vertices at the distance of the last one go first in, first out. Where most edges weigh nothing, as with
  // tolls, the search thus still spreads evenly, and ends early if the source is near.
  bool search(std::size_t resource, SearchEnds ends, Allowance& allowance) {
    ScratchMap<SearchVertex, double>& distances = distances_[resource];
    distances.clear();
    distances.set(ends.target, 0);
    queue_.clear();
    for (queue_.push({0, ends.target}); !queue_.empty() && queue_.top().distance < distances[ends.source];) {
      const Queued nearest = queue_.pop();
      if (nearest.distance > distances[nearest.vertex]) continue;
      level_.assign(1, nearest.vertex);
      for (std::size_t next = 0; next < level_.size() && nearest.distance < distances[ends.source]; ++next) {
        graph_.for_each_entering(level_[next], [&](SearchVertex tail, Subpath subpath) {
          const double further = nearest.distance + graph_.weight(subpath, resource);
          if (further >= distances[tail]) return;
          if (resource >= first_column_resource && std::isinf(graph_.weight(subpath, cost_resource))) return;
          distances.set(tail, further);
          further == nearest.distance ? level_.push_back(tail) : queue_.push({further, tail});
        });
        if (!allowance.spend(3) || !allowance.may_hold(2 * queue_.size() * sizeof(Queued))) return false;
      }
    }
    at_source_[resource] = distances[ends.source];
    return std::isfinite(at_source_[resource]);
  }

  const ResourceGraph& graph_;
  std::vector<ScratchMap<SearchVertex, double>> distances_;
  Resources at_source_;
  Heap<Queued> queue_;
  std::vector<SearchVertex> level_;
};

class LanePotentials final : public ResourcePotentials {
 public:
  LanePotentials(const ResourceGraph& graph, const Hierarchy& hierarchy, const ResourceCore& core,
                 InstructionSet instructions)
      : graph_(graph), hierarchy_(hierarchy), distances_(hierarchy, core.lanes, instructions) {
    for (std::size_t resource = 0; resource < graph.width(); ++resource)
      ticks_per_step_.push_back(core.lane_scales[resource].weight(1));
  }

  bool start(SearchEnds ends, Allowance& allowance) override {
    distances_.set_anchor(hierarchy_.vertex[graph_.rank_of(ends.target)]);
    return allowance.spend(hierarchy_.height());
  }

  void at(SearchVertex vertex, double* potentials) override {
    const Lanes& steps = distances_.at(graph_.rank_of(vertex));
    for (std::size_t resource = 0; resource < ticks_per_step_.size(); ++resource)
      potentials[resource] = steps[resource] * ticks_per_step_[resource];
  }

 private:
  const ResourceGraph& graph_;
  const Hierarchy& hierarchy_;
  LaneDistances distances_;
  Resources ticks_per_step_;
};

}  // namespace

std::unique_ptr<ResourcePotentials> searched_potentials(const ResourceGraph& graph) {
  return std::make_unique<SearchedPotentials>(graph);
}

std::unique_ptr<ResourcePotentials> lane_potentials(const ResourceGraph& graph, const Hierarchy& hierarchy,
                                                    const ResourceCore& core, InstructionSet instructions) {
  return std::make_unique<LanePotentials>(graph, hierarchy, core, instructions);
}

}  // namespace pathmill
