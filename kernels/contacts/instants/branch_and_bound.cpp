#include "kernels/contacts/instants/branch_and_bound.hpp"

#include <algorithm>
#include <span>
#include <tuple>

namespace pathmill {
namespace {

class SequenceSearch {
 public:
  SequenceSearch(const EventSubgraph& subgraph, TimeDirection direction, HopBounds& bounds)
      : subgraph_(subgraph),
        direction_(direction),
        graph_(subgraph.graph(direction)),
        bounds_(bounds),
        is_on_path_(subgraph.person_count(), 0) {}

  void run(Allowance& allowance) {
    for (const ArcId arc : graph_.starts) consider(arc);
    branch_out(0);
    while (!open_.empty() && bounds_.is_open_within(subgraph_.limit())) {
      const Branch branch = open_.back();
      open_.pop_back();
      if (branch.depth + branch.potential > limit()) continue;
      const std::size_t work = enter(branch);
      if (!allowance.spend(work) || !allowance.may_hold(2 * (arcs_.size() + open_.size()) * sizeof(Branch)))
        return;
    }
    if (open_.empty()) bounds_.exhaust(subgraph_.limit());
  }

 private:
  // A next person, with the arcs to them in rising order.
  struct Branch {
    PersonId person;
    Hops depth;  // hops before these arcs
    Hops potential;
    std::size_t begin;  // in arcs_
    std::size_t end;
    std::size_t siblings_end;
  };

  Hops limit() const { return std::min(subgraph_.limit(), bounds_.upper()); }

  void consider(ArcId id) {
    const Event& arc = graph_.arcs[id];
    if (is_on_path_[arc.head] == 0 && path_.size() + arc.potential <= limit())
      arcs_.emplace_back(arc.head, id);
  }

  std::size_t enter(const Branch& branch) {
    for (; path_.size() > branch.depth; path_.pop_back()) is_on_path_[path_.back().person] = 0;
    arcs_.resize(branch.siblings_end);
    path_.push_back(branch);
    if (branch.person == graph_.goal) {
      bounds_.offer(subgraph_.walk_of(trace_back(), direction_));
      return path_.size();
    }
    is_on_path_[branch.person] = 1;
    std::size_t work = branch.end - branch.begin;
    ArcId scanned{};
    for (std::size_t at = branch.begin; at < branch.end; ++at) {
      const Event& arc = graph_.arcs[arcs_[at].second];
      const IdRange<ArcId> fresh(std::max(scanned, arc.next_begin), arc.next_end);
      for (const ArcId next : fresh) consider(next);
      work += fresh.size();
      scanned = arc.next_end;
    }
    branch_out(branch.siblings_end);
    return work + 2 * (arcs_.size() - branch.siblings_end);
  }

  // Opens a branch for each head among the arcs from `begin` on, the most promising on top.
  void branch_out(std::size_t begin) {
    std::sort(arcs_.data() + begin, arcs_.data() + arcs_.size());
    const std::size_t first_branch = open_.size();
    for (std::size_t at = begin; at < arcs_.size(); ++at) {
      const auto [head, arc] = arcs_[at];
      if (at == begin || head != open_.back().person)
        open_.push_back({head, static_cast<Hops>(path_.size()), endless_hops, at, at, arcs_.size()});
      open_.back().potential = std::min(open_.back().potential, graph_.arcs[arc].potential);
      ++open_.back().end;
    }
    std::sort(open_.data() + first_branch, open_.data() + open_.size(), [](const Branch& a, const Branch& b) {
      return std::tie(b.potential, b.person) < std::tie(a.potential, a.person);
    });
  }

  // Picks one arc for each person of the path, such that each can follow the one before.
  std::vector<ArcId> trace_back() const {
    std::vector<ArcId> arcs(path_.size());
    arcs.back() = arcs_[path_.back().begin].second;
    for (std::size_t hop = path_.size() - 1; hop > 0; --hop) {
      std::size_t at = path_[hop - 1].begin;
      while (graph_.arcs[arcs_[at].second].next_end <= arcs[hop]) ++at;
      arcs[hop - 1] = arcs_[at].second;
    }
    return arcs;
  }

  const EventSubgraph& subgraph_;
  TimeDirection direction_;
  const EventGraph& graph_;
  HopBounds& bounds_;
  IdVector<PersonId, std::uint8_t> is_on_path_;
  std::vector<std::pair<PersonId, ArcId>> arcs_;
  std::vector<Branch> open_;
  std::vector<Branch> path_;
};

}  // namespace

void branch_and_bound(const EventSubgraph& subgraph, TimeDirection direction, HopBounds& bounds,
                      Allowance& allowance) {
  SequenceSearch(subgraph, direction, bounds).run(allowance);
}

}  // namespace pathmill
