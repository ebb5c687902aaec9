#include "kernels/roads/timed/core/timed_core.hpp"

#include <span>
#include <string>
#include <utility>
#include <vector>

namespace pathmill::timed {

// The recursion is no deeper than the levels of the contraction, of which there are some dozens.
void TimedCore::unpack(PathId path, std::vector<ArcId>& arcs) const {
  while (!path.is_arc()) {
    if (path.is_varying() && !listed_arcs(path).empty()) {
      arcs.insert(arcs.end(), listed_arcs(path).begin(), listed_arcs(path).end());
      return;
    }
    const PathHalves halves = path.is_fixed() ? fixed[path.index()].halves : varying[path.index()];
    unpack(halves.first, arcs);
    path = halves.second;
  }
  arcs.push_back(path.arc());
}

Topology TimedCore::topology() const {
  std::size_t row_count = 0;
  const auto adjacency_of = [&](const CoreAdjacency& side) {
    std::vector<ArcId> first;
    std::vector<VertexId> head;
    std::vector<RowId> row;
    for (const CoreVertex one : IdRange<CoreVertex>(size() + 1)) first.push_back(ArcId{side.first[one]});
    for (const CoreArc& arc : std::span(side.arcs.data(), index_of(first.back()))) {
      head.push_back(id_at<VertexId>(index_of(arc.other)));
      row.push_back(id_at<RowId>(row_count++));
    }
    return Adjacency{std::move(first), std::move(head), std::move(row)};
  };
  return {adjacency_of(out), adjacency_of(in), {}};
}

std::string stored_name_of(Criteria criteria) {
  return criteria == Criteria::time ? "timed/time_core" : "timed/window_core";
}

bool is_core_known(Criteria criteria, const ArrayStore& store) {
  return store.arrays().contains(stored_name_of(criteria) + "/summary");
}

bool may_have_core(Criteria criteria, const ArrayStore& store) {
  return is_core_known(criteria, store) || !store.arrays().contains("shape/left_out");
}

}  // namespace pathmill::timed
