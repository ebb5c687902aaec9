// A vector whose copies share their values until one of them is changed.
#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <utility>
#include <vector>

namespace pathmill {

template <class T>
class SharedVector {
 public:
  SharedVector() = default;
  SharedVector(std::vector<T> values)
      : owner_(std::make_shared<std::vector<T>>(std::move(values))), values_(*owner_) {}
  SharedVector(const SharedVector& other) = default;
  SharedVector(SharedVector&& other) noexcept
      : owner_(std::move(other.owner_)), values_(std::exchange(other.values_, {})) {}
  SharedVector& operator=(SharedVector other) noexcept {
    owner_.swap(other.owner_);
    values_ = other.values_;
    return *this;
  }
  ~SharedVector() = default;

  const T& operator[](std::size_t index) const { return values_[index]; }
  const T* data() const { return values_.data(); }
  const T* begin() const { return data(); }
  const T* end() const { return data() + size(); }
  std::size_t size() const { return values_.size(); }
  bool empty() const { return values_.empty(); }

  // Each of these first copies the values, if they are shared.
  std::span<T> edit() { return values_ = own(); }
  void reserve(std::size_t count) {
    own().reserve(count);
    values_ = *owner_;
  }
  void push_back(const T& value) {
    own().push_back(value);
    values_ = *owner_;
  }

 private:
  std::vector<T>& own() {
    if (owner_.use_count() != 1) owner_ = std::make_shared<std::vector<T>>(begin(), end());
    return *owner_;
  }

  std::shared_ptr<std::vector<T>> owner_;
  std::span<T> values_;  // spares the searches a step through the owner
};

}  // namespace pathmill
