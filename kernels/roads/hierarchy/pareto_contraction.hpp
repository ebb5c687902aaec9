// The contraction behind a Pareto core, whatever its weights are. A `Rule` provides:
//
//   Weights, with operator+
//   is_open(row) and weights_of(row)
//   is_dominated(front, weights), and offer(front, weights, parts), which keeps `front` undominated
//   ideal(labels): the least of each weight among some labels of one front
#pragma once

#include <algorithm>
#include <array>
#include <atomic>
#include <limits>
#include <stdexcept>
#include <vector>

#include "kernels/roads/hierarchy/pareto_core.hpp"

namespace pathmill {

// The parts of a subpath before the subpaths are numbered. Both belong to one contracted rank, which has few.
struct LabelParts {
  static constexpr std::uint16_t no_place = std::numeric_limits<std::uint16_t>::max();

  std::uint32_t origin;                  // that rank's first shortcut; for a leaf, its row
  std::uint16_t first_place = no_place;  // among that rank's subpaths
  std::uint16_t second_place = no_place;
};

template <class Weights>
struct ShortcutLabel {
  Weights weights;
  LabelParts parts;
};

// Sets the ranks of `cells`, given which of them stay in the core.
void number_core(const Hierarchy& hierarchy, const IdBuffer<Rank, std::uint8_t>& is_core,
                 ContractedCells& cells);

template <class Rule>
class ParetoContraction {
 public:
  using Weights = typename Rule::Weights;

  ParetoContraction(const Hierarchy& hierarchy, const Topology& topology, const Rule& rule,
                    std::uint32_t cell_size)
      : hierarchy_(hierarchy),
        topology_(topology),
        rule_(rule),
        cell_size_(cell_size),
        is_core_(hierarchy.size()),
        ranks_in_cell_(hierarchy.size()),
        span_of_(hierarchy.size()),
        lists_(2 * hierarchy.link_count()),
        labels_(hierarchy.spans.size()) {
    hierarchy_.sweep(true, [&](const RankSpan& span) {
      contract(span, static_cast<std::uint32_t>(&span - hierarchy_.spans.data()));
    });
    if (subpath_count() >= index_of(no_id<Subpath>))
      throw std::length_error("the network needs more than 2^32 shortcuts; split it into regions");
  }

  std::size_t subpath_count() const {
    std::size_t count = 0;
    for (const auto& labels : labels_) count += labels.size();
    return count;
  }

  // Whether holds(weights) is true of every subpath.
  template <class Holds>
  bool all_of(const Holds& holds) const {
    std::atomic<bool> is_true = true;
    parallel_tasks(labels_.size(), [&](std::size_t span) {
      const auto is_true_of = [&](const Label& label) { return holds(label.weights); };
      if (!std::all_of(labels_[span].begin(), labels_[span].end(), is_true_of)) is_true = false;
    });
    return is_true;
  }

  // Numbers the subpaths, and calls store(subpath, weights) for each, in parallel. Frees the labels.
  template <class Store>
  void finish(ContractedCells& cells, const Store& store) {
    cells.first_subpath = offsets_of<Subpath>(
        lists_.size(), [&](std::size_t shortcut) { return lists_[id_at<Shortcut>(shortcut)].size; });
    const auto numbered = [&](LabelParts parts) {
      if (parts.first_place == LabelParts::no_place) return SubpathParts::of(RowId{parts.origin});
      const std::size_t start = index_of(cells.first_subpath[Shortcut{parts.origin}]);
      return SubpathParts::of(id_at<Subpath>(start + parts.first_place),
                              id_at<Subpath>(start + parts.second_place));
    };
    Buffer<SubpathParts> parts(subpath_count());
    parallel_tasks(labels_.size(), [&](std::size_t span) {
      std::size_t subpath =
          index_of(cells.first_subpath[shortcut_up(hierarchy_.first_link[hierarchy_.spans[span].first])]);
      for (const Label& label : labels_[span]) {
        store(subpath, label.weights);
        parts[subpath++] = numbered(label.parts);
      }
      give_back(labels_[span]);
    });
    cells.parts = std::move(parts);
    number_core(hierarchy_, is_core_, cells);
  }

 private:
  using Label = ShortcutLabel<Weights>;

  // Contracting a rank joins each subpath that enters it to each that leaves. Past these limits it stays in
  // the core, which bounds the work where the Pareto sets would explode.
  static constexpr std::size_t max_pairs = 4096;
  static constexpr std::size_t max_subpaths_per_shortcut = 24;
  static_assert(max_pairs < LabelParts::no_place);

  struct List {
    std::uint32_t start;
    std::uint32_t size;
  };

  void contract(RankSpan span, std::uint32_t span_number) {
    IdBuffer<Depth, LinkId> link_at(hierarchy_.height());
    std::vector<std::vector<Label>> fronts;
    Buffer<Label>& labels = labels_[span_number];
    labels.reserve(
        3 * (index_of(hierarchy_.first_link[span.last]) - index_of(hierarchy_.first_link[span.first])));
    for (const Rank rank : IdRange(span.first, span.last)) {
      span_of_[rank] = span_number;
      const IdRange<Shortcut> shortcuts = shortcuts_of(hierarchy_, rank);
      if (fronts.size() < shortcuts.size()) fronts.resize(shortcuts.size());
      const auto front_of = [&](Shortcut shortcut) -> std::vector<Label>& {
        return fronts[index_of(shortcut) - shortcuts.begin().index];
      };
      look_up_links(hierarchy_, rank, link_at);
      for_each_edge(hierarchy_, topology_, rank, link_at, [&](Shortcut shortcut, RowId row) {
        if (rule_.is_open(row))
          Rule::offer(front_of(shortcut), rule_.weights_of(row), {static_cast<std::uint32_t>(row)});
      });
      bool is_above_core = false;
      ranks_in_cell_[rank] = 1;
      for (const LinkFromBelow& below : hierarchy_.links_from_below(rank)) {
        is_above_core = is_above_core || is_core_[below.lower] != 0;
        if (is_core_[below.lower] != 0) continue;
        if (hierarchy_.parent[below.lower] == rank) ranks_in_cell_[rank] += ranks_in_cell_[below.lower];
        const Label* lower_labels = labels_[span_of_[below.lower]].data();
        const Shortcut origin = shortcut_up(hierarchy_.first_link[below.lower]);
        for_each_triangle(hierarchy_, below, link_at,
                          [&](Shortcut shortcut, Shortcut first, Shortcut second) {
                            // With one-way roads or turns, most shortcuts stand for no path.
                            if (lists_[first].size == 0 || lists_[second].size == 0) return;
                            join(lower_labels, origin, first, second, front_of(shortcut));
                          });
      }
      std::array<std::size_t, 2> subpath_count{};
      bool has_long_list = false;
      for (const Shortcut shortcut : shortcuts) {
        std::vector<Label>& front = front_of(shortcut);
        lists_[shortcut] = {static_cast<std::uint32_t>(labels.size()),
                            static_cast<std::uint32_t>(front.size())};
        subpath_count[index_of(shortcut) % 2] += front.size();
        has_long_list = has_long_list || front.size() > max_subpaths_per_shortcut;
        for (const Label& label : front) labels.push_back(label);
        front.clear();
      }
      is_core_[rank] = is_above_core || has_long_list || ranks_in_cell_[rank] > cell_size_ ||
                       subpath_count[0] * subpath_count[1] > max_pairs;
    }
  }

  void join(const Label* labels, Shortcut origin, Shortcut first, Shortcut second,
            std::vector<Label>& front) const {
    const List heads = lists_[first];
    const List tails = lists_[second];
    if (heads.size * tails.size > 2 &&
        Rule::is_dominated(front, Rule::ideal({labels + heads.start, heads.size}) +
                                      Rule::ideal({labels + tails.start, tails.size}))) {
      return;
    }
    const std::uint32_t start = lists_[origin].start;
    for (std::uint32_t head = heads.start; head < heads.start + heads.size; ++head) {
      for (std::uint32_t tail = tails.start; tail < tails.start + tails.size; ++tail) {
        Rule::offer(front, labels[head].weights + labels[tail].weights,
                    {static_cast<std::uint32_t>(origin), static_cast<std::uint16_t>(head - start),
                     static_cast<std::uint16_t>(tail - start)});
      }
    }
  }

  const Hierarchy& hierarchy_;
  const Topology& topology_;
  Rule rule_;
  std::uint32_t cell_size_;
  IdBuffer<Rank, std::uint8_t> is_core_;
  IdBuffer<Rank, std::uint32_t> ranks_in_cell_;
  IdBuffer<Rank, std::uint32_t> span_of_;
  IdBuffer<Shortcut, List> lists_;
  std::vector<Buffer<Label>> labels_;  // one list for each span
};

}  // namespace pathmill
