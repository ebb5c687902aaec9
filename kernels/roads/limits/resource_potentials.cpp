#include "kernels/roads/limits/resource_potentials.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/base/road_distances.hpp"
#include "kernels/roads/budget/core_bounds.hpp"

namespace pathmill {
namespace {

class SearchedPotentials final : public ResourcePotentials {
 public:
  SearchedPotentials(const ResourceGraph& graph, const Topology& topology)
      : graph_(graph), topology_(topology), searches_(graph.width()) {}

  bool start(SearchEnds ends, Allowance& allowance) override {
    for (std::size_t resource = 0; resource < graph_.width(); ++resource) {
      if (!search(resource, ends, allowance)) return false;
    }
    return true;
  }

  void at(SearchVertex vertex, double* potentials) override {
    for (const DistanceSearch& search : searches_) *potentials++ = search.bound(vertex);
  }

 private:
  bool search(std::size_t resource, SearchEnds ends, Allowance& allowance) {
    const auto weight_of = [&](RowId row) {
      const auto subpath = id_at<Subpath>(index_of(row));
      const bool is_closed = std::isinf(graph_.weight(subpath, cost_resource));
      return is_closed ? DistanceSearch::unreached : graph_.weight(subpath, resource);
    };
    const auto weight_of_arc = [&](std::size_t arc) {
      return weight_of(topology_.in.row[id_at<ArcId>(arc)]);
    };
    const RoadArcs arcs{topology_.in,
                        [&](double rest, RowId row, VertexId /*tail*/) { return rest + weight_of(row); }};
    DistanceSearch& search = searches_[resource];
    search.start(topology_.vertex_count(), bucket_width_for(topology_.arc_count(), weight_of_arc),
                 ends.target);
    while (!search.is_settled(ends.source)) {
      if (!search.scan_wave(arcs, allowance)) return false;
    }
    return true;
  }

  const ResourceGraph& graph_;
  const Topology& topology_;
  std::vector<DistanceSearch> searches_;  // one for each resource
};

class LanePotentials final : public ResourcePotentials {
 public:
  LanePotentials(const ResourceGraph& graph, const EliminationTree& hierarchy, const ResourceCore& core,
                 InstructionSet instructions)
      : bounds_(hierarchy, core, graph.core_ends(), core.metric, core.weigher(), instructions),
        weightings_(std::span(core.lanes.multipliers).subspan(graph.width())) {
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      ticks_per_step_[lane] = core.lanes.scales[lane].weight(1);
  }

  bool start(SearchEnds /*ends*/, Allowance& allowance) override { return bounds_.measure(allowance); }
  std::span<const Resources> weightings() const override { return weightings_; }

  void at(SearchVertex vertex, double* potentials) override {
    const Lanes& steps = bounds_.at(vertex);
    for (std::size_t lane = 0; lane < lane_count; ++lane)
      potentials[lane] = steps[lane] * ticks_per_step_[lane];
  }

 private:
  CoreBounds<ResourceWeigher> bounds_;
  std::span<const Resources> weightings_;
  std::array<double, lane_count> ticks_per_step_{};
};

}  // namespace

std::unique_ptr<ResourcePotentials> searched_potentials(const ResourceGraph& graph,
                                                        const Topology& topology) {
  return std::make_unique<SearchedPotentials>(graph, topology);
}

std::unique_ptr<ResourcePotentials> lane_potentials(const ResourceGraph& graph,
                                                    const EliminationTree& hierarchy,
                                                    const ResourceCore& core, InstructionSet instructions) {
  return std::make_unique<LanePotentials>(graph, hierarchy, core, instructions);
}

}  // namespace pathmill
