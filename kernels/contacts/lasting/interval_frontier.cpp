#include "kernels/contacts/lasting/interval_frontier.hpp"

#include <algorithm>

namespace pathmill {

void IntervalFrontier::start(const TransmissionGraph& graph, std::vector<CriticalPerson> critical) {
  graph_ = graph;
  critical_ = std::move(critical);
  if (!graph.is_forward()) {
    for (CriticalPerson& each : critical_) each.window = each.window.mirrored();
  }
  labels_.clear();
  next_ = 0;
  horizon_ = last_tick;
  position_.clear();
  const TickRange active = graph.start_of(graph.origin());
  if (!active.is_empty()) add({active, 0, graph.origin(), no_id<RowId>, no_id<WalkId>, 0});
}

IntervalFrontier::Cover& IntervalFrontier::cover_of(VertexId person) {
  if (position_[person] != 0) return covers_[position_[person] - 1];
  const std::size_t at = position_.touched().size();
  if (at == covers_.size()) covers_.emplace_back();
  position_.set(person, static_cast<std::uint32_t>(at + 1));
  Cover& cover = covers_[at];
  cover.recent = no_ticks;
  cover.pieces.clear();
  cover.remembering.clear();
  return cover;
}

bool IntervalFrontier::recall(std::uint64_t& memory, VertexId person, TickRange moments) const {
  for (std::size_t at = 0; at < critical_.size(); ++at) {
    const std::uint64_t bit = std::uint64_t{1} << at;
    if (critical_[at].person == person) {
      if ((memory & bit) != 0) return false;
      if (critical_[at].window.meets(graph_.after_wait(person, moments))) memory |= bit;
    } else if (moments.from > critical_[at].window.until) {
      memory &= ~bit;
    }
  }
  return true;
}

// Adds the parts of a label that no label with less in its memory covers. Returns how many it compared.
std::size_t IntervalFrontier::add_uncovered(Cover& cover, Label label) {
  std::vector<TickRange> parts{label.active};
  for (std::size_t at = 0; at < cover.remembering.size() && !parts.empty(); ++at) {
    const Label& rival = labels_[cover.remembering[at]];
    if ((rival.memory & ~label.memory) != 0) continue;
    for (std::size_t part = parts.size(); part-- > 0;) {
      const TickRange whole = parts[part];
      if (!whole.meets(rival.active)) continue;
      parts[part].until = rival.active.from - 1;
      if (rival.active.until < whole.until) parts.push_back({rival.active.until + 1, whole.until});
    }
    std::erase_if(parts, [](TickRange part) { return part.is_empty(); });
  }
  for (const TickRange part : parts) {
    label.active = part;
    cover.remembering.push_back(id_at<WalkId>(labels_.size()));
    labels_.push_back(label);
  }
  return cover.remembering.size();
}

std::size_t IntervalFrontier::add(Label label) {
  Cover& cover = cover_of(label.person);
  auto& pieces = cover.pieces;
  const TickRange whole = label.active;
  const auto is_before = [&](const Piece& piece) { return piece.active.until < whole.from; };
  auto at = static_cast<std::size_t>(std::partition_point(pieces.begin(), pieces.end(), is_before) -
                                     pieces.begin());
  std::size_t work = 1;
  for (Tick from = whole.from; from <= whole.until; ++at, ++work) {
    const bool is_last = at == pieces.size() || pieces[at].active.from > whole.until;
    label.active = {from, is_last ? whole.until : pieces[at].active.from - 1};
    from = is_last ? whole.until + 1 : pieces[at].active.until + 1;
    if (label.active.is_empty()) continue;
    if (label.memory != 0) {
      work += add_uncovered(cover, label);
      continue;
    }
    pieces.insert(pieces.begin() + static_cast<std::ptrdiff_t>(at++),
                  {label.active, id_at<WalkId>(labels_.size())});
    labels_.push_back(label);
  }
  if (label.memory == 0) {
    const TickRange recent = cover.recent;
    cover.recent = recent.meets(whole)
                       ? TickRange{std::min(recent.from, whole.from), std::max(recent.until, whole.until)}
                       : whole;
  }
  return work;
}

// Labels are made by rising hops, so the first one is the best.
WalkId IntervalFrontier::best_label(VertexId person, TickRange moments) const {
  WalkId best = no_id<WalkId>;
  if (position_[person] == 0) return best;
  const Cover& cover = covers_[position_[person] - 1];
  const auto is_before = [&](const Piece& piece) { return piece.active.until < moments.from; };
  for (auto piece = std::partition_point(cover.pieces.begin(), cover.pieces.end(), is_before);
       piece != cover.pieces.end() && piece->active.from <= moments.until; ++piece)
    best = std::min(best, piece->walk);
  for (const WalkId walk : cover.remembering) {
    if (walk > best) break;
    if (labels_[walk].active.meets(moments)) return walk;
  }
  return best;
}

Chain IntervalFrontier::walk_of(WalkId walk) const {
  Chain steps;
  steps.reserve(labels_[walk].hops + 1);
  for (const Label* at = &labels_[walk]; at->hops > 0; at = &labels_[at->parent])
    steps.push_back({at->row, graph_.is_forward() ? at->person : labels_[at->parent].person});
  if (graph_.is_forward()) std::reverse(steps.begin(), steps.end());
  return steps;
}

Chain IntervalFrontier::walk_of(WalkId walk, RowId row, VertexId other) const {
  Chain steps = walk_of(walk);
  if (graph_.is_forward()) {
    steps.push_back({row, other});
  } else {
    steps.insert(steps.begin(), {row, labels_[walk].person});
  }
  return steps;
}

}  // namespace pathmill
