// Contracts the cells of one task, whatever the weights are. A `Rule` provides:
//
//   Weights, with operator+, and Front, a container of ShortcutLabel<Weights>
//   prefetch(row), is_open(row) and weights_of(row)
//   offer(front, weights, parts), which keeps `front` undominated
//   is_surely_dominated(front, weights), a quick test that may miss some
//   ideal(labels): the least of each weight among some labels of one front
//   may_be_added(weights): false if a sum of two such might overflow
//
// The subpaths between the ancestors of the rank in hand wait in a square table. Contracting the rank takes
// its row and its column out, and offers each pair of them to the rest.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <span>
#include <utility>
#include <vector>

#include "kernels/roads/hierarchy/cells.hpp"

namespace pathmill {

template <class Weights>
struct ShortcutLabel {
  Weights weights;
  SubpathParts parts;
};

// The subpaths from one rank of the core to another that one cell gives, or one row.
struct CoreBundle {
  Rank tail;
  Rank head;
  std::uint32_t first;
  std::uint32_t size;
};

// What a task yields. It numbers its subpaths from 0.
template <class Weights>
struct ContractedTask {
  Buffer<ShortcutLabel<Weights>> low;
  Buffer<std::uint16_t> upper_depths;  // of those
  Buffer<std::uint32_t> list_ends;     // among those, twice for each rank
  Buffer<ShortcutLabel<Weights>> of_core;
  std::vector<CoreBundle> bundles;  // of those
};

template <class Rule>
class CellContraction {
 public:
  using Weights = typename Rule::Weights;

  // Adds to `is_core` the ranks of its own cells that have too many subpaths.
  CellContraction(const EliminationTree& tree, const Topology& topology, const Rule& rule,
                  IdBuffer<Rank, std::uint8_t>& is_core)
      : tree_(tree), topology_(topology), rule_(rule), is_core_(is_core), slots_(tree) {}

  void run(RankSpan task, ContractedTask<Weights>& result) {
    result_ = &result;
    result.low.clear();
    result.upper_depths.clear();
    result.list_ends.clear();
    result.of_core.clear();
    result.bundles.clear();
    for (Rank first = task.first, rank = first; rank != task.last; rank = next_id(rank)) {
      if (is_core_[rank] != 0) {
        pass_on_arcs(rank);
      } else if (tree_.parent[rank] == no_id<Rank> || is_core_[tree_.parent[rank]] != 0) {
        contract_cell({first, next_id(rank)});
      } else {
        continue;
      }
      first = next_id(rank);
    }
  }

 private:
  using Label = ShortcutLabel<Weights>;
  using Front = typename Rule::Front;
  using SlotSet = std::array<std::uint64_t, CellSlots::most / 64>;

  // Contracting a rank joins each subpath that enters it to each that leaves. Past these limits it stays in
  // the core, which bounds the work where the Pareto sets would explode.
  static constexpr std::size_t max_pairs = 4096;
  static constexpr std::size_t max_pairs_per_shortcut = 3;  // where that allows more
  static constexpr std::size_t max_subpaths_per_shortcut = 24;

  // The subpaths between the rank in hand and one slot.
  struct Bundle {
    Weights ideal;
    std::uint32_t first;
    std::uint32_t size;
    std::uint32_t slot;
  };

  Front& front_between(std::size_t lower, std::size_t upper, bool is_up) {
    return is_up ? fronts_[lower * slots_.count() + upper] : fronts_[upper * slots_.count() + lower];
  }
  // Includes the slots above `lower` whose front in that direction has a subpath.
  SlotSet& reached(std::size_t lower, bool is_up) { return reached_[2 * lower + (is_up ? 0 : 1)]; }

  void end_list() { result_->list_ends.push_back(static_cast<std::uint32_t>(result_->low.size())); }

  void pass_on(Rank lower, Rank upper, bool is_up, std::span<const Label> labels) {
    result_->bundles.push_back({is_up ? lower : upper, is_up ? upper : lower,
                                static_cast<std::uint32_t>(result_->of_core.size()),
                                static_cast<std::uint32_t>(labels.size())});
    for (const Label& label : labels) result_->of_core.push_back(label);
  }

  void pass_on_arcs(Rank rank) {
    tree_.for_each_arc_above(topology_, rank, [&](Rank higher, RowId row, bool is_up) {
      if (!rule_.is_open(row)) return;
      const Label label{rule_.weights_of(row), SubpathParts::of(row)};
      pass_on(rank, higher, is_up, {&label, 1});
    });
    end_list();
    end_list();
  }

  void contract_cell(RankSpan cell) {
    slots_.open(topology_, cell);
    if (fronts_.size() < slots_.count() * slots_.count()) fronts_.resize(slots_.count() * slots_.count());
    const std::span<const CellSlots::Arc> arcs = slots_.arcs();
    for (const CellSlots::Arc& arc : arcs) rule_.prefetch(arc.row);
    std::size_t next_arc = 0;
    for (const Rank rank : IdRange(cell.first, cell.last)) {
      const std::size_t slot = slots_.slot_of(rank);
      for (; next_arc < slots_.end_of_arcs(rank); ++next_arc) {
        const auto [row, upper, is_up] = arcs[next_arc];
        if (!rule_.is_open(row)) continue;
        Rule::offer(front_between(slot, upper, is_up), rule_.weights_of(row), SubpathParts::of(row));
        reached(slot, is_up)[upper / 64] |= std::uint64_t{1} << upper % 64;
      }
      if (take_out(slot) && is_core_[rank] == 0) {
        join_all();
      } else {
        is_core_[rank] = 1;
        if (next_id(rank) != cell.last) is_core_[tree_.parent[rank]] = 1;
        leave_to_core(slot, rank);
      }
      result_->list_ends.push_back(end_of_ups_);
      end_list();
    }
    for (std::size_t slot = 0; slot < slots_.count_around(); ++slot) {
      take_out(slot);
      leave_to_core(slot, cell.first);
    }
  }

  // Moves the slot's subpaths from the table to the end of the result. Returns whether they may be joined.
  bool take_out(std::size_t slot) {
    Buffer<Label>& low = result_->low;
    start_of_ups_ = static_cast<std::uint32_t>(low.size());
    bool is_tame = true;
    for (const bool is_up : {true, false}) {
      end_of_ups_ = static_cast<std::uint32_t>(low.size());
      std::vector<Bundle>& bundles = is_up ? ups_ : downs_;
      SlotSet& uppers = is_up ? up_slots_ : down_slots_;
      bundles.clear();
      uppers = std::exchange(reached(slot, is_up), {});
      uppers[slot / 64] &= (std::uint64_t{1} << slot % 64) - 1;
      std::fill(uppers.begin() + static_cast<std::ptrdiff_t>(slot / 64) + 1, uppers.end(), 0);
      for (std::size_t word = slot / 64 + 1; word-- > 0;) {
        for (std::uint64_t bits = uppers[word]; bits != 0; bits ^= std::bit_floor(bits)) {
          const auto upper = static_cast<std::uint32_t>(64 * word + std::bit_width(bits) - 1);
          Front& front = front_between(slot, upper, is_up);
          bundles.push_back({Rule::ideal({front.data(), front.size()}),
                             static_cast<std::uint32_t>(low.size()), static_cast<std::uint32_t>(front.size()),
                             upper});
          is_tame &= front.size() <= max_subpaths_per_shortcut;
          for (const Label& label : front) {
            is_tame &= Rule::may_be_added(label.weights);
            low.push_back(label);
            result_->upper_depths.push_back(slots_.depth_at(upper));
          }
          front.clear();
        }
      }
    }
    return is_tame && (end_of_ups_ - start_of_ups_) * (low.size() - end_of_ups_) <=
                          std::max(max_pairs, max_pairs_per_shortcut * ups_.size() * downs_.size());
  }

  // For the subpaths that were just taken out.
  void leave_to_core(std::size_t slot, Rank below) {
    const Rank lower = slots_.rank_at(slot, below);
    for (const bool is_up : {true, false}) {
      for (const Bundle& bundle : is_up ? ups_ : downs_) {
        pass_on(lower, slots_.rank_at(bundle.slot, below), is_up,
                {result_->low.data() + bundle.first, bundle.size});
      }
    }
    end_of_ups_ = start_of_ups_;
    result_->low.resize(start_of_ups_);
    result_->upper_depths.resize(start_of_ups_);
  }

  [[gnu::flatten]] void join_all() {
    const auto include = [](SlotSet& set, const SlotSet& more) {
      for (std::size_t word = 0; word < set.size(); ++word) set[word] |= more[word];
    };
    for (const Bundle& up : ups_) include(reached(up.slot, false), down_slots_);
    const Label* const labels = result_->low.data();
    for (const Bundle& down : downs_) {
      include(reached(down.slot, true), up_slots_);
      Front* const row = &fronts_[down.slot * slots_.count()];
      for (const Bundle& up : ups_) {
        if (up.slot == down.slot) continue;
        Front& front = row[up.slot];
        if (Rule::is_surely_dominated(front, down.ideal + up.ideal)) continue;
        for (std::uint32_t head = down.first; head < down.first + down.size; ++head) {
          for (std::uint32_t tail = up.first; tail < up.first + up.size; ++tail) {
            Rule::offer(front, labels[head].weights + labels[tail].weights,
                        SubpathParts::of(Subpath{head}, Subpath{tail}));
          }
        }
      }
    }
  }

  const EliminationTree& tree_;
  const Topology& topology_;
  Rule rule_;
  IdBuffer<Rank, std::uint8_t>& is_core_;
  CellSlots slots_;
  ContractedTask<Weights>* result_ = nullptr;
  std::vector<Front> fronts_;  // by the slots of tail and head; all empty between two cells
  std::array<SlotSet, 2 * CellSlots::most> reached_{};
  // What was last taken out.
  std::vector<Bundle> ups_;
  std::vector<Bundle> downs_;
  SlotSet up_slots_{};
  SlotSet down_slots_{};
  std::uint32_t start_of_ups_ = 0;
  std::uint32_t end_of_ups_ = 0;
};

}  // namespace pathmill
