#include "kernels/contacts/lasting/nogood_search.hpp"

#include <algorithm>
#include <span>
#include <tuple>

namespace pathmill {

void NogoodSearch::forget() {
  nogoods_.clear();
  blockers_.clear();
  newest_.clear();
}

void NogoodSearch::blame(Node& node, VertexId blocker) {
  auto& known = node.blockers;
  const auto at = std::lower_bound(known.begin(), known.end(), blocker);
  if (blocker != node.person && (at == known.end() || *at != blocker)) known.insert(at, blocker);
}

// Opens the branches of a new node, the most promising on top.
std::size_t NogoodSearch::enter(const IntervalFrontier& guide, VertexId person, RowId row, TickRange active) {
  Node& node = path_.emplace_back(Node{person, row, active, branches_.size(), endless_hops, {}});
  is_on_path_[person] = 1;
  const std::size_t work =
      graph_->for_each_contact(person, active, [&](VertexId other, RowId by, TickRange moments) {
        const Hops potential = guide.potential(other, moments);
        if (potential >= endless_hops) return;
        if (potential >= hops_left()) {
          node.least_hops = std::min(node.least_hops, potential + 1);
        } else if (is_on_path_[other] != 0) {
          blame(node, other);
        } else {
          branches_.push_back({potential, other, by, moments});
        }
      });
  std::sort(branches_.data() + node.first_branch, branches_.data() + branches_.size(),
            [](const Branch& a, const Branch& b) {
              return std::tie(b.potential, a.moments.until, b.row) <
                     std::tie(a.potential, b.moments.until, a.row);
            });
  return 4 * work;
}

// Takes from both ends of `active` what is known to fail, and charges the reasons to the last node.
std::size_t NogoodSearch::cut_by_nogoods(VertexId person, TickRange& active) {
  Node& parent = path_.back();
  std::size_t work = 1;
  for (bool has_cut = true; has_cut && !active.is_empty();) {
    has_cut = false;
    for (std::uint32_t at = newest_[person]; at != none && !active.is_empty();
         at = nogoods_[at].older, ++work) {
      const Nogood& nogood = nogoods_[at];
      const bool holds_first = nogood.active.meets({active.from, active.from});
      if (!holds_first && !nogood.active.meets({active.until, active.until})) continue;
      if (nogood.least_hops < std::min(hops_left(), endless_hops)) continue;
      const std::span blockers(blockers_.data() + nogood.first_blocker,
                               blockers_.data() + nogood.last_blocker);
      if (!std::all_of(blockers.begin(), blockers.end(),
                       [&](VertexId each) { return is_on_path_[each] != 0; }))
        continue;
      active = holds_first ? TickRange{nogood.active.until + 1, active.until}
                           : TickRange{active.from, nogood.active.from - 1};
      parent.least_hops = std::min(parent.least_hops, nogood.least_hops + 1);
      for (const VertexId blocker : blockers) blame(parent, blocker);
      has_cut = true;
    }
  }
  return work;
}

void NogoodSearch::back_out() {
  const Node node = std::move(path_.back());
  path_.pop_back();
  is_on_path_[node.person] = 0;
  const std::size_t first = blockers_.size();
  blockers_.insert(blockers_.end(), node.blockers.begin(), node.blockers.end());
  nogoods_.push_back({node.active, node.least_hops, newest_[node.person], first, blockers_.size()});
  newest_.set(node.person, static_cast<std::uint32_t>(nogoods_.size() - 1));
  Node& parent = path_.back();
  parent.least_hops = std::min(parent.least_hops, node.least_hops + 1);
  for (const VertexId blocker : node.blockers) blame(parent, blocker);
}

Chain NogoodSearch::chain_to(const Branch& last) const {
  Chain chain;
  for (std::size_t at = 1; at <= path_.size(); ++at) {
    const bool is_last = at == path_.size();
    const VertexId next = is_last ? last.person : path_[at].person;
    chain.push_back({is_last ? last.row : path_[at].row, graph_->is_forward() ? next : path_[at - 1].person});
  }
  if (!graph_->is_forward()) std::reverse(chain.begin(), chain.end());
  return chain;
}

NogoodSearch::Outcome NogoodSearch::run(const TransmissionGraph& graph, const IntervalFrontier& guide,
                                        Hops limit, Allowance& allowance) {
  for (const Node& node : path_) is_on_path_[node.person] = 0;
  path_.clear();
  branches_.clear();
  graph_ = &graph;
  limit_ = limit;
  std::size_t work = enter(guide, graph.origin(), no_id<RowId>, graph.start_of(graph.origin()));
  while (allowance.spend(std::exchange(work, 1))) {
    if (branches_.size() == path_.back().first_branch) {
      if (path_.size() == 1) return {{}, path_.back().least_hops};
      work += path_.back().blockers.size();
      back_out();
      if (nogoods_.size() == none) allowance.give_up();
      continue;
    }
    const Branch branch = branches_.back();
    branches_.pop_back();
    if (branch.person == graph.goal()) return {chain_to(branch), 1};
    TickRange active = graph.after_wait(branch.person, branch.moments);
    work += cut_by_nogoods(branch.person, active);
    if (!active.is_empty()) work += enter(guide, branch.person, branch.row, active);
    if (!allowance.may_hold(2 * (nogoods_.size() * sizeof(Nogood) + blockers_.size() * sizeof(VertexId) +
                                 branches_.size() * sizeof(Branch))))
      break;
  }
  return {};
}

}  // namespace pathmill
