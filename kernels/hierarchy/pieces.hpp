#pragma once

#include <cstdint>
#include <vector>

#include "kernels/core/array_store.hpp"

namespace pathmill {

// A stretch of route that a search takes in one step: a row of /edges, or two pieces joined.
enum class Piece : std::uint32_t {};

struct PieceParts {
  std::uint32_t first;  // a piece; if there is no second, a row or a piece of the level below
  Piece second;

  static PieceParts of(RowId row) { return {static_cast<std::uint32_t>(row), no_id<Piece>}; }
  static PieceParts of(Piece whole) { return {static_cast<std::uint32_t>(whole), no_id<Piece>}; }
  static PieceParts of(Piece head, Piece tail) { return {static_cast<std::uint32_t>(head), tail}; }
  bool is_leaf() const { return second == no_id<Piece>; }
};

// Appends the leaves of the pieces on `stack`, whose top comes first, and leaves it empty.
template <class Leaf>
void unpack(const Frozen<Piece, PieceParts>& parts, std::vector<Piece>& stack, std::vector<Leaf>& leaves) {
  for (const Piece piece : stack) __builtin_prefetch(&parts[piece]);
  while (!stack.empty()) {
    PieceParts piece = parts[stack.back()];
    stack.pop_back();
    for (; !piece.is_leaf(); piece = parts[Piece{piece.first}]) {
      __builtin_prefetch(&parts[piece.second]);
      stack.push_back(piece.second);
    }
    leaves.push_back(Leaf{piece.first});
  }
}

}  // namespace pathmill
