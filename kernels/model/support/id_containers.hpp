// Ranges and vectors that only one type of id can index.
#pragma once

#include <cstddef>
#include <cstdint>
#include <limits>
#include <type_traits>
#include <utility>
#include <vector>

namespace pathmill {

template <class Id>
concept IdType = std::is_enum_v<Id>;

template <IdType Id>
inline constexpr Id no_id = static_cast<Id>(std::numeric_limits<std::underlying_type_t<Id>>::max());

template <IdType Id>
constexpr std::size_t index_of(Id id) {
  return static_cast<std::size_t>(id);
}

template <IdType Id>
constexpr Id id_at(std::size_t index) {
  return static_cast<Id>(index);
}

template <IdType Id>
constexpr Id next_id(Id id) {
  return id_at<Id>(index_of(id) + 1);
}

// The ids from `first` up to, not including, `last`.
template <IdType Id>
class IdRange {
 public:
  struct Iterator {
    std::size_t index;
    constexpr Id operator*() const { return id_at<Id>(index); }
    constexpr void operator++() { ++index; }
    constexpr bool operator==(const Iterator&) const = default;
  };

  constexpr explicit IdRange(std::size_t count) : last_(count) {}
  constexpr IdRange(Id first, Id last) : first_(index_of(first)), last_(index_of(last)) {}

  constexpr Iterator begin() const { return {first_}; }
  constexpr Iterator end() const { return {last_}; }
  constexpr std::size_t size() const { return last_ - first_; }
  constexpr bool empty() const { return first_ == last_; }

 private:
  std::size_t first_ = 0;
  std::size_t last_;
};

// A vector that only an `Id` can index.
template <IdType Id, class T, class Allocator = std::allocator<T>>
class IdVector : public std::vector<T, Allocator> {
  using Base = std::vector<T, Allocator>;

 public:
  using Base::Base;
  explicit IdVector(Base values) : Base(std::move(values)) {}

  T& operator[](Id id) { return Base::operator[](index_of(id)); }
  const T& operator[](Id id) const { return Base::operator[](index_of(id)); }
  IdRange<Id> ids() const { return IdRange<Id>(this->size()); }
};

}  // namespace pathmill
