#include "kernels/base/distance_search.hpp"

namespace pathmill {

void DistanceSearch::start_at(std::size_t vertex_count, double bucket_width, std::uint32_t source) {
  const bool is_sparse = 8 * (scanned_.size() + waiting_count()) < distance_.size();
  if (is_sparse) {
    for (const std::uint32_t vertex : scanned_) distance_[vertex] = unreached;
    for (const Entry& entry : wave_) distance_[entry.vertex] = unreached;
    while (!heap_.empty()) distance_[heap_.pop().vertex] = unreached;
    distance_.resize(std::max(vertex_count, distance_.size()), unreached);
  } else {
    distance_.assign(vertex_count, unreached);
  }
  for (; in_ring_ > 0; ++current_) {
    std::vector<Entry>& bucket = ring_[current_ % ring_size];
    for (std::size_t place = 0; is_sparse && place < bucket.size(); ++place)
      distance_[bucket[place].vertex] = unreached;
    in_ring_ -= bucket.size();
    bucket.clear();
  }
  heap_.clear();
  scanned_.clear();
  current_ = waves_ = 0;
  buckets_per_unit_ = 1 / bucket_width;
  radius_ = distance_[source] = 0;
  wave_.assign(1, {0, source});
}

std::uint64_t DistanceSearch::bucket_of(double distance) const {
  return static_cast<std::uint64_t>(
      static_cast<std::int64_t>(std::min(distance * buckets_per_unit_, 0x1p62)));
}

void DistanceSearch::queue(const Entry* first, const Entry* last) {
  for (; first != last; ++first) {
    const std::uint64_t bucket = bucket_of(first->distance);
    if (bucket - current_ < ring_size) {
      ring_[bucket % ring_size].push_back(*first);
      ++in_ring_;
    } else {
      heap_.push(*first);
    }
  }
  gather_wave();
}

void DistanceSearch::gather_wave() {
  constexpr std::size_t most_waves = 12;
  const auto is_heap_due = [&] { return !heap_.empty() && bucket_of(heap_.top().distance) <= current_; };
  wave_.clear();
  radius_ = unreached;
  while (wave_.empty() && (in_ring_ > 0 || !heap_.empty())) {
    std::vector<Entry>& bucket = ring_[current_ % ring_size];
    if (bucket.empty() && !is_heap_due()) {
      current_ = in_ring_ > 0 ? current_ + 1 : bucket_of(heap_.top().distance);
      waves_ = 0;
      continue;
    }
    in_ring_ -= bucket.size();
    if (++waves_ <= most_waves) {
      wave_.swap(bucket);
      while (is_heap_due()) wave_.push_back(heap_.pop());
    } else {
      for (const Entry& entry : bucket) heap_.push(entry);
      bucket.clear();
      const double least = heap_.top().distance;
      while (!heap_.empty() && heap_.top().distance == least) wave_.push_back(heap_.pop());
    }
    // An entry is stale if its vertex has come nearer since.
    std::size_t kept = 0;
    for (const Entry entry : wave_) {
      wave_[kept] = entry;
      kept += entry.distance == distance_[entry.vertex] ? 1U : 0U;
    }
    wave_.resize(kept);
  }
  for (const Entry& entry : wave_) radius_ = std::min(radius_, entry.distance);
}

}  // namespace pathmill
