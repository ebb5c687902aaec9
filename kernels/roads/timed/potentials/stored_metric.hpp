// Keeps a customisation in an index under a name that stands for its weights, so that only the same ones find
// it.
#pragma once

#include <bit>
#include <span>
#include <string>

#include "kernels/model/support/random.hpp"
#include "kernels/roads/hierarchy/lane_metric.hpp"

namespace pathmill::timed {

class StoredMetric {
 public:
  // `store` is that of the graph's own weights, or null.
  explicit StoredMetric(ArrayStore* store) : store_(store) {}

  // Must be given all that the weights depend on, besides the graph.
  void depends_on(std::span<const double> values) {
    if (store_ == nullptr) return;
    for (const double value : values) hash_ = Random(hash_ ^ std::bit_cast<std::uint64_t>(value)).bits();
  }

  template <class Build>
  LaneMetric find_or_build(const std::string& sort, Build build) const {
    return store_ == nullptr ? build()
                             : store_->find_or_build("batch/" + sort + "/" + std::to_string(hash_), build);
  }

 private:
  ArrayStore* store_;
  std::uint64_t hash_ = 0;
};

}  // namespace pathmill::timed
