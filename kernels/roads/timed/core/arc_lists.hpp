// The arcs of a graph while it is contracted, in one pool whose room is used again.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "kernels/roads/timed/core/contraction.hpp"

namespace pathmill::timed {

// Each vertex's arcs in one direction, sorted by their other end, in one array.
class ArcLists {
 public:
  explicit ArcLists(const IdVector<VertexId, std::uint32_t>& degrees) : lists_(degrees.size()) {
    std::size_t size = 0;
    for (const VertexId vertex : degrees.ids()) {
      lists_[vertex] = {size, 0, degrees[vertex] + 1};
      size += degrees[vertex] + 1;
    }
    arcs_.reserve(3 * size);
    arcs_.resize(size);
  }

  std::span<const OpenArc> operator[](VertexId vertex) const {
    return {arcs_.data() + lists_[vertex].first, lists_[vertex].size};
  }

  void insert(VertexId vertex, const OpenArc& arc) {
    List& list = lists_[vertex];
    if (list.size == list.capacity) {
      const List larger = take_room(list.size);
      std::copy_n(arcs_.data() + list.first, list.size, arcs_.data() + larger.first);
      clear(vertex);
      list = larger;
    }
    OpenArc* const first = arcs_.data() + list.first;
    OpenArc* place = first + list.size++;
    for (; place != first && arc.other < place[-1].other; --place) *place = place[-1];
    *place = arc;
  }

  // Leaves the list's room to others.
  void clear(VertexId vertex) {
    const List list = std::exchange(lists_[vertex], {});
    if (list.capacity > 0) spare_[order_of(list.capacity) - 1].push_back(list.first);
  }

  template <class Predicate>
  void erase_if(VertexId vertex, const Predicate& predicate) {
    List& list = lists_[vertex];
    OpenArc* const first = arcs_.data() + list.first;
    list.size = static_cast<std::uint32_t>(std::remove_if(first, first + list.size, predicate) - first);
  }

 private:
  struct List {
    std::size_t first;
    std::uint32_t size;
    std::uint32_t capacity;
  };

  static std::size_t order_of(std::uint32_t count) { return static_cast<std::size_t>(std::bit_width(count)); }

  // For `size` arcs and some more.
  List take_room(std::uint32_t size) {
    List list{arcs_.size(), size, std::uint32_t{1} << order_of(size)};
    std::vector<std::size_t>& spare = spare_[order_of(size)];
    if (spare.empty()) {
      arcs_.resize(list.first + list.capacity);
    } else {
      list.first = spare.back();
      spare.pop_back();
    }
    return list;
  }

  IdVector<VertexId, List> lists_;
  Buffer<OpenArc> arcs_;
  std::array<std::vector<std::size_t>, 33> spare_;  // where there is room for 2^index arcs
};

}  // namespace pathmill::timed
