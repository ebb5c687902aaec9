#include "kernels/restless/cascade.hpp"

#include <cmath>

#include "kernels/restless/above_bound.hpp"
#include "kernels/restless/branch_and_bound.hpp"
#include "kernels/restless/relaxation.hpp"
#include "kernels/restless/sieve.hpp"

namespace pathmill {
namespace {

constexpr std::uint64_t least_quota = 2048;
constexpr std::uint64_t pass_quota_per_arc = 64;

class Cascade {
 public:
  Cascade(InstructionSet instructions, std::uint64_t seed, Finding& finding, Allowance& allowance)
      : instructions_(instructions), seeds_(seed), finding_(finding), allowance_(allowance) {}

  Kernel climb(const Corridor& corridor) {
    // A chain has at most one hop for each person but the source.
    const auto longest = static_cast<Hops>(corridor.person_count() - 1);
    for (Hops slack = 0; is_open(corridor); slack = 2 * slack + 1) {
      if (finding_.floor() > longest) {
        finding_.exhaust(corridor.limit());
      } else if (allowance_.spend(corridor.size())) {
        settle(corridor.narrowed(std::min({finding_.floor() + slack, finding_.ceiling(), longest})));
      }
    }
    return kernel_;
  }

 private:
  bool is_open(const Corridor& corridor) const {
    return finding_.is_open_within(corridor.limit()) && !allowance_.is_halted();
  }

  void settle(Corridor corridor) {
    Relaxation relaxation;
    Heading heading = Heading::forward;
    std::uint64_t quota = least_quota + pass_quota_per_arc * corridor.size();
    std::uint64_t last_pass = least_quota + 4 * corridor.size();
    for (; is_open(corridor); heading = opposite(heading)) {
      with_quota(allowance_, last_pass / 4,
                 [&](Allowance& part) { branch_and_bound(corridor, heading, finding_, part); });
      if (!is_open(corridor)) return;
      bool has_stalled = relaxation.is_stuck();
      last_pass = quota;
      if (!has_stalled) {
        with_quota(allowance_, quota, [&](Allowance& part) {
          relaxation.refine(corridor, heading, finding_, part);
          has_stalled = part.is_halted();
          last_pass = part.spent();
        });
      }
      if (!has_stalled || !is_open(corridor)) continue;
      try_algebra(corridor, quota);
      quota += quota / 2;
    }
  }

  // Tries to decide the least open length with the kernel of the smaller exponent, if that fits the quota.
  void try_algebra(const Corridor& corridor, std::uint64_t quota) {
    const Hops hops = finding_.floor();
    const Hops excess = hops - std::min(hops, source_distance(corridor, temporal_distances(corridor)));
    const Hops exponent = std::min(hops, 2 * excess + 1);
    const Corridor tight = corridor.narrowed(hops);
    if (exponent > Sieve::most_hops || tight.size() > quota >> exponent) return;
    with_quota(allowance_, quota, [&](Allowance& part) {
      const bool uses_sieve = exponent == hops;
      (uses_sieve ? sieve_chains : above_bound)(tight, instructions_, seeds_.bits(), finding_, part);
      if (!finding_.is_open_within(hops)) kernel_ = uses_sieve ? Kernel::sieve : Kernel::above_bound;
    });
  }

  InstructionSet instructions_;
  Random seeds_;
  Finding& finding_;
  Allowance& allowance_;
  Kernel kernel_ = Kernel::cascade;
};

}  // namespace

Kernel cascade(const Corridor& corridor, InstructionSet instructions, std::uint64_t seed, Finding& finding,
               Allowance& allowance) {
  return Cascade(instructions, seed, finding, allowance).climb(corridor);
}

}  // namespace pathmill
