// The order in which one row of the dynamic program passes on its entries. Neither order needs a heap.
//
// Within a row only the arcs of no cost count, and they are the same in every row. If they form no cycle, one
// topological order serves all rows, and a tree of bits finds the next vertex that waits. Otherwise the row
// is a shortest-path search by time, with a radix queue. Either way a row takes time in proportion to the
// arcs of the vertices that it improves, for words of a fixed size.
#pragma once

#include <bit>
#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/base/local_graph.hpp"
#include "kernels/base/radix_queue.hpp"
#include "kernels/model/quantities.hpp"

namespace pathmill {

class RowQueue {
 public:
  // `order` is the topological one, if there is any.
  explicit RowQueue(std::optional<std::vector<LocalVertex>> order) {
    if (!order) return;
    order_ = std::move(*order);
    place_.resize(order_.size());
    for (std::uint32_t place = 0; place < order_.size(); ++place) place_[order_[place]] = place;
    for (std::size_t bits = order_.size(); levels_.empty() || bits > 1; bits = levels_.back().size())
      levels_.emplace_back((bits + word_bits - 1) / word_bits);
  }

  bool empty() const { return order_.empty() ? by_time_.empty() : levels_.back()[0] == 0; }
  void start_row() { by_time_.rewind(); }

  void push(LocalVertex vertex, Duration time) {
    if (order_.empty()) return by_time_.push(time.value, vertex);
    std::size_t bit = place_[vertex];
    for (std::vector<std::uint64_t>& words : levels_) {
      words[bit / word_bits] |= std::uint64_t{1} << bit % word_bits;
      bit /= word_bits;
    }
  }

  // A vertex that was pushed twice may come twice.
  LocalVertex pop() {
    if (order_.empty()) return by_time_.pop();
    std::size_t first = 0;
    for (auto words = levels_.rbegin(); words != levels_.rend(); ++words)
      first = first * word_bits + static_cast<std::size_t>(std::countr_zero((*words)[first]));
    std::size_t word = first;
    for (std::vector<std::uint64_t>& words : levels_) {
      word /= word_bits;
      words[word] &= words[word] - 1;
      if (words[word] != 0) break;
    }
    return order_[first];
  }

 private:
  static constexpr std::size_t word_bits = 64;

  std::vector<LocalVertex> order_;
  IdVector<LocalVertex, std::uint32_t> place_;
  // The first level has a bit for each place in the order, and each further one a bit for each word below.
  std::vector<std::vector<std::uint64_t>> levels_;
  RadixQueue<LocalVertex> by_time_;
};

}  // namespace pathmill
