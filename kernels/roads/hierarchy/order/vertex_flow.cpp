#include "kernels/roads/hierarchy/order/vertex_flow.hpp"

#include <algorithm>
#include <utility>

namespace pathmill {

VertexFlow::VertexFlow(const SimpleGraph& graph, std::span<const Node> axis)
    : graph_(graph),
      axis_(axis),
      position_(graph.size()),
      lead_(graph.size()),
      previous_(graph.size(), no_id<Node>),
      entered_(graph.size() + 1),
      stack_(graph.size() + 1) {
  for (std::uint32_t position = 0; position < axis.size(); ++position)
    lead_[axis[position]] = position_[axis[position]] = position;
}

void VertexFlow::forget_from(std::size_t first) {
  for (; entered_count_ > first; --entered_count_) {
    const Node node = entered_[entered_count_ - 1].node;
    lead_[node] &= position_[node] < terminals_ ? ~Lead{} : ~closed;
  }
}

// Goes from the sink to the source, so that it reads each entrance before it changes it.
void VertexFlow::augment(std::uint32_t last) {
  for (; entered_[last].from != last; last = entered_[last].from) {
    const Node node = entered_[last].node;
    const Node exit = exit_after(entered_[entered_[last].from].node);
    previous_[node] = exit == node ? no_id<Node> : exit;
    lead_[node] = position_[exit] | closed;
  }
  const Node source = entered_[last].node;
  previous_[source] = source;
  lead_[source] = position_[source] | closed;
}

bool VertexFlow::search_from(Node source) {
  const auto first = static_cast<std::uint32_t>(entered_count_);
  const std::size_t first_sink = axis_.size() - terminals_;
  Entry* const entered = entered_.data();
  Lead* const leads = lead_.data();
  std::uint32_t* const stack = stack_.data();
  std::uint32_t count = first;
  entered[count++] = {source, first};
  std::size_t height = 0;
  if (previous_[source] != source) stack[height++] = first;
  while (height > 0) {
    const std::uint32_t place = stack[--height];
    const Node exit = exit_after(entered[place].node);
    if (position_[exit] >= first_sink) {
      entered_count_ = count;
      augment(place);
      forget_from(first);
      return true;
    }
    const std::uint32_t start = count;
    std::int64_t best = -1;  // a lead and its entry, which is negative if the lead is closed
    // Without a branch, which would be mispredicted.
    const auto follow = [&](Node node) {
      const Lead lead = std::exchange(leads[index_of(node)], leads[index_of(node)] | closed);
      entered[count] = {node, place};
      stack[height + count - start] = count;
      best = std::max(best, static_cast<std::int64_t>(std::uint64_t{lead} << 32 | count));
      count += ~lead >> 31;
    };
    for (const Node neighbour : graph_.neighbours(exit)) follow(neighbour);
    follow(exit);
    if (best < 0) continue;
    const auto farthest = static_cast<std::uint32_t>(best);
    stack[height + farthest - start] = count - 1;
    height += count - start;
    stack[height - 1] = farthest;
  }
  entered_count_ = count;
  return false;
}

// Its nodes are entered, but not left.
void VertexFlow::read_separator(Separator& separator) const {
  IdVector<Node, std::uint8_t> is_left(graph_.size());
  for (const Entry entry : entries()) {
    if (previous_[entry.node] != entry.node) is_left[exit_after(entry.node)] = 1;
  }
  separator.nodes.clear();
  for (const Entry entry : entries()) {
    if (is_left[entry.node] == 0) separator.nodes.push_back(entry.node);
  }
  separator.side = entered_count_ - separator.nodes.size();
}

bool VertexFlow::find_separator(std::size_t terminals, std::size_t max_size, Separator& separator) {
  const auto leads_to_sink = [&](Entry entry) {
    return (lead_[entry.node] & ~closed) >= axis_.size() - terminals;
  };
  const bool starts_again = std::any_of(entries().begin(), entries().end(), leads_to_sink);
  if (starts_again) forget_from(0);
  std::vector<Node> sources;
  for (std::size_t position = terminals; position-- > (starts_again ? 0 : terminals_);) {
    Lead& lead = lead_[axis_[position]];
    if (position < terminals_ || (lead & closed) == 0) sources.push_back(axis_[position]);
    lead |= closed;
  }
  terminals_ = terminals;
  for (const Node source : sources) {
    while (search_from(source)) {
      if (++path_count_ > max_size) return false;
    }
  }
  read_separator(separator);
  return true;
}

}  // namespace pathmill
