// Returns the distances from some vertices under one weight, with no routes. They serve as bounds.
//
// Vertices wait in buckets that are a fraction of a typical arc wide, and a whole bucket is scanned in one
// wave. A vertex may thus be scanned twice, but nothing is sorted, no look-up in a wave waits for another,
// and no branch depends on a distance. On roads that is four times as fast as a heap. A bucket that takes
// many waves is finished in the exact order of a heap, so no weights make the search slower than Dijkstra's
// by more than a constant.
//
// Source: Meyer and Sanders, "Delta-stepping: a parallelizable shortest path algorithm".
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "kernels/base/heap.hpp"
#include "kernels/model/allowance.hpp"
#include "kernels/model/ids.hpp"
#include "kernels/model/support/buffer.hpp"

namespace pathmill {

// A width of buckets that suits `count` arcs, of which weight_of(index) gives the weights.
template <class WeightOf>
double bucket_width_for(std::size_t count, const WeightOf& weight_of) {
  std::array<double, 31> sample{};
  std::size_t size = 0;
  for (std::size_t index = 0; index < sample.size() && count > 0; ++index) {
    const double weight = weight_of(index * count / sample.size());
    if (weight > 0 && std::isfinite(weight)) sample[size++] = weight;
  }
  std::nth_element(sample.data(), sample.data() + size / 2, sample.data() + size);
  return size == 0 ? 1 : std::max(sample[size / 2] / 2, 1e-290);
}

class DistanceSearch {
 public:
  static constexpr double unreached = std::numeric_limits<double>::infinity();

  // Starts again from one vertex, in a graph whose vertices are numbered below `vertex_count`.
  void start(std::size_t vertex_count, double bucket_width, IdType auto source) {
    start_at(vertex_count, bucket_width, static_cast<std::uint32_t>(source));
  }

  bool is_exhausted() const { return wave_.empty(); }
  // Every distance up to this one is final.
  double radius() const { return radius_; }
  double distance(IdType auto vertex) const { return distance_[index_of(vertex)]; }  // the best known so far
  bool is_settled(IdType auto vertex) const {
    return distance(vertex) <= radius_ && distance(vertex) < unreached;
  }
  // A consistent lower bound on the distance, wherever the search has stopped.
  double bound(IdType auto vertex) const { return std::min(distance(vertex), radius_); }
  std::size_t scanned_count() const { return scanned_.size(); }
  std::size_t waiting_count() const { return wave_.size() + in_ring_ + heap_.size(); }

  // Scans the next wave, and returns false if there is none or the allowance does not pay for it.
  //
  // arcs.count(vertex) is the number of a vertex's arcs, and arcs.scan(vertex, distance, offer) calls
  // offer(neighbour, further) for them, where `further` is at least `distance` and may be infinite.
  template <class Arcs>
  bool scan_wave(const Arcs& arcs, Allowance& allowance) {
    using Vertex = typename Arcs::Vertex;
    if (wave_.empty() || !allowance.spend(2 * wave_.size()) || !allowance.may_hold(bytes())) return false;
    std::size_t most_offers = 1;
    for (const Entry& entry : wave_) {
      most_offers += arcs.count(Vertex{entry.vertex});
      arcs.prefetch(Vertex{entry.vertex});
      scanned_.push_back(entry.vertex);
    }
    if (improved_.size() < most_offers) improved_.resize(2 * most_offers);
    Entry* end = improved_.data();
    double* const distances = distance_.data();
    for (const Entry& entry : wave_) {
      arcs.scan(Vertex{entry.vertex}, entry.distance, [&](Vertex neighbour, double further) {
        const double known = distances[index_of(neighbour)];
        *end = {further, static_cast<std::uint32_t>(neighbour)};
        end += further < known ? 1 : 0;
        distances[index_of(neighbour)] = std::min(known, further);
      });
    }
    queue(improved_.data(), end);
    return true;
  }

 private:
  struct Entry {
    double distance;
    std::uint32_t vertex;
    bool operator<(const Entry& other) const { return distance < other.distance; }
  };
  static constexpr std::size_t ring_size = 128;

  void start_at(std::size_t vertex_count, double bucket_width, std::uint32_t source);
  std::uint64_t bucket_of(double distance) const;
  void queue(const Entry* first, const Entry* last);
  void gather_wave();
  std::size_t bytes() const {
    return 2 * (waiting_count() * sizeof(Entry) + scanned_.size() * sizeof(std::uint32_t));
  }

  Buffer<double> distance_;
  std::vector<std::uint32_t> scanned_;
  std::vector<Entry> wave_;  // the next one
  Buffer<Entry> improved_;
  std::array<std::vector<Entry>, ring_size> ring_;  // the buckets from `current_` on
  Heap<Entry> heap_;  // those that lie beyond the ring, or in a bucket that has taken too many waves
  std::size_t in_ring_ = 0;
  std::uint64_t current_ = 0;
  std::size_t waves_ = 0;  // of the current bucket
  double buckets_per_unit_ = 1;
  double radius_ = 0;
};

}  // namespace pathmill
