#include "kernels/roads/hierarchy/order/dissection.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>

#include "kernels/model/support/parallel.hpp"
#include "kernels/roads/hierarchy/order/peel.hpp"
#include "kernels/roads/hierarchy/order/separator.hpp"

namespace pathmill {
namespace {

constexpr std::size_t leaf_size = 4;     // a cell this small takes any order
constexpr std::size_t task_size = 4096;  // a cell this small is finished by one thread

// A connected part of the graph, and where its vertices start in the order.
struct Cell {
  SimpleGraph graph;
  std::size_t start;
};

// Most queries cross the separators of the large cells, so those deserve the most care.
std::size_t axis_count(const Cell& cell) { return cell.graph.size() > 2000 ? 3 : 1; }

class Dissection {
 public:
  Dissection(VertexOrder& order, std::size_t max_separator) : order_(order), max_separator_(max_separator) {}

  bool run(Cell whole) {
    std::vector<Cell> cells = split(whole, {});
    whole = {};
    std::vector<Cell> tasks;
    while (!cells.empty() && !has_failed_) {
      std::vector<Cell> large;
      for (Cell& cell : cells) (cell.graph.size() > task_size ? large : tasks).push_back(std::move(cell));
      cells = split_together(large);
    }
    parallel_tasks(tasks.size(), [&](std::size_t task) { finish(std::move(tasks[task])); });
    return !has_failed_;
  }

 private:
  std::vector<Cell> split(const Cell& cell, std::span<const Node> separator) {
    std::vector<Cell> cells;
    std::size_t place = cell.start;
    for (SimpleGraph& part : parts_without(cell.graph, separator)) {
      cells.push_back({std::move(part), place});
      place += cells.back().graph.size();
    }
    for (const Node node : separator) {
      order_.continues_separator[place] = node == separator.front() ? 0 : 1;
      order_.vertices[place++] = cell.graph.vertex[node];
    }
    return cells;
  }

  std::vector<Cell> split_at_best(const Cell& cell, std::span<const RatedSeparator> separators) {
    const auto best = std::min_element(separators.begin(), separators.end(),
                                       [](const auto& a, const auto& b) { return a.badness < b.badness; });
    if (best->nodes.empty()) has_failed_ = true;
    return has_failed_ ? std::vector<Cell>{} : split(cell, best->nodes);
  }

  // There may be fewer large cells than threads, so each axis of each cell is a task.
  std::vector<Cell> split_together(const std::vector<Cell>& cells) {
    if (cells.empty()) return {};
    const std::size_t axes = axis_count(cells.front());
    std::vector<std::optional<SeparatorSearch>> searches(cells.size());
    parallel_tasks(cells.size(), [&](std::size_t cell) { searches[cell].emplace(cells[cell].graph, axes); });
    std::vector<RatedSeparator> separators(cells.size() * axes);
    parallel_tasks(separators.size(), [&](std::size_t task) {
      separators[task] = searches[task / axes]->across(task % axes, max_separator_);
    });
    std::vector<std::vector<Cell>> parts(cells.size());
    parallel_tasks(cells.size(), [&](std::size_t cell) {
      parts[cell] = split_at_best(cells[cell], std::span(separators).subspan(cell * axes, axes));
    });
    std::vector<Cell> all_parts;
    for (auto& some : parts) std::move(some.begin(), some.end(), std::back_inserter(all_parts));
    return all_parts;
  }

  void finish(Cell whole) {
    std::vector<Cell> cells;
    cells.push_back(std::move(whole));
    while (!cells.empty() && !has_failed_) {
      const Cell cell = std::move(cells.back());
      cells.pop_back();
      const std::size_t size = cell.graph.size();
      if (size <= leaf_size || cell.graph.neighbour.size() == size * (size - 1)) {
        std::copy(cell.graph.vertex.begin(), cell.graph.vertex.end(), order_.vertices.data() + cell.start);
        continue;
      }
      SeparatorSearch search(cell.graph, axis_count(cell));
      std::vector<RatedSeparator> separators(axis_count(cell));
      for (std::size_t axis = 0; axis < separators.size(); ++axis)
        separators[axis] = search.across(axis, max_separator_);
      for (Cell& part : split_at_best(cell, separators)) cells.push_back(std::move(part));
    }
  }

  VertexOrder& order_;
  std::size_t max_separator_;
  std::atomic<bool> has_failed_ = false;
};

// A hub, such as a depot with connectors all over a city, makes every place near to every other, and no axis
// finds a separator. It belongs on top, where it adds one vertex to every search. So each further hub needs a
// higher degree to be worth that.
std::vector<Node> hubs_of(const SimpleGraph& graph) {
  constexpr std::size_t least_degree = 24;
  constexpr std::size_t degree_per_hub = 4;
  std::vector<Node> nodes;
  for (const Node node : graph.nodes()) {
    if (graph.neighbours(node).size() >= least_degree) nodes.push_back(node);
  }
  std::stable_sort(nodes.begin(), nodes.end(),
                   [&](Node a, Node b) { return graph.neighbours(a).size() > graph.neighbours(b).size(); });
  std::vector<Node> hubs;
  for (const Node node : nodes) {
    if (graph.neighbours(node).size() < least_degree + degree_per_hub * hubs.size()) break;
    hubs.push_back(node);
  }
  return hubs;
}

std::optional<VertexOrder> order_without_hubs(const SimpleGraph& graph) {
  VertexOrder order;
  order.vertices.reserve(graph.size());
  SimpleGraph rest = peel(graph, order.vertices);
  const std::size_t peeled = order.vertices.size();
  order.vertices.resize(graph.size());
  order.continues_separator.resize(graph.size());
  // A square grid needs the root of its size, and roads need far less.
  const auto max_separator = static_cast<std::size_t>(64 + 2 * std::sqrt(static_cast<double>(graph.size())));
  if (!Dissection(order, max_separator).run({std::move(rest), peeled})) return std::nullopt;
  return order;
}

}  // namespace

std::optional<VertexOrder> dissection_order(const SimpleGraph& graph) {
  const std::vector<Node> hubs = hubs_of(graph);
  if (hubs.empty()) return order_without_hubs(graph);
  auto order = order_without_hubs(graph_without(graph, hubs));
  if (!order) return std::nullopt;
  for (auto hub = hubs.rbegin(); hub != hubs.rend(); ++hub) order->vertices.push_back(graph.vertex[*hub]);
  order->continues_separator.resize(graph.size());
  return order;
}

}  // namespace pathmill
