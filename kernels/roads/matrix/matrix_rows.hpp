// What the matrix kernels share: their input beyond the graph, and their result.
#pragma once

#include <atomic>
#include <cstddef>
#include <span>
#include <vector>

#include "kernels/model/ids.hpp"
#include "kernels/model/support/buffer.hpp"

namespace pathmill {

// Edge columns to add up along each route.
using SummedColumns = std::vector<IdVector<RowId, double>>;

// Consecutive rows of a matrix, in layers: the cost, the time, and then each sum.
// Where there is no route the time is infinite, and the other layers hold anything.
class MatrixRows {
 public:
  static constexpr std::size_t cost_layer = 0;
  static constexpr std::size_t time_layer = 1;
  static constexpr std::size_t first_sum_layer = 2;

  // Leaves the cells unset.
  void reshape(std::size_t layer_count, std::size_t row_count, std::size_t column_count) {
    layer_count_ = layer_count;
    row_count_ = row_count;
    column_count_ = column_count;
    cells_.resize(layer_count * row_count * column_count);
  }

  std::size_t layer_count() const { return layer_count_; }
  std::size_t row_count() const { return row_count_; }
  std::size_t column_count() const { return column_count_; }

  std::span<double> layer(std::size_t layer) { return {cells_.data() + start(layer, 0), start(1, 0)}; }
  std::span<const double> layer(std::size_t layer) const {
    return {cells_.data() + start(layer, 0), start(1, 0)};
  }
  double& at(std::size_t layer, std::size_t row, std::size_t column) {
    return cells_[start(layer, row) + column];
  }

 private:
  std::size_t start(std::size_t layer, std::size_t row) const {
    return (layer * row_count_ + row) * column_count_;
  }

  Buffer<double> cells_;
  std::size_t layer_count_ = 0;
  std::size_t row_count_ = 0;
  std::size_t column_count_ = 0;
};

// One worker's search for the rows of a matrix, whose destinations are fixed. Origins and destinations are
// vertices of the topology, and may repeat. A row does not depend on the other origins.
class RowSearch {
 public:
  virtual ~RowSearch() = default;

  // `rows` has a row for each origin. Once `stop` is set this may return early, with some rows unset.
  virtual void fill(std::span<const VertexId> origins, MatrixRows& rows, const std::atomic<bool>& stop) = 0;
};

}  // namespace pathmill
