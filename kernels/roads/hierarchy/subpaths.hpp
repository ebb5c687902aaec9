// Records what each shortcut is made of, so that routes can be unpacked into edges.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/model/ids.hpp"
#include "kernels/model/support/array_store.hpp"
#include "kernels/model/support/buffer.hpp"

namespace pathmill {

// A stretch of route that a search takes in one step: a row of /edges, or two subpaths joined.
enum class Subpath : std::uint32_t {};

struct SubpathParts {
  std::uint32_t first;  // a subpath; if there is no second, a row or a subpath of the level below
  Subpath second;

  static SubpathParts of(RowId row) { return {static_cast<std::uint32_t>(row), no_id<Subpath>}; }
  static SubpathParts of(Subpath whole) { return {static_cast<std::uint32_t>(whole), no_id<Subpath>}; }
  static SubpathParts of(Subpath head, Subpath tail) { return {static_cast<std::uint32_t>(head), tail}; }
  bool is_leaf() const { return second == no_id<Subpath>; }
};

// Splits all subpaths of a route in rounds. Within a round no look-up waits for another, and none branches.
class SubpathUnpacker {
 public:
  // Appends the leaves of the subpaths on `stack`, whose top comes first, and leaves it empty.
  template <class Leaf>
  void unpack(const Frozen<Subpath, SubpathParts>& parts, std::vector<Subpath>& stack,
              std::vector<Leaf>& leaves) {
    pieces_.resize(stack.size());
    open_.resize(stack.size());
    for (std::uint32_t piece = 0; piece < pieces_.size(); ++piece) {
      pieces_[piece].next = piece + 1;
      open_[piece] = {stack[stack.size() - 1 - piece], piece};
    }
    stack.clear();
    while (!open_.empty()) split(parts.data());
    const std::size_t first = leaves.size();
    leaves.resize(first + pieces_.size());
    std::uint32_t piece = 0;
    for (std::size_t place = first; place < leaves.size(); ++place, piece = pieces_[piece].next)
      leaves[place] = Leaf{pieces_[piece].leaf};
  }

 private:
  struct Piece {
    std::uint32_t leaf;
    std::uint32_t next;  // along the route
  };
  struct OpenPiece {
    Subpath subpath;
    std::uint32_t piece;
  };

  void split(const SubpathParts* parts) {
    auto count = static_cast<std::uint32_t>(pieces_.size());
    pieces_.resize(count + open_.size());
    halves_.resize(2 * open_.size());
    Piece* const pieces = pieces_.data();
    OpenPiece* half = halves_.data();
    looked_up_.resize(open_.size());
    for (std::size_t index = 0; index < open_.size(); ++index)
      looked_up_[index] = parts[index_of(open_[index].subpath)];
    const SubpathParts* next_parts = looked_up_.data();
    for (const OpenPiece open : open_) {
      const SubpathParts both = *next_parts++;
      const std::uint32_t splits = both.is_leaf() ? 0 : 1;
      const std::uint32_t next = pieces[count].next = pieces[open.piece].next;
      pieces[open.piece] = {both.first, next + ((count - next) & -splits)};
      half[0] = {Subpath{both.first}, open.piece};
      half[1] = {both.second, count};
      half += std::size_t{2} * splits;
      count += splits;
    }
    pieces_.resize(count);
    halves_.resize(static_cast<std::size_t>(half - halves_.data()));
    open_.swap(halves_);
  }

  Buffer<Piece> pieces_;
  Buffer<OpenPiece> open_;
  Buffer<SubpathParts> looked_up_;
  Buffer<OpenPiece> halves_;
};

}  // namespace pathmill
