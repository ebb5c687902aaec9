#include "kernels/contacts/instants/sieve.hpp"

#include <algorithm>
#include <bit>

namespace pathmill {
namespace {

constexpr std::uint32_t unnumbered = std::numeric_limits<std::uint32_t>::max();

}  // namespace

Sieve::Sieve(const EventSubgraph& subgraph, InstructionSet instructions, std::uint64_t seed)
    : graph_(subgraph.graph(TimeDirection::forward)),
      instructions_(instructions),
      random_(seed),
      head_number_(subgraph.person_count(), unnumbered) {}

void Sieve::add_node(Layer& layer, ArcId arc) {
  const PersonId head = graph_.arcs[arc].head;
  if (head_number_[head] == unnumbered) {
    head_number_[head] = static_cast<std::uint32_t>(heads_.size());
    heads_.push_back(head);
  }
  layer.nodes.push_back({arc, head_number_[head], 0, 0});
  layer.weights.push_back(random_.bits());
}

Hops Sieve::lay_out(IdRange<ArcId> starts, Hops hops, const std::function<bool(ArcId, Hops)>& admits,
                    Allowance& allowance) {
  for (const PersonId head : heads_) head_number_[head] = unnumbered;
  heads_.clear();
  layers_.clear();
  std::vector<std::pair<ArcId, ArcId>> intervals{{*starts.begin(), *starts.end()}};
  std::size_t node_count = 0;
  for (Hops hop = 1; hop <= hops; ++hop) {
    Layer layer;
    std::sort(intervals.begin(), intervals.end());
    std::size_t work = intervals.size();
    ArcId scanned{};
    for (const auto& [begin, end] : intervals) {
      for (scanned = std::max(scanned, begin); scanned < end; scanned = next_id(scanned)) {
        if (admits(scanned, hop)) add_node(layer, scanned);
        ++work;
      }
    }
    node_count += layer.nodes.size();
    if (!allowance.spend(work) || !allowance.may_hold(4 * node_count * sizeof(Node))) return 0;
    if (layer.nodes.empty()) break;

    const auto nodes_before = [&](ArcId arc) {
      const auto found = std::partition_point(layer.nodes.begin(), layer.nodes.end(),
                                              [&](const Node& node) { return node.arc < arc; });
      return static_cast<std::uint32_t>(found - layer.nodes.begin());
    };
    if (!layers_.empty()) {
      for (Node& node : layers_.back().nodes) {
        node.next_begin = nodes_before(graph_.arcs[node.arc].next_begin);
        node.next_end = nodes_before(graph_.arcs[node.arc].next_end);
      }
    }
    intervals.clear();
    for (const Node& node : layer.nodes)
      intervals.emplace_back(graph_.arcs[node.arc].next_begin, graph_.arcs[node.arc].next_end);
    layers_.push_back(std::move(layer));
  }
  return static_cast<Hops>(layers_.size());
}

// Leaves in values_ the sum of the walks to each node of the last layer. A node adds its value to an interval
// of the next layer by marking the interval's two ends, so the cost does not depend on the waiting time.
void Sieve::sweep(Hops hops, const std::vector<FieldElement>& head_values) {
  changes_.assign(layers_[0].nodes.size(), 0);
  changes_[0] = 1;
  for (Hops hop = 0; hop < hops; ++hop) {
    const auto& [nodes, weights] = layers_[hop];
    values_.resize(nodes.size());
    factors_.resize(nodes.size());
    FieldElement incoming = 0;
    for (std::size_t at = 0; at < nodes.size(); ++at) {
      values_[at] = incoming ^= changes_[at];
      factors_[at] = head_values[nodes[at].head];
    }
    multiply_each(values_, factors_, instructions_);
    if (hop + 1 == hops) return;  // a last weight would not change which sums are zero
    multiply_each(values_, weights, instructions_);
    changes_.assign(layers_[hop + 1].nodes.size() + 1, 0);
    for (std::size_t at = 0; at < nodes.size(); ++at) {
      changes_[nodes[at].next_begin] ^= values_[at];
      changes_[nodes[at].next_end] ^= values_[at];
    }
  }
}

// For each node of layer `hops`, the sum over the chains that end there and avoid the banned heads.
std::vector<FieldElement> Sieve::sums(Hops hops, const std::vector<std::uint32_t>& banned,
                                      Allowance& allowance) {
  std::vector<FieldElement> totals(layers_[hops - 1].nodes.size());
  if (hops + banned.size() > heads_.size()) return totals;
  if (hops > most_hops) {
    allowance.give_up();
    return totals;
  }
  std::vector<std::vector<FieldElement>> labels(hops, std::vector<FieldElement>(heads_.size()));
  std::size_t work = heads_.size();
  for (Hops hop = 0; hop < hops; ++hop) {
    for (FieldElement& value : labels[hop]) value = random_.bits();
    for (const std::uint32_t head : banned) labels[hop][head] = 0;
    work += layers_[hop].nodes.size();
  }
  // In Gray code order each subset differs from the last in one label.
  std::vector<FieldElement> head_values(heads_.size());
  for (std::uint64_t subset = 1; subset >> hops == 0 && allowance.spend(work); ++subset) {
    const auto& label = labels[static_cast<std::size_t>(std::countr_zero(subset))];
    for (std::size_t head = 0; head < heads_.size(); ++head) head_values[head] ^= label[head];
    sweep(hops, head_values);
    for (std::size_t at = 0; at < totals.size(); ++at) totals[at] ^= values_[at];
  }
  if (allowance.is_halted()) std::fill(totals.begin(), totals.end(), 0);
  return totals;
}

std::vector<ArcId> Sieve::chain_ends(Hops hops, Allowance& allowance) {
  const auto totals = sums(hops, {}, allowance);
  std::vector<ArcId> ends;
  for (std::size_t at = 0; at < totals.size(); ++at) {
    if (totals[at] != 0) ends.push_back(layers_[hops - 1].nodes[at].arc);
  }
  return ends;
}

// Grows the chain from its end. Each sieve has one label fewer, so together they cost as much as the first.
std::vector<ArcId> Sieve::witness(Hops hops, ArcId last, Allowance& allowance) {
  std::vector<ArcId> chain{last};
  std::vector<std::uint32_t> banned{head_number_[graph_.arcs[last].head]};
  while (chain.size() < hops) {
    const Hops hop = hops - static_cast<Hops>(chain.size());
    const auto totals = sums(hop, banned, allowance);
    if (allowance.is_halted()) return {};
    const auto& nodes = layers_[hop - 1].nodes;
    std::size_t at = 0;
    for (; at < nodes.size(); ++at) {
      const Event& arc = graph_.arcs[nodes[at].arc];
      if (totals[at] != 0 && arc.next_begin <= chain.back() && chain.back() < arc.next_end) break;
    }
    if (at < nodes.size()) {
      chain.push_back(nodes[at].arc);
      banned.push_back(nodes[at].head);
    } else {
      // The chain exists, so the random elements happened to cancel.
      for (Layer& layer : layers_)
        std::generate(layer.weights.begin(), layer.weights.end(), [&] { return random_.bits(); });
    }
  }
  std::reverse(chain.begin(), chain.end());
  return chain;
}

void sieve_chains(const EventSubgraph& subgraph, InstructionSet instructions, std::uint64_t seed,
                  HopBounds& bounds, Allowance& allowance) {
  const EventGraph& graph = subgraph.graph(TimeDirection::forward);
  Sieve sieve(subgraph, instructions, seed);
  for (Hops hops = bounds.lower(); bounds.is_open_within(subgraph.limit()); ++hops) {
    if (hops >= subgraph.person_count()) return bounds.exhaust(subgraph.limit());
    const auto can_end_in_time = [&](ArcId arc, Hops hop) {
      return hop - 1 + graph.arcs[arc].potential <= hops &&
             (graph.arcs[arc].head == graph.goal) == (hop == hops);
    };
    if (sieve.lay_out(graph.starts, hops, can_end_in_time, allowance) == hops) {
      const auto ends = sieve.chain_ends(hops, allowance);
      const auto chain = ends.empty() ? ends : sieve.witness(hops, ends.front(), allowance);
      if (!chain.empty()) return bounds.offer(subgraph.walk_of(chain, TimeDirection::forward));
    }
    if (allowance.is_halted()) return;
    bounds.exhaust(hops);
  }
}

}  // namespace pathmill
