// A priority queue of infections by time, and then by hops, in which an entry can be moved forward.
//
// It is a tournament tree with a leaf for each entry of the run. Unlike a heap it holds no outdated entries,
// and has no branch that depends on the times.
#pragma once

#include <algorithm>
#include <bit>
#include <cstdint>
#include <vector>

#include "kernels/contacts/index/chain.hpp"

namespace pathmill {

class InfectionQueue {
 public:
  struct Entry {
    Instant time = Instant::never();
    Hops hops = 0;
    std::uint32_t ticket = 0;  // the entries of a run are numbered from 0, without gaps

    bool operator<(const Entry& other) const {
      return (int{time < other.time} | (int{time == other.time} & int{hops < other.hops})) != 0;
    }
  };

  bool empty() const { return nodes_[root_].time == Key().time; }
  Instant first_time() const { return time_of(nodes_[root_]); }  // it must not be empty
  void clear() {
    while (!empty()) pop();
    leaf_count_ = first_leaf_count;
    root_ = nodes_.size() / 2 / leaf_count_;
  }

  // Adds an entry, or replaces a later one with its ticket.
  void put(Instant time, Hops hops, std::uint32_t ticket) {
    if (ticket >= leaf_count_) grow();
    const auto bits = std::bit_cast<std::uint64_t>(time.value);
    const Key key{bits ^ (sign_of(bits) | top_bit), std::uint64_t{hops} << 32 | ticket};
    Key* const nodes = nodes_.data();
    for (std::size_t node = nodes_.size() / 2 + ticket, root = root_; node >= root; node /= 2)
      nodes[node] = lesser(nodes[node], key);
  }

  Entry pop() {
    Key* const nodes = nodes_.data();
    const Key first = nodes[root_];
    const auto ticket = static_cast<std::uint32_t>(first.rest);
    Key least;
    for (std::size_t node = nodes_.size() / 2 + ticket, root = root_; node > root; node /= 2) {
      nodes[node] = least;
      least = lesser(nodes[node ^ 1], least);
    }
    nodes[root_] = least;
    return {time_of(first), static_cast<Hops>(first.rest >> 32), ticket};
  }

 private:
  static constexpr std::size_t first_leaf_count = 8;
  static constexpr std::uint64_t top_bit = std::uint64_t{1} << 63;

  struct Key {
    std::uint64_t time = ~std::uint64_t{1};  // its bits, changed so that they sort as the times do
    std::uint64_t rest = 0;
  };

  static std::uint64_t sign_of(std::uint64_t bits) { return -(bits >> 63); }
  static Instant time_of(Key key) {
    return {std::bit_cast<double>(key.time ^ (sign_of(~key.time) | top_bit))};
  }
  static Key lesser(Key a, Key b) {
    const std::uint64_t if_b = -std::uint64_t{b.time < a.time + std::uint64_t{b.rest < a.rest}};
    return {a.time ^ ((a.time ^ b.time) & if_b), a.rest ^ ((a.rest ^ b.rest) & if_b)};
  }

  // Only the leftmost subtree with `leaf_count_` leaves is in use, so that a small outbreak has a low tree.
  void grow() {
    if (root_ == 1) {
      std::vector<Key> larger(2 * nodes_.size());
      for (std::size_t level = 1; level < nodes_.size(); level *= 2)
        std::copy_n(nodes_.data() + level, level, larger.data() + 2 * level);
      nodes_ = std::move(larger);
      root_ = 2;
    }
    nodes_[root_ / 2] = nodes_[root_];
    root_ /= 2;
    leaf_count_ *= 2;
  }

  std::vector<Key> nodes_ = std::vector<Key>(2 * first_leaf_count);  // node k has the children 2k and 2k + 1
  std::size_t root_ = 1;
  std::size_t leaf_count_ = first_leaf_count;
};

}  // namespace pathmill
