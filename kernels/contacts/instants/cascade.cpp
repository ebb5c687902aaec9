#include "kernels/contacts/instants/cascade.hpp"

#include <optional>

#include "kernels/contacts/instants/above_bound.hpp"
#include "kernels/contacts/instants/backtracking.hpp"
#include "kernels/contacts/instants/branch_and_bound.hpp"
#include "kernels/contacts/instants/sieve.hpp"

namespace pathmill {
namespace {

constexpr std::uint64_t least_quota = 2048;
constexpr std::uint64_t quota_per_arc = 8;
// Branch-and-bound mostly wins at once or not at all.
constexpr std::uint64_t branching_divisor = 16;
constexpr std::uint64_t effort_before_algebra = 1 << 20;

class Cascade {
 public:
  Cascade(EventSubgraph& subgraph, InstructionSet instructions, std::uint64_t seed, HopBounds& bounds,
          Allowance& allowance)
      : subgraph_(subgraph),
        instructions_(instructions),
        seeds_(seed),
        bounds_(bounds),
        allowance_(allowance),
        spent_before_(allowance.spent()) {}

  Kernel run() {
    std::uint64_t quota = least_quota + quota_per_arc * subgraph_.size();
    for (; is_open(); quota += quota / 16) {
      take_turn(TimeDirection::forward, quota);
      take_turn(TimeDirection::backward, quota);
      if (!is_open()) break;
      subgraph_.spread_potentials(bounds_.upper(), allowance_);
      bounds_.exhaust(subgraph_.least_hops() - 1);
      if (is_open() && effort() >= next_algebra_) {
        try_algebra(effort());
        next_algebra_ = effort() + effort() / 2;
      }
    }
    return kernel_;
  }

 private:
  bool is_open() {
    // A chain has at most one hop for each person but the source.
    if (bounds_.lower() >= subgraph_.person_count()) bounds_.exhaust(subgraph_.limit());
    return bounds_.is_open_within(subgraph_.limit()) && !allowance_.is_halted();
  }
  std::uint64_t effort() const { return allowance_.spent() - spent_before_; }

  void take_turn(TimeDirection direction, std::uint64_t quota) {
    if (!is_open()) return;
    with_quota(allowance_, quota / branching_divisor,
               [&](Allowance& part) { branch_and_bound(subgraph_, direction, bounds_, part); });
    if (!is_open()) return;
    std::optional<Backtracking>& search = searches_[index_of(direction)];
    if (!search) search.emplace(subgraph_, direction, bounds_);
    with_quota(allowance_, quota, [&](Allowance& part) { search->deepen(part); });
    with_quota(allowance_, quota, [&](Allowance& part) { search->improve(part); });
    std::uint64_t& counting = counting_effort_[index_of(direction)];
    if (is_open() && 4 * (counting + 2 * quota) < effort()) {
      const std::uint64_t before = effort();
      search->count_people(allowance_);
      counting += effort() - before;
    }
  }

  // Tries to decide the least open length with the kernel of the smaller exponent, if that fits the quota.
  void try_algebra(std::uint64_t quota) {
    const Hops hops = bounds_.lower();
    EventSubgraph tight = subgraph_.narrowed(hops);
    tight.tighten(allowance_);
    if (tight.size() == 0) return bounds_.exhaust(hops);
    const Hops excess = hops - std::min(hops, source_distance(tight, temporal_distances(tight)));
    const Hops exponent = std::min(hops, 2 * excess + 1);
    if (exponent > Sieve::most_hops || tight.size() > quota >> exponent) return;
    with_quota(allowance_, quota, [&](Allowance& part) {
      const bool uses_sieve = exponent == hops;
      (uses_sieve ? sieve_chains : above_bound)(tight, instructions_, seeds_.bits(), bounds_, part);
      if (!bounds_.is_open_within(hops)) kernel_ = uses_sieve ? Kernel::sieve : Kernel::above_bound;
    });
  }

  EventSubgraph& subgraph_;
  InstructionSet instructions_;
  Random seeds_;
  HopBounds& bounds_;
  Allowance& allowance_;
  std::uint64_t spent_before_;
  std::uint64_t next_algebra_ = effort_before_algebra;
  std::array<std::optional<Backtracking>, 2> searches_;
  std::array<std::uint64_t, 2> counting_effort_{};
  Kernel kernel_ = Kernel::cascade;
};

}  // namespace

Kernel cascade(EventSubgraph& subgraph, InstructionSet instructions, std::uint64_t seed, HopBounds& bounds,
               Allowance& allowance) {
  return Cascade(subgraph, instructions, seed, bounds, allowance).run();
}

}  // namespace pathmill
