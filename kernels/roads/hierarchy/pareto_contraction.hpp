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
        first_label_(hierarchy.size()),
        ends_(2 * hierarchy.link_count() + 1),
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
    cells.first_subpath = number_subpaths();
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

  // Among the labels of one rank.
  struct List {
    std::uint32_t start;
    std::uint32_t size;
  };

  // `origin` is the first shortcut of the same rank.
  List list_of(Shortcut shortcut, Shortcut origin) const {
    const auto start = shortcut == origin ? 0U : static_cast<std::uint32_t>(ends_[shortcut]);
    return {start, static_cast<std::uint32_t>(ends_[next_id(shortcut)]) - start};
  }

  // Turns the ends of the lists into offsets where they are, since a second array would be the peak of
  // memory.
  IdBuffer<Shortcut, Subpath> number_subpaths() {
    const auto before = offsets_of(hierarchy_.size(), [&](std::size_t rank) {
      const IdRange<Shortcut> shortcuts = shortcuts_of(hierarchy_, id_at<Rank>(rank));
      return shortcuts.empty() ? 0 : index_of(ends_[id_at<Shortcut>(shortcuts.end().index)]);
    });
    ends_[Shortcut{0}] = Subpath{0};
    parallel_for<Rank>(hierarchy_.size(), [&](Rank rank) {
      for (const Shortcut shortcut : shortcuts_of(hierarchy_, rank))
        ends_[next_id(shortcut)] =
            id_at<Subpath>(before[index_of(rank)] + index_of(ends_[next_id(shortcut)]));
    });
    return std::move(ends_);
  }

  void contract(RankSpan span, std::uint32_t span_number) {
    IdBuffer<Depth, LinkId> link_at(hierarchy_.height());
    std::vector<std::vector<Label>> fronts;
    Buffer<Label>& labels = labels_[span_number];
    labels.reserve(
        3 * (index_of(hierarchy_.first_link[span.last]) - index_of(hierarchy_.first_link[span.first])));
    for (const Rank rank : IdRange(span.first, span.last)) {
      span_of_[rank] = span_number;
      first_label_[rank] = static_cast<std::uint32_t>(labels.size());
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
        const Label* lower_labels = labels_[span_of_[below.lower]].data() + first_label_[below.lower];
        const Shortcut origin = shortcut_up(hierarchy_.first_link[below.lower]);
        // With one-way roads or turns, most shortcuts stand for no path.
        if (const List down = list_of(shortcut_down(below.link), origin); down.size > 0) {
          for_each_beside(hierarchy_, below, link_at, [&](LinkId link, LinkId beside) {
            if (const List up = list_of(shortcut_up(beside), origin); up.size > 0)
              join(lower_labels, origin, down, up, front_of(shortcut_up(link)));
          });
        }
        if (const List up = list_of(shortcut_up(below.link), origin); up.size > 0) {
          for_each_beside(hierarchy_, below, link_at, [&](LinkId link, LinkId beside) {
            if (const List down = list_of(shortcut_down(beside), origin); down.size > 0)
              join(lower_labels, origin, down, up, front_of(shortcut_down(link)));
          });
        }
      }
      std::array<std::size_t, 2> subpath_count{};
      bool has_long_list = false;
      for (const Shortcut shortcut : shortcuts) {
        std::vector<Label>& front = front_of(shortcut);
        subpath_count[index_of(shortcut) % 2] += front.size();
        has_long_list = has_long_list || front.size() > max_subpaths_per_shortcut;
        for (const Label& label : front) labels.push_back(label);
        ends_[next_id(shortcut)] = id_at<Subpath>(labels.size() - first_label_[rank]);
        front.clear();
      }
      is_core_[rank] = is_above_core || has_long_list || ranks_in_cell_[rank] > cell_size_ ||
                       subpath_count[0] * subpath_count[1] > max_pairs;
    }
  }

  [[gnu::always_inline]] static void join(const Label* labels, Shortcut origin, List heads, List tails,
                                          std::vector<Label>& front) {
    if (heads.size * tails.size > 2 &&
        Rule::is_dominated(front, Rule::ideal({labels + heads.start, heads.size}) +
                                      Rule::ideal({labels + tails.start, tails.size}))) {
      return;
    }
    for (std::uint32_t head = heads.start; head < heads.start + heads.size; ++head) {
      for (std::uint32_t tail = tails.start; tail < tails.start + tails.size; ++tail) {
        Rule::offer(front, labels[head].weights + labels[tail].weights,
                    {static_cast<std::uint32_t>(origin), static_cast<std::uint16_t>(head),
                     static_cast<std::uint16_t>(tail)});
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
  IdBuffer<Rank, std::uint32_t> first_label_;  // among those of its span
  IdBuffer<Shortcut, Subpath> ends_;           // after each shortcut's place, where its list ends
  std::vector<Buffer<Label>> labels_;          // one list for each span
};

}  // namespace pathmill
