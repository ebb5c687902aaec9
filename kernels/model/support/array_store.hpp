// Named flat arrays: everything that is prepared, and all that an index file holds.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <utility>
#include <vector>

#include "kernels/model/support/id_containers.hpp"

namespace pathmill {

// Bytes that stay valid while `owner` lives: a vector, or a mapped file. Mapped ones are aligned to 64.
struct SharedBytes {
  std::span<const std::byte> bytes;
  std::shared_ptr<const void> owner;
};

// An immutable flat array, indexed by `Index`. Copies share the values.
template <class Index, class T>
class Frozen {
  static_assert(std::is_trivially_copyable_v<T>);

 public:
  Frozen() = default;
  explicit Frozen(SharedBytes shared)
      : values_(reinterpret_cast<const T*>(shared.bytes.data()), shared.bytes.size() / sizeof(T)),
        owner_(std::move(shared.owner)) {}
  template <class Allocator>
  Frozen(std::vector<T, Allocator>&& values) {
    auto owner = std::make_shared<const std::vector<T, Allocator>>(std::move(values));
    values_ = *owner;
    owner_ = std::move(owner);
  }

  const T& operator[](Index index) const { return values_[static_cast<std::size_t>(index)]; }
  const T* data() const { return values_.data(); }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size(); }
  std::size_t size() const { return values_.size(); }
  bool empty() const { return values_.empty(); }
  SharedBytes shared() const { return {std::as_bytes(values_), owner_}; }

 private:
  std::span<const T> values_;
  std::shared_ptr<const void> owner_;
};

// The prepared structures of one network as named arrays, which is all that an index file holds.
// Names under "shape/" do not depend on weights or profiles and outlive an update of them. Those under
// "batch/" suit one batch, and a new index does not take them over.
class ArrayStore {
 public:
  using Watcher = std::function<void(const std::string& name, const SharedBytes& bytes)>;

  // The structure stored under `name`, built and stored first if it is absent. A structure is a set of
  // Frozen arrays, which its member `arrays(visit)` lists by calling visit("array_name", array).
  template <class Build, class Structure = std::invoke_result_t<Build>>
  Structure find_or_build(const std::string& name, Build build) {
    Structure structure;
    bool is_complete = true;
    structure.arrays([&]<class Array>(const char* part, Array& array) {
      const auto found = arrays_.find(name + "/" + part);
      if (found == arrays_.end()) {
        is_complete = false;
      } else {
        array = Array(found->second);
      }
    });
    if (is_complete) return structure;
    structure = build();
    structure.arrays([&](const char* part, const auto& array) { put(name + "/" + part, array.shared()); });
    return structure;
  }

  void put(const std::string& name, SharedBytes bytes) {
    if (watcher_) watcher_(name, bytes);
    arrays_[name] = std::move(bytes);
  }
  const std::map<std::string, SharedBytes>& arrays() const { return arrays_; }

  // Shows `watcher` the arrays that are stored now, and each later one as it is put.
  void watch(Watcher watcher) {
    watcher_ = std::move(watcher);
    for (const auto& [name, bytes] : arrays_) watcher_(name, bytes);
  }

 private:
  std::map<std::string, SharedBytes> arrays_;
  Watcher watcher_;
};

}  // namespace pathmill
