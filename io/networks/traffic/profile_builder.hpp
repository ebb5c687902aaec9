// Turns points and bands in any order into a checked ProfileTable.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "io/tables/table.hpp"
#include "kernels/model/network.hpp"

namespace pathmill {

enum class ProfileKind : std::uint8_t { cost, time };

struct ProfileRows {
  std::vector<ProfileId> profile;
  std::vector<ProfilePoint> points;
  std::vector<Instant> ends;  // if the rows are bands; each holds from its `at` up to this
  std::optional<Duration>
      own_period;  // a day or a week, if the rows give clock times; it divides the network's

  void add(ProfileId key, double at, double value) {
    profile.push_back(key);
    points.push_back({{at}, value});
  }
};

struct ProfileRules {
  ProfileKind kind = ProfileKind::cost;
  std::optional<Duration> period;
  Duration ramp;  // how long a travel time takes to change at the edge of a band
  std::function<double(ProfileId)> outside_bands;
  std::function<std::string(ProfileId)> name_of;  // for messages
};

// A profile without rows gets no points.
ProfileTable build_profiles(const Table& table, const ProfileRows& rows, std::size_t count,
                            const ProfileRules& rules);

}  // namespace pathmill
