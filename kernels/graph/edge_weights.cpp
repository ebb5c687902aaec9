#include "kernels/graph/edge_weights.hpp"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <limits>
#include <numeric>

#include "kernels/core/parallel.hpp"

namespace pathmill {
namespace {

constexpr double finest_ticks_per_unit = 1e12;
constexpr double most_fractional_ticks = 0x1p44;  // leaves a path of hundreds of the heaviest edges exact

bool is_whole_in(double weight, double ticks_per_unit) {
  return std::rint(weight * ticks_per_unit) / ticks_per_unit == weight;
}

template <class Column>
TickScale choose_scale(const EdgeTable& edges, const Column& column) {
  struct Survey {
    double ticks_per_unit = 1;
    double heaviest = 0;
    double sum = 0;
  };
  std::vector<Survey> surveys(edges.size() / light_chunk + 1);
  parallel_chunks(edges.size(), light_chunk, [&](std::size_t first, std::size_t last) {
    Survey survey;
    for (const RowId row : IdRange(id_at<RowId>(first), id_at<RowId>(last))) {
      if (!edges.is_open(row)) continue;
      const double weight = column[row].value;
      while (survey.ticks_per_unit <= finest_ticks_per_unit && !is_whole_in(weight, survey.ticks_per_unit)) {
        survey.ticks_per_unit *= 10;
      }
      survey.heaviest = std::max(survey.heaviest, weight);
      survey.sum += weight;
    }
    surveys[first / light_chunk] = survey;
  });
  Survey all;
  for (const Survey& survey : surveys) {
    all = {std::max(all.ticks_per_unit, survey.ticks_per_unit), std::max(all.heaviest, survey.heaviest),
           all.sum + survey.sum};
  }
  const bool is_whole =
      all.ticks_per_unit == 1 || (all.ticks_per_unit <= finest_ticks_per_unit &&
                                  all.heaviest * all.ticks_per_unit <= most_fractional_ticks);
  const double ticks_per_unit = is_whole ? all.ticks_per_unit : 1;
  const double rounded_up_sum = all.sum * ticks_per_unit * (1 + 1e-6);
  return {ticks_per_unit, std::min(rounded_up_sum, std::numeric_limits<double>::max()), is_whole ? 1U : 0U};
}

double to_ticks(double weight, const TickScale& scale) {
  return scale.ticks_per_unit == 1 ? weight : std::rint(weight * scale.ticks_per_unit);
}

EdgeWeights build_weights(const EdgeTable& edges) {
  EdgeWeights::Summary summary{choose_scale(edges, edges.cost), choose_scale(edges, edges.time)};
  IdBuffer<RowId, Totals> totals(edges.size());
  parallel_for<RowId>(edges.size(), [&](RowId row) {
    totals[row] = edges.is_open(row) ? Totals{{to_ticks(edges.cost[row].value, summary.cost)},
                                              {to_ticks(edges.time[row].value, summary.time)}}
                                     : Totals::infinite();
    if (totals[row] == Totals{}) ++std::atomic_ref(summary.free_edges);
  });
  return {std::move(totals), std::vector{summary}};
}

}  // namespace

Duration EdgeWeights::time_limit(double ticks) const {
  const TickScale& scale = summary().time;
  const double tolerance = ticks * duration_tolerance;
  // A limit above every path is the same as none, and keeps the kernels' arithmetic finite.
  return {std::min(scale.sum,
                   scale.is_whole != 0 ? std::floor(ticks + std::min(tolerance, 0.25)) : ticks + tolerance)};
}

EdgeWeights weights_of(const EdgeTable& edges, ArrayStore& store) {
  return store.find_or_build("routes/weights", [&] { return build_weights(edges); });
}

}  // namespace pathmill
