#include "kernels/roads/matrix/tree_rows.hpp"

#include "kernels/base/dijkstra.hpp"

namespace pathmill {
namespace {

class BaseTree {
 public:
  BaseTree(const Topology& topology, const EdgeWeights& weights, Objective objective)
      : topology_(topology), objective_(objective), search_(topology, weights) {}

  void start(VertexId origin) {
    search_.reset(topology_.out, objective_);
    search_.add_source(origin);
  }
  Totals reach(VertexId vertex, Allowance& allowance) {
    return search_.settle(vertex, allowance) ? search_.length(vertex).totals(objective_) : Totals::infinite();
  }
  VertexId parent(VertexId vertex) const { return search_.parent(vertex); }
  RowId row_into(VertexId vertex) const { return search_.row_into(vertex); }

 private:
  const Topology& topology_;
  Objective objective_;
  Dijkstra search_;
};

class TreeRows final : public RowSearch {
 public:
  TreeRows(std::span<const VertexId> destinations, const SummedColumns& summed, const Topology& topology,
           const EdgeWeights& weights, Objective objective)
      : tree_(topology, weights, objective),
        destinations_(destinations),
        summed_(summed),
        first_sum_(summed.empty() ? 0 : topology.vertex_count(), not_summed) {}

  void fill(std::span<const VertexId> origins, MatrixRows& rows, const std::atomic<bool>& stop) override {
    Allowance allowance({.stop = &stop});
    for (std::size_t row = 0; row < origins.size() && !stop; ++row) {
      start(origins[row]);
      for (std::size_t column = 0; column < destinations_.size(); ++column) {
        const Totals totals = tree_.reach(destinations_[column], allowance);
        rows.at(MatrixRows::cost_layer, row, column) = totals.cost.value;
        rows.at(MatrixRows::time_layer, row, column) = totals.time.value;
        if (summed_.empty() || !totals.time.is_finite()) continue;
        const std::size_t first = sum_up_to(destinations_[column]);
        for (std::size_t sum = 0; sum < summed_.size(); ++sum)
          rows.at(MatrixRows::first_sum_layer + sum, row, column) = sums_[first + sum];
      }
    }
  }

 private:
  static constexpr std::size_t not_summed = ~std::size_t{0};

  void start(VertexId origin) {
    tree_.start(origin);
    if (summed_.empty()) return;
    first_sum_.clear();
    first_sum_.set(origin, 0);
    sums_.assign(summed_.size(), 0);
  }

  // Goes back only as far as the routes to earlier destinations, so each edge of the tree is added once.
  std::size_t sum_up_to(VertexId destination) {
    VertexId vertex = destination;
    for (; first_sum_[vertex] == not_summed; vertex = tree_.parent(vertex)) branch_.push_back(vertex);
    for (; !branch_.empty(); branch_.pop_back()) {
      const std::size_t before = first_sum_[vertex];
      vertex = branch_.back();
      first_sum_.set(vertex, sums_.size());
      for (std::size_t sum = 0; sum < summed_.size(); ++sum)
        sums_.push_back(sums_[before + sum] + summed_[sum][tree_.row_into(vertex)]);
    }
    return first_sum_[destination];
  }

  BaseTree tree_;
  std::span<const VertexId> destinations_;
  const SummedColumns& summed_;
  ScratchMap<VertexId, std::size_t> first_sum_;
  std::vector<double> sums_;
  std::vector<VertexId> branch_;
};

}  // namespace

std::unique_ptr<RowSearch> make_dijkstra_rows(const Topology& topology, const EdgeWeights& weights,
                                              Objective objective, std::span<const VertexId> destinations,
                                              const SummedColumns& summed) {
  return std::make_unique<TreeRows>(destinations, summed, topology, weights, objective);
}

}  // namespace pathmill
