#include "kernels/contacts/outbreak/partner_trials.hpp"

#include <bit>
#include <cstring>
#include <utility>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

namespace pathmill {
namespace {

#if defined(__x86_64__)
// Each round tries eight contacts of every open partner. Nearly every branch here would be a toss of a coin,
// so a partner is written to both lists, and counted in the one to which it belongs.
PATHMILL_AVX2 std::size_t find_successes_by_eight(const TrialRules& rules, std::span<PartnerTrial> trials,
                                                  PartnerTrial* successes) {
  using Words = std::uint32_t __attribute__((vector_size(32)));
  constexpr unsigned lanes = 8;
  static_assert(lanes <= PartnerList::padding);
  const __m256d shift = _mm256_set1_pd(rules.shift.value);
  const __m256d from = _mm256_set1_pd(rules.from.value);
  const __m256i odds = _mm256_set1_epi32(rules.odds.greatest);
  const Luck luck = rules.luck;
  const double* const all_times = &rules.list.time.data()->value;
  const std::uint32_t* const all_places = rules.list.place.data();
  // A round has too many steps for the processor to see that far ahead itself.
  for (const PartnerTrial& trial : trials) {
    __builtin_prefetch(all_times + trial.entry);
    __builtin_prefetch(all_times + trial.entry + lanes - 1);
    __builtin_prefetch(all_places + trial.entry);
  }
  std::size_t success_count = 0;
  for (std::size_t open = trials.size(); open > 0;) {
    for (const PartnerTrial& trial : trials.first(std::exchange(open, 0))) {
      const auto [latest, other, entry] = trial;
      Words tosses;
      std::memcpy(&tosses, all_places + entry, sizeof tosses);
      luck.toss(tosses);
      const auto bits_of = [](__m256d low, __m256d high) PATHMILL_AVX2 {
        return static_cast<unsigned>(_mm256_movemask_pd(low) | _mm256_movemask_pd(high) << 4);
      };
      const __m256d low = _mm256_loadu_pd(all_times + entry) + shift;
      const __m256d high = _mm256_loadu_pd(all_times + entry + 4) + shift;
      const __m256d until = _mm256_set1_pd(latest.value);
      const unsigned early =
          bits_of(_mm256_cmp_pd(low, from, _CMP_LT_OQ), _mm256_cmp_pd(high, from, _CMP_LT_OQ));
      const unsigned late =
          bits_of(_mm256_cmp_pd(low, until, _CMP_GT_OQ), _mm256_cmp_pd(high, until, _CMP_GT_OQ));
      const auto lost = static_cast<unsigned>(_mm256_movemask_ps(
          _mm256_castsi256_ps(_mm256_cmpgt_epi32(reinterpret_cast<__m256i>(tosses), odds))));
      const auto stop = static_cast<unsigned>(std::countr_zero(~(early | lost) | late));
      trials[open] = {latest, other, entry + lanes};
      successes[success_count] = {latest, other, entry + stop};
      open += stop / lanes;
      success_count += (~late & 0xff) >> stop & 1;
    }
  }
  return success_count;
}
#endif

}  // namespace

std::size_t find_successes(const TrialRules& rules, std::span<PartnerTrial> trials, PartnerTrial* successes,
                           [[maybe_unused]] InstructionSet instructions) {
#if defined(__x86_64__)
  if (instructions == InstructionSet::avx2) return find_successes_by_eight(rules, trials, successes);
#endif
  std::size_t count = 0;
  for (PartnerTrial trial : trials) {
    if (find_success(rules, trial)) successes[count++] = trial;
  }
  return count;
}

}  // namespace pathmill
