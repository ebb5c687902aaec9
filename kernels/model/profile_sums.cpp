#include "kernels/model/profile_sums.hpp"

#include <algorithm>
#include <iterator>

namespace pathmill {
namespace {

double toll_in_force(std::span<const ProfilePoint> points, Instant at, bool repeats) {
  const auto after =
      std::upper_bound(points.begin(), points.end(), at,
                       [](Instant when, const ProfilePoint& point) { return when < point.at; });
  return after != points.begin() ? (after - 1)->value : repeats ? points.back().value : points.front().value;
}

}  // namespace

ProfileTable repeated_profiles(const ProfileTable& profiles, Duration period, std::size_t count) {
  ProfileTable repeated;
  repeated.points.reserve(profiles.points.size() * count);
  for (const ProfileId profile : IdRange<ProfileId>(profiles.size())) {
    for (std::size_t round = 0; round < count; ++round) {
      for (const ProfilePoint& point : profiles[profile])
        repeated.points.push_back({point.at + period * static_cast<double>(round), point.value});
    }
    repeated.first_point.push_back(repeated.points.size());
  }
  return repeated;
}

std::vector<ProfilePoint> summed_tolls(std::span<const ProfilePoint> one, std::span<const ProfilePoint> other,
                                       bool repeats) {
  std::vector<ProfilePoint> sum;
  std::set_union(one.begin(), one.end(), other.begin(), other.end(), std::back_inserter(sum),
                 [](const ProfilePoint& a, const ProfilePoint& b) { return a.at < b.at; });
  for (ProfilePoint& point : sum)
    point.value = toll_in_force(one, point.at, repeats) + toll_in_force(other, point.at, repeats);
  return sum;
}

ProfileId append_profile(std::span<const ProfilePoint> points, ProfileTable& table) {
  for (const ProfilePoint& point : points) table.points.push_back(point);
  table.first_point.push_back(table.points.size());
  return id_at<ProfileId>(table.size() - 1);
}

}  // namespace pathmill
