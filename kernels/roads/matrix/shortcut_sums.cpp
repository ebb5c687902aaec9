#include "kernels/roads/matrix/shortcut_sums.hpp"

namespace pathmill {
namespace {

// Adds up each subpath once, after its parts. leaf_value(leaf, column) gives the values at the bottom.
template <class LeafValue>
std::vector<double> sums_of_subpaths(const Frozen<Subpath, SubpathParts>& parts, std::size_t width,
                                     const LeafValue& leaf_value) {
  std::vector<double> sums(parts.size() * width);
  std::vector<bool> is_known(parts.size());
  std::vector<std::size_t> stack;
  for (std::size_t root = 0; root < parts.size(); ++root) {
    if (!is_known[root]) stack.push_back(root);
    while (!stack.empty()) {
      const std::size_t subpath = stack.back();
      const SubpathParts made_of = parts[id_at<Subpath>(subpath)];
      const std::size_t head = made_of.first;
      const std::size_t tail = index_of(made_of.second);
      if (!made_of.is_leaf() && !(is_known[head] && is_known[tail])) {
        stack.push_back(is_known[head] ? tail : head);
        continue;
      }
      for (std::size_t column = 0; column < width; ++column) {
        sums[subpath * width + column] = made_of.is_leaf()
                                             ? leaf_value(made_of.first, column)
                                             : sums[head * width + column] + sums[tail * width + column];
      }
      is_known[subpath] = true;
      stack.pop_back();
    }
  }
  return sums;
}

}  // namespace

ShortcutSums::ShortcutSums(const ExactHierarchy& exact, const SummedColumns& columns)
    : core_(exact.core), column_count_(columns.size()) {
  if (columns.empty()) return;
  low_ = sums_of_subpaths(core_.parts, column_count_,
                          [&](std::uint32_t row, std::size_t column) { return columns[column][RowId{row}]; });
  high_ = sums_of_subpaths(exact.metric.parts, column_count_, [&](std::uint32_t subpath, std::size_t column) {
    return Subpath{subpath} == no_id<Subpath> ? 0 : low_[subpath * column_count_ + column];
  });
}

}  // namespace pathmill
