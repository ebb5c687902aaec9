#include "kernels/roads/matrix/pair_sweep.hpp"

#include <algorithm>
#include <bit>
#include <numeric>
#include <utility>
#include <vector>

namespace pathmill {
namespace {

template <class Weight>
struct OpenPair {
  Rank source;
  std::uint32_t target;  // its place among the kept rows
  std::uint32_t depths;  // of its common ancestors
  std::uint32_t number;
  Weight best;
};

struct RankVisit {
  Rank rank;
  std::uint32_t depth;
  std::uint32_t depths;  // that it or a rank below it needs
};

// The ranks that lie on the way up from some end, from the top. `depths` holds what the ends need.
Buffer<RankVisit> visits_for(const EliminationTree& hierarchy, IdBuffer<Rank, std::uint32_t> depths) {
  Buffer<RankVisit> visits;
  visits.reserve(hierarchy.size());
  for (const Rank rank : depths.ids()) {
    if (depths[rank] == 0) continue;
    const auto depth = static_cast<std::uint32_t>(hierarchy.depth[rank]);
    visits.push_back(RankVisit{rank, depth, std::min(depths[rank], depth + 1)});
    if (const Rank parent = hierarchy.parent[rank]; parent != no_id<Rank>)
      depths[parent] = std::max(depths[parent], depths[rank]);
  }
  std::reverse(visits.begin(), visits.end());
  return visits;
}

// One sweep. Its loops are inlined into the function that is compiled for the processor.
template <class Row>
class BandSweep {
 public:
  using Weight = typename Row::Length;

  BandSweep(const EliminationTree& hierarchy, const CommonAncestors& ancestors, std::span<const Ends> pairs)
      : lengths(pairs.size()), stack_(hierarchy.height()) {
    // The pairs are sorted by falling source, which is the order of the visits.
    IdBuffer<Rank, std::uint32_t> next_place(hierarchy.size(), 0);
    for (const Ends& ends : pairs) ++next_place[hierarchy.rank[ends.source]];
    std::exclusive_scan(next_place.rbegin(), next_place.rend(), next_place.rbegin(), std::uint32_t{0});
    open_.resize(pairs.size());
    for (std::uint32_t number = 0; number < pairs.size(); ++number) {
      const Rank source = hierarchy.rank[pairs[number].source];
      open_[next_place[source]++] = {
          source, static_cast<std::uint32_t>(hierarchy.rank[pairs[number].target]), 0, number, {}};
    }
    IdBuffer<Rank, std::uint32_t> source_depths(hierarchy.size(), 0);
    target_depths_.assign(hierarchy.size(), 0);
    std::size_t kept = 0;
    for (OpenPair<Weight> pair : open_) {
      const Rank target{pair.target};
      pair.depths = ancestors.count(pair.source, target);
      source_depths[pair.source] = std::max(source_depths[pair.source], pair.depths);
      target_depths_[target] = std::max(target_depths_[target], pair.depths);
      if (pair.depths == 0)
        lengths[pair.number] = {};
      else
        open_[kept++] = pair;
    }
    open_.resize(kept);
    place_of_target_ = std::move(next_place);
    std::uint32_t targets = 0;
    for (std::size_t rank = hierarchy.size(); rank-- > 0;)
      place_of_target_[id_at<Rank>(rank)] = target_depths_[id_at<Rank>(rank)] > 0 ? ++targets : 0;
    for (OpenPair<Weight>& pair : open_) pair.target = place_of_target_[Rank{pair.target}];
    kept_rows_.resize(targets + 1);
    source_visits_ = visits_for(hierarchy, std::move(source_depths));
    target_visits_ = visits_for(hierarchy, target_depths_);
  }

  // Returns every bit that some length had, or nothing if it was stopped.
  [[gnu::always_inline]] std::optional<std::uint64_t> run(
      const std::array<SweptShortcuts<Weight>, 2>& shortcuts, const std::atomic<bool>* stop) {
    typename Row::Words seen{};
    for (std::uint32_t band = 0; !open_.empty(); band += Row::width) {
      if (stop != nullptr && *stop) return std::nullopt;
      keep_targets(shortcuts[1], band, seen);
      meet_sources(shortcuts[0], band, seen);
    }
    std::uint64_t bits = 0;
    for (std::size_t lane = 0; lane < Row::lanes; ++lane) bits |= seen[lane];
    return bits;
  }

  Buffer<Weight> lengths;  // by pair

 private:
  // The stack holds the rows of the rank's ancestors by their depth, and gets its own.
  [[gnu::always_inline]] const Row& descend(const SweptShortcuts<Weight>& shortcuts, const RankVisit& visit,
                                            std::uint32_t band, typename Row::Words& seen) {
    Row row;
    row.clear();
    const std::size_t end = shortcuts.first[index_of(visit.rank) + 1];
    for (std::size_t next = shortcuts.first[index_of(visit.rank)];
         next < end && shortcuts.upper_depth[next] >= band; ++next)
      row.shorten(stack_[shortcuts.upper_depth[next]], shortcuts.length[next]);
    row.note_bits(seen);
    Row& own = stack_[visit.depth] = row;
    if (visit.depth - band < Row::width) own.start_at(visit.depth - band);
    return own;
  }

  [[gnu::always_inline]] void keep_targets(const SweptShortcuts<Weight>& down, std::uint32_t band,
                                           typename Row::Words& seen) {
    std::size_t kept = 0;
    for (const RankVisit visit : target_visits_) {
      // Row 0 takes those that nobody will read, which spares a branch.
      const std::uint32_t place =
          place_of_target_[visit.rank] & -std::uint32_t{target_depths_[visit.rank] > band};
      kept_rows_[place] = descend(down, visit, band, seen);
      target_visits_[kept] = visit;
      kept += std::size_t{visit.depths > band + Row::width};
    }
    target_visits_.resize(kept);
  }

  [[gnu::always_inline]] void meet_sources(const SweptShortcuts<Weight>& up, std::uint32_t band,
                                           typename Row::Words& seen) {
    constexpr std::size_t look_ahead = 16;
    OpenPair<Weight>* const open = open_.data();
    const std::size_t open_count = open_.size();
    std::size_t kept_visits = 0;
    std::size_t kept_pairs = 0;
    std::size_t next = 0;
    for (const RankVisit visit : source_visits_) {
      const Row& row = descend(up, visit, band, seen);
      source_visits_[kept_visits] = visit;
      kept_visits += std::size_t{visit.depths > band + Row::width};
      for (; next < open_count && open[next].source == visit.rank; ++next) {
        const Row* const upcoming = &kept_rows_[open[std::min(next + look_ahead, open_count - 1)].target];
        for (std::size_t line = 0; line < sizeof(Row); line += 64)
          __builtin_prefetch(reinterpret_cast<const char*>(upcoming) + line);
        const OpenPair<Weight>& pair = open[next];
        Weight best = pair.best;
        row.meet(kept_rows_[pair.target], std::min<std::size_t>(pair.depths - band, Row::width), best);
        if (pair.depths > band + Row::width) {
          open[kept_pairs] = pair;
          open[kept_pairs++].best = best;
        } else {
          lengths[pair.number] = best;
        }
      }
    }
    source_visits_.resize(kept_visits);
    open_.resize(kept_pairs);
  }

  Buffer<OpenPair<Weight>> open_;
  Buffer<RankVisit> source_visits_;
  Buffer<RankVisit> target_visits_;
  IdBuffer<Rank, std::uint32_t> target_depths_;  // that the pairs with this target need
  IdBuffer<Rank, std::uint32_t> place_of_target_;
  Buffer<Row> kept_rows_;
  Buffer<Row> stack_;
};

template <class Weight>
struct SweepTask {
  const EliminationTree& hierarchy;
  const CommonAncestors& ancestors;
  const std::array<SweptShortcuts<Weight>, 2>& shortcuts;
  std::span<const Ends> pairs;
  const std::atomic<bool>* stop;
};

template <class Weight>
struct SweptLengths {
  Buffer<Weight> lengths;
  std::optional<std::uint64_t> bits;  // nothing if it was stopped
};

template <class Row>
[[gnu::always_inline]] inline SweptLengths<typename Row::Length> sweep_with(
    const SweepTask<typename Row::Length>& task) {
  BandSweep<Row> sweep(task.hierarchy, task.ancestors, task.pairs);
  const std::optional<std::uint64_t> bits = sweep.run(task.shortcuts, task.stop);
  return {std::move(sweep.lengths), bits};
}

template <class Row>
PATHMILL_AVX2 SweptLengths<typename Row::Length> sweep_with_avx2(
    const SweepTask<typename Row::Length>& task) {
  return sweep_with<Row>(task);
}

template <template <std::size_t> class Row, class Weight>
SweptLengths<Weight> sweep_on(InstructionSet instructions, const SweepTask<Weight>& task) {
  return instructions == InstructionSet::avx2 ? sweep_with_avx2<Row<32>>(task) : sweep_with<Row<16>>(task);
}

constexpr std::uint64_t bits_below(unsigned shift) { return (std::uint64_t{1} << shift) - 1; }

}  // namespace

PairSweep::PairSweep(const ExactHierarchy& exact, InstructionSet instructions)
    : exact_(exact), instructions_(instructions), ancestors_(exact.hierarchy) {
  const std::optional<Packing> packing = choose_packing();
  if (!packing) return;
  packing_ = *packing;
  is_packed_ = true;
  packed_ = shortcuts_as<PackedLength>([&](Length length, std::uint32_t hops) {
    const auto whole = [](double weight) {
      return static_cast<std::uint64_t>(static_cast<std::int64_t>(weight));
    };
    return PackedLength{whole(length.first) << packing_.first_shift |
                        whole(length.second) << packing_.second_shift | hops};
  });
}

// Each field has room for the longest shortcut and its guard, and they share the spare bits.
std::optional<PairSweep::Packing> PairSweep::choose_packing() const {
  std::array<std::uint64_t, 3> all_bits{};
  bool are_whole = true;
  const auto note = [&](std::size_t field, double weight) {
    const auto whole = static_cast<std::int64_t>(std::min(weight, 0x1p53));
    are_whole &= static_cast<double>(whole) == weight;
    all_bits[field] |= static_cast<std::uint64_t>(whole);
  };
  for (const Rank rank : IdRange<Rank>(exact_.hierarchy.size())) {
    for (const bool is_up : {true, false}) {
      exact_.for_each_shortcut_with_hops(rank, is_up, [&](const ExactShortcut& shortcut, std::uint32_t hops) {
        note(0, shortcut.length.first);
        note(1, shortcut.length.second);
        all_bits[2] |= hops;
      });
    }
    if (!are_whole) return std::nullopt;
  }
  const auto width = [&](std::size_t field) {
    return static_cast<unsigned>(std::bit_width(all_bits[field])) + 1;
  };
  if (width(0) + width(1) + width(2) > PackedLength::bits) return std::nullopt;
  const unsigned spare = PackedLength::bits - width(0) - width(1) - width(2);
  const unsigned hop_bits = width(2) + spare / 3;
  return Packing{hop_bits + width(1) + (spare + 1) / 3, hop_bits};
}

template <class Weight, class Convert>
PairSweep::BothWays<Weight> PairSweep::shortcuts_as(const Convert& convert) const {
  const EliminationTree& hierarchy = exact_.hierarchy;
  BothWays<Weight> both;
  for (const bool is_up : {true, false}) {
    SweptShortcuts<Weight>& shortcuts = both[is_up ? 0 : 1];
    shortcuts.first.resize(hierarchy.size() + 1);
    shortcuts.upper_depth.resize(hierarchy.link_count());
    shortcuts.length.resize(hierarchy.link_count());
    std::uint32_t count = shortcuts.first[0] = 0;
    for (const Rank rank : IdRange<Rank>(hierarchy.size())) {
      exact_.for_each_shortcut_with_hops(rank, is_up, [&](const ExactShortcut& shortcut, std::uint32_t hops) {
        shortcuts.upper_depth[count] = static_cast<std::uint32_t>(shortcut.upper_depth);
        shortcuts.length[count++] = convert(shortcut.length, hops);
      });
      shortcuts.first[index_of(rank) + 1] = count;
    }
  }
  return both;
}

std::size_t PairSweep::bytes_for(const EliminationTree& hierarchy, std::size_t pairs) {
  constexpr std::size_t for_a_link =
      2 * (2 * sizeof(std::uint32_t) + sizeof(PackedLength) + sizeof(WideLength));
  constexpr std::size_t for_a_rank = 64;
  constexpr std::size_t for_a_pair = sizeof(OpenPair<WideLength>) + sizeof(WideLength) + sizeof(RouteSummary);
  return for_a_link * hierarchy.link_count() + for_a_rank * hierarchy.size() + for_a_pair * pairs +
         sizeof(WideRow<16>) * std::min(pairs, hierarchy.size());
}

std::optional<Buffer<RouteSummary>> PairSweep::solve(std::span<const Ends> pairs,
                                                     const std::atomic<bool>* stop) const {
  const auto summaries_of = [&](const auto& lengths, const auto& summarise) {
    Buffer<RouteSummary> summaries(pairs.size());
    std::transform(lengths.begin(), lengths.end(), summaries.begin(), summarise);
    return summaries;
  };
  constexpr RouteSummary no_route{Totals::infinite(), 0};
  if (is_packed_) {
    const auto swept = sweep_on<PackedRow>(
        instructions_, SweepTask<PackedLength>{exact_.hierarchy, ancestors_, packed_, pairs, stop});
    if (!swept.bits) return std::nullopt;
    const std::uint64_t guards = (PackedLength::unreachable | std::uint64_t{1} << packing_.first_shift |
                                  std::uint64_t{1} << packing_.second_shift) >>
                                 1;
    if (((*swept.bits | PackedLength::start) & guards) == 0) {
      return summaries_of(swept.lengths, [&](PackedLength length) {
        if (length.word >= PackedLength::unreachable) return no_route;
        const std::uint64_t word = length.word - 2 * PackedLength::start;
        const auto real = [](std::uint64_t field) {
          return static_cast<double>(static_cast<std::int64_t>(field));
        };
        const Length weights{real(word >> packing_.first_shift),
                             real((word & bits_below(packing_.first_shift)) >> packing_.second_shift)};
        return RouteSummary{weights.totals(exact_.objective),
                            static_cast<std::uint32_t>(word & bits_below(packing_.second_shift))};
      });
    }
    is_packed_ = false;
  }
  std::call_once(widened_, [&] {
    wide_ = shortcuts_as<WideLength>([](Length length, std::uint32_t hops) {
      return WideLength{length.first, length.second, static_cast<double>(hops)};
    });
  });
  const auto swept = sweep_on<WideRow>(
      instructions_, SweepTask<WideLength>{exact_.hierarchy, ancestors_, wide_, pairs, stop});
  if (!swept.bits) return std::nullopt;
  return summaries_of(swept.lengths, [&](const WideLength& length) {
    const Length weights{length.first, length.second};
    return weights.is_finite()
               ? RouteSummary{weights.totals(exact_.objective), static_cast<std::uint32_t>(length.hops)}
               : no_route;
  });
}

}  // namespace pathmill
