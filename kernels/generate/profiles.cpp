#include "kernels/generate/profiles.hpp"

#include <algorithm>
#include <cmath>

#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

constexpr std::size_t shared_profile_count = 24;
constexpr std::size_t hours_in_day = 24;
constexpr double tolled_share = 0.02;

struct MeanWeights {
  double cost = 0;
  double time = 0;
};

MeanWeights mean_weights(const EdgeTable& edges) {
  MeanWeights sum;
  double count = 0;
  for (const RowId row : edges.source.ids()) {
    if (!edges.is_open(row)) continue;
    sum.cost += edges.cost[row].value;
    sum.time += edges.time[row].value;
    ++count;
  }
  return count == 0 ? sum : MeanWeights{sum.cost / count, sum.time / count};
}

double to_thousandths(double value) { return std::round(value * 1000) / 1000; }

// One point in the first half of each equal part of the period, so that they rise strictly.
template <class Value>
void append_uneven_profile(ProfileTable& table, const ProfileRecipe& recipe, Random& random, Value value) {
  const std::size_t pieces = std::max<std::size_t>(recipe.pieces, 1);
  const double part = recipe.period.value / static_cast<double>(pieces);
  for (std::size_t piece = 0; piece < pieces; ++piece) {
    const double at = piece == 0 ? 0 : part * (static_cast<double>(piece) + random.fraction() / 2);
    table.points.push_back({{part >= 4 ? std::floor(at) : at}, value()});
  }
  table.first_point.push_back(table.points.size());
}

void append_rush_hours(ProfileTable& table, Duration period, Random& random) {
  const double morning = random.between(0.1, 0.9);
  const double evening = random.between(0.1, 0.9);
  for (std::size_t point = 0; point < hours_in_day; ++point) {
    const auto hour = static_cast<double>(point);
    const auto peak = [hour](double top) { return std::max(0.0, 1 - std::abs(hour - top) / 3); };
    table.points.push_back(
        {{period.value * hour / hours_in_day}, to_thousandths(1 + morning * peak(8) + evening * peak(17))});
  }
  table.first_point.push_back(table.points.size());
}

void add_rush_profiles(Network& network, EdgeTable& edges, const ProfileRecipe& recipe, Random& random) {
  const MeanWeights mean = mean_weights(edges);
  const double toll_step = std::max(1.0, std::round(4 * mean.cost));
  for (std::size_t profile = 0; profile < shared_profile_count; ++profile) {
    append_rush_hours(network.time_profiles, recipe.period, random);
    append_uneven_profile(network.cost_profiles, recipe, random,
                          [&] { return toll_step * static_cast<double>(random.below(5)); });
  }
  for (const RowId row : edges.source.ids()) {
    if (edges.time[row].value * mean.cost > edges.cost[row].value * mean.time) continue;
    edges.time_profile[row] = id_at<ProfileId>(random.below(shared_profile_count));
    if (random.chance(tolled_share))
      edges.cost_profile[row] = id_at<ProfileId>(random.below(shared_profile_count));
  }
}

void add_jagged_profiles(Network& network, EdgeTable& edges, const ProfileRecipe& recipe, Random& random) {
  const double highest_toll = std::max(100.0, 4 * mean_weights(edges).cost);
  network.cost_profiles.points.reserve(edges.size() * recipe.pieces);
  network.time_profiles.points.reserve(edges.size() * recipe.pieces);
  for (const RowId row : edges.source.ids()) {
    edges.cost_profile[row] = edges.time_profile[row] = id_at<ProfileId>(index_of(row));
    append_uneven_profile(network.cost_profiles, recipe, random,
                          [&] { return std::ceil(random.between(0, highest_toll)); });
    append_uneven_profile(network.time_profiles, recipe, random,
                          [&] { return to_thousandths(random.between(1, 1.5)); });
  }
}

}  // namespace

void add_profiles(Network& network, const ProfileRecipe& recipe) {
  if (!network.edges) return;
  EdgeTable& edges = *network.edges;
  network.period = recipe.period;
  network.cost_profiles = {};
  network.time_profiles = {};
  edges.cost_profile.assign(edges.size(), no_id<ProfileId>);
  edges.time_profile.assign(edges.size(), no_id<ProfileId>);
  Random random(recipe.seed);
  if (recipe.style == ProfileStyle::rush) {
    add_rush_profiles(network, edges, recipe, random);
  } else {
    add_jagged_profiles(network, edges, recipe, random);
  }
}

}  // namespace pathmill
