// Hashes of networks and batches, by which files that belong together are recognised.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

#include "io/tables/id_column.hpp"

namespace pathmill {

std::uint64_t hash_bytes(const void* bytes, std::size_t size, std::uint64_t seed = 0);

// A hash of a sequence of values and arrays. Their types must have no padding.
class Hasher {
 public:
  template <class T>
  requires std::is_scalar_v<T>
  void add(T value) { hash_ = hash_bytes(&value, sizeof value, hash_); }
  template <class T>
  void add(const std::vector<T>& values) {
    add(std::span(values));
  }

  template <class T>
  void add(std::span<const T> values) {
    add(values.size());
    hash_ = hash_bytes(values.data(), values.size() * sizeof(T), hash_);
  }
  void add(std::string_view text) { hash_ = hash_bytes(text.data(), text.size(), hash_); }
  void add(const IdColumn& ids);

  std::uint64_t hash() const { return hash_; }

 private:
  std::uint64_t hash_ = 0;
};

}  // namespace pathmill
