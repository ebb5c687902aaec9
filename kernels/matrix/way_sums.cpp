#include "kernels/matrix/way_sums.hpp"

namespace pathmill {
namespace {

// Adds up each piece once, after its parts. leaf_value(leaf, column) gives the values at the bottom.
template <class LeafValue>
std::vector<double> sums_of_pieces(const Frozen<Piece, PieceParts>& parts, std::size_t width,
                                   const LeafValue& leaf_value) {
  std::vector<double> sums(parts.size() * width);
  std::vector<bool> is_known(parts.size());
  std::vector<std::size_t> stack;
  for (std::size_t root = 0; root < parts.size(); ++root) {
    if (!is_known[root]) stack.push_back(root);
    while (!stack.empty()) {
      const std::size_t piece = stack.back();
      const PieceParts made_of = parts[id_at<Piece>(piece)];
      const std::size_t head = made_of.first;
      const std::size_t tail = index_of(made_of.second);
      if (!made_of.is_leaf() && !(is_known[head] && is_known[tail])) {
        stack.push_back(is_known[head] ? tail : head);
        continue;
      }
      for (std::size_t column = 0; column < width; ++column) {
        sums[piece * width + column] = made_of.is_leaf()
                                           ? leaf_value(made_of.first, column)
                                           : sums[head * width + column] + sums[tail * width + column];
      }
      is_known[piece] = true;
      stack.pop_back();
    }
  }
  return sums;
}

}  // namespace

WaySums::WaySums(const ExactHierarchy& exact, const SummedColumns& columns)
    : core_(exact.core), column_count_(columns.size()) {
  if (columns.empty()) return;
  low_ = sums_of_pieces(core_.parts, column_count_,
                        [&](std::uint32_t row, std::size_t column) { return columns[column][RowId{row}]; });
  high_ = sums_of_pieces(exact.metric.parts, column_count_, [&](std::uint32_t piece, std::size_t column) {
    return Piece{piece} == no_id<Piece> ? 0 : low_[piece * column_count_ + column];
  });
}

}  // namespace pathmill
