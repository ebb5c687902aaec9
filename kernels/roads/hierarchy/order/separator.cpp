#include "kernels/roads/hierarchy/order/separator.hpp"

#include <algorithm>
#include <array>
#include <numeric>

#include "kernels/roads/hierarchy/order/vertex_flow.hpp"

namespace pathmill {
namespace {

// The shares of the axis that are terminals, at each end. A larger share forces a better balance.
constexpr std::array terminal_shares{0.2, 0.3, 0.4};

// Axis number 0, 1, 2, 3... joins the landmarks (0, 1), (0, 2), (1, 2), (0, 3)...
std::pair<std::size_t, std::size_t> landmarks_of(std::size_t axis) {
  std::size_t second = 1;
  while (axis >= second) axis -= second++;
  return {axis, second};
}

}  // namespace

SeparatorSearch::SeparatorSearch(const SimpleGraph& graph, std::size_t axis_count) : graph_(graph) {
  // The nodes are in breadth-first order, so the last one lies on the rim.
  hops_.push_back(hops_from(graph, id_at<Node>(graph.size() - 1)));
  IdVector<Node, std::int32_t> nearest = hops_.front();
  while (hops_.size() <= landmarks_of(axis_count - 1).second) {
    const auto farthest = std::max_element(nearest.begin(), nearest.end()) - nearest.begin();
    hops_.push_back(hops_from(graph, static_cast<Node>(farthest)));
    for (const Node node : graph.nodes()) nearest[node] = std::min(nearest[node], hops_.back()[node]);
  }
}

std::vector<Node> SeparatorSearch::nodes_along(std::size_t axis) const {
  const auto& from = hops_[landmarks_of(axis).first];
  const auto& to = hops_[landmarks_of(axis).second];
  const std::int32_t length = *std::max_element(to.begin(), to.end());
  const auto place = [&](Node node) { return static_cast<std::uint32_t>(from[node] - to[node] + length); };
  std::vector<std::uint32_t> next(2 * static_cast<std::size_t>(length) + 2, 0);
  for (const Node node : graph_.nodes()) ++next[place(node) + 1];
  std::partial_sum(next.begin(), next.end(), next.begin());
  std::vector<Node> nodes(graph_.size());
  for (const Node node : graph_.nodes()) nodes[next[place(node)]++] = node;
  return nodes;
}

RatedSeparator SeparatorSearch::across(std::size_t axis, std::size_t max_size) {
  const std::vector<Node> nodes = nodes_along(axis);
  const auto size = static_cast<double>(nodes.size());
  VertexFlow flow(graph_, nodes);
  RatedSeparator best;
  Separator found;
  for (const double share : terminal_shares) {
    const auto terminals = static_cast<std::size_t>(std::max(1.0, share * size));
    // Beyond this size not even a perfect balance would match the best so far, on any axis.
    const double useful_size =
        std::min(static_cast<double>(max_size), least_badness_ * size * size / 4 + 1e-6);
    if (!flow.find_separator(terminals, static_cast<std::size_t>(useful_size), found)) break;
    const auto cut = static_cast<double>(found.nodes.size());
    const auto side = static_cast<double>(found.side);
    const double badness = cut / ((side + 0.5) * (size - side - cut + 0.5));
    if (badness < best.badness) best = {found.nodes, badness};
    double least = least_badness_;
    while (badness < least && !least_badness_.compare_exchange_weak(least, badness)) continue;
  }
  return best;
}

}  // namespace pathmill
