#include "kernels/base/tick_scale.hpp"

#include <algorithm>
#include <iterator>
#include <limits>
#include <numeric>
#include <set>
#include <utility>
#include <vector>

#include "kernels/model/quantities.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

constexpr double finest_ticks_per_unit = 1e12;
constexpr double most_fractional_ticks = 0x1p44;  // leaves a path of hundreds of the heaviest edges exact

bool is_whole_in(double weight, double ticks_per_unit) {
  return std::rint(weight * ticks_per_unit) / ticks_per_unit == weight;
}

// One Result for each chunk, filled by add(result, size) from the sizes of its finite weights.
template <class Result, class Add>
std::vector<Result> survey_chunks(std::span<const double> weights, const Add& add) {
  std::vector<Result> results(weights.size() / light_chunk + 1);
  parallel_chunks(weights.size(), light_chunk, [&](std::size_t first, std::size_t last) {
    Result result{};
    for (const double weight : weights.subspan(first, last - first)) {
      if (std::isfinite(weight)) add(result, std::abs(weight));
    }
    results[first / light_chunk] = std::move(result);
  });
  return results;
}

struct DecimalSurvey {
  double ticks_per_unit = 1;  // that make every weight whole; past the finest if none do
  double heaviest = 0;
  double sum = 0;
};

DecimalSurvey survey_decimals(std::span<const double> weights) {
  const auto add = [](DecimalSurvey& survey, double weight) {
    while (survey.ticks_per_unit <= finest_ticks_per_unit && !is_whole_in(weight, survey.ticks_per_unit))
      survey.ticks_per_unit *= 10;
    survey.heaviest = std::max(survey.heaviest, weight);
    survey.sum += weight;
  };
  DecimalSurvey all;
  for (const DecimalSurvey& part : survey_chunks<DecimalSurvey>(weights, add)) {
    all = {std::max(all.ticks_per_unit, part.ticks_per_unit), std::max(all.heaviest, part.heaviest),
           all.sum + part.sum};
  }
  return all;
}

// The decimal places that some weight needs. Long ones do not count, since any number may fit them by chance.
std::set<double> decimal_scales_in(std::span<const double> weights) {
  constexpr double most_ticks = 0x1p36;
  const auto add = [](std::set<double>& scales, double weight) {
    double scale = finest_ticks_per_unit;
    while (scale > 1 && weight * scale > most_ticks) scale /= 10;
    if (!is_whole_in(weight, scale)) return;
    for (scale = 1; !is_whole_in(weight, scale);) scale *= 10;
    scales.insert(scale);
  };
  std::set<double> all{1};
  for (std::set<double>& part : survey_chunks<std::set<double>>(weights, add)) all.merge(part);
  return all;
}

// The least q for which the weight is p / q, by continued fractions. 1 if only a large one would do.
std::uint64_t denominator_of(double weight) {
  constexpr double largest = 1e6;
  double rest = weight - std::floor(weight);
  for (double before = 0, last = 1; last <= largest && weight * last * last <= 0x1p40;) {
    if (is_whole_in(weight, last)) return static_cast<std::uint64_t>(last);
    const double whole = std::floor(1 / rest);
    rest = 1 / rest - whole;
    before = std::exchange(last, whole * last + before);
  }
  return 1;
}

// Common denominators of ever more of the weights, which a sample finds.
std::set<double> fraction_scales_in(std::span<const double> weights) {
  constexpr std::size_t samples = 1024;
  constexpr std::uint64_t largest = 1'000'000'000;
  std::multiset<std::uint64_t> seen;
  for (std::size_t index = 0; index < weights.size(); index += weights.size() / samples + 1) {
    if (std::isfinite(weights[index])) seen.insert(denominator_of(std::abs(weights[index])));
  }
  std::vector<std::uint64_t> commonest;
  std::unique_copy(seen.begin(), seen.end(), std::back_inserter(commonest));
  std::stable_sort(commonest.begin(), commonest.end(),
                   [&](std::uint64_t a, std::uint64_t b) { return seen.count(a) > seen.count(b); });
  std::set<double> scales;
  std::uint64_t common = 1;
  for (const std::uint64_t denominator : commonest) {
    if (std::lcm(common, denominator) <= largest) common = std::lcm(common, denominator);
    scales.insert(static_cast<double>(common));
  }
  return scales;
}

struct Fit {
  std::size_t whole = 0;  // weights that are exact as ticks
  std::size_t light = 0;  // and that leave room for a sum
  std::size_t all = 0;
};

Fit fit_of(std::span<const double> weights, double ticks_per_unit) {
  const auto add = [=](Fit& fit, double weight) {
    ++fit.all;
    if (weight * ticks_per_unit > 0x1p53 || !is_whole_in(weight, ticks_per_unit)) return;
    ++fit.whole;
    if (weight * ticks_per_unit <= most_fractional_ticks) ++fit.light;
  };
  Fit sum;
  for (const Fit& part : survey_chunks<Fit>(weights, add))
    sum = {sum.whole + part.whole, sum.light + part.light, sum.all + part.all};
  return sum;
}

TickScale most_suitable_scale(std::span<const double> weights, double sum) {
  std::set<double> scales = decimal_scales_in(weights);
  scales.merge(fraction_scales_in(weights));
  TickScale best{1, 0, 0};
  std::size_t best_score = 0;
  for (const double scale : scales) {
    const Fit fit = fit_of(weights, scale);
    if (fit.whole + fit.light <= best_score) continue;
    best_score = fit.whole + fit.light;
    const bool is_whole = fit.light == fit.all || (fit.whole == fit.all && sum * scale <= 0x1p53);
    const double grain = sum * scale < 1e300 ? 1 : 0x1p-64;
    best = {scale * grain, 0, is_whole ? 1U : 0U, grain};
  }
  return best;
}

}  // namespace

double TickScale::limit(double ticks) const {
  const double tolerance = ticks * duration_tolerance;
  // A limit above every path is the same as none, and keeps the kernels' arithmetic finite.
  return std::min(sum, is_whole != 0 ? std::floor(ticks + std::min(tolerance, 0.25)) : ticks + tolerance);
}

TickScale tick_scale_of(std::span<const double> weights) {
  const DecimalSurvey survey = survey_decimals(weights);
  const bool is_short_decimal =
      survey.ticks_per_unit == 1 || (survey.ticks_per_unit <= finest_ticks_per_unit &&
                                     survey.heaviest * survey.ticks_per_unit <= most_fractional_ticks);
  TickScale scale =
      is_short_decimal ? TickScale{survey.ticks_per_unit} : most_suitable_scale(weights, survey.sum);
  const double rounded_up_sum = survey.sum * scale.ticks_per_unit * (1 + 1e-6);
  scale.sum = std::min(rounded_up_sum, std::numeric_limits<double>::max());
  return scale;
}

}  // namespace pathmill
