#include "io/networks/traffic/profile_builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "io/networks/import/importer.hpp"
#include "kernels/model/support/parallel.hpp"

namespace pathmill {
namespace {

struct Band {
  Instant start;
  Instant end;
  double value;
};

Instant within_period(Instant at, const ProfileRules& rules) {
  if (!rules.period) return at;
  const double period = rules.period->value;
  if (at.value >= 0 && at.value < period) return at;
  const double rest = at.value - std::floor(at.value / period) * period;
  return {rest >= 0 && rest < period ? rest : 0};
}

class OneProfile {
 public:
  OneProfile(const Table& table, const ProfileRules& rules, ProfileId profile,
             std::vector<ProfilePoint>& points)
      : table_(table), rules_(rules), profile_(profile), points_(points), first_(points.size()) {}

  void add_band(Band band) {
    if (!rules_.period) {
      if (band.end <= band.start)
        refuse("has a band that does not end after it starts; give --period if it wraps around");
      return bands_.push_back(band);
    }
    const Instant period_end{rules_.period->value};
    if (band.end - band.start >= *rules_.period) return bands_.push_back({{0}, period_end, band.value});
    band = {within_period(band.start, rules_), within_period(band.end, rules_), band.value};
    if (band.start < band.end) return bands_.push_back(band);
    bands_.push_back({band.start, period_end, band.value});
    if (band.end.value > 0) bands_.push_back({{0}, band.end, band.value});
  }

  // A toll from 24:00 on is the one from 00:00 on, unless the profile gives that too.
  void add_closing_toll(double toll) { closing_tolls_.push_back(toll); }

  void finish() {
    const auto starts_period = [](const ProfilePoint& point) { return point.at.value == 0; };
    if (!closing_tolls_.empty() &&
        std::none_of(points_.data() + first_, points_.data() + points_.size(), starts_period)) {
      for (const double toll : closing_tolls_) points_.push_back({{0}, toll});
    }
    if (!bands_.empty()) lay_out_bands();
    const auto first = points_.begin() + static_cast<std::ptrdiff_t>(first_);
    const auto is_earlier = [](const ProfilePoint& a, const ProfilePoint& b) { return a.at < b.at; };
    if (!std::is_sorted(first, points_.end(), is_earlier)) std::sort(first, points_.end(), is_earlier);
    const auto is_repeat = [&](const ProfilePoint& a, const ProfilePoint& b) {
      if (a.at == b.at && a.value != b.value) {
        refuse(fmt::format("has two values, {} and {}, at {}{}; keep one", a.value, b.value, a.at.value,
                           rules_.period ? " of its period" : ""));
      }
      return a.at == b.at;
    };
    points_.erase(std::unique(first, points_.end(), is_repeat), points_.end());
  }

 private:
  [[noreturn]] void refuse(std::string_view problem) const {
    table_.refuse(fmt::format("{} {}", rules_.name_of(profile_), problem));
  }

  void add_piece(Instant start, Instant end, double value) {
    if (end <= start) return;
    points_.push_back({start, value});
    if (rules_.kind == ProfileKind::time)
      points_.push_back({end - std::min(rules_.ramp, (end - start) * 0.5), value});
  }

  void lay_out_bands() {
    std::sort(bands_.begin(), bands_.end(), [](const Band& a, const Band& b) { return a.start < b.start; });
    const double outside = rules_.outside_bands(profile_);
    Instant covered = rules_.period ? Instant{0} : bands_[0].start - rules_.ramp * 2;
    for (const Band& band : bands_) {
      if (band.start < covered && points_.back().value != band.value) {
        refuse(fmt::format("has two bands that overlap at {}; let one end where the other starts",
                           band.start.value));
      }
      add_piece(covered, band.start, outside);
      add_piece(std::max(covered, band.start), band.end, band.value);
      covered = std::max(covered, band.end);
    }
    add_piece(covered, rules_.period ? Instant{rules_.period->value} : covered + rules_.ramp * 2, outside);
  }

  const Table& table_;
  const ProfileRules& rules_;
  ProfileId profile_;
  std::vector<ProfilePoint>& points_;
  std::size_t first_;
  std::vector<Band> bands_;
  std::vector<double> closing_tolls_;
};

}  // namespace

ProfileTable build_profiles(const Table& table, const ProfileRows& rows, std::size_t count,
                            const ProfileRules& rules) {
  const Buckets buckets = sort_into_buckets(rows.profile.size(), count,
                                            [&](std::size_t row) { return index_of(rows.profile[row]); });
  ProfileTable profiles;
  std::vector<ProfilePoint> points;
  points.reserve(rows.points.size());
  advise_huge_pages(points.data(), points.capacity() * sizeof(ProfilePoint));
  for (const ProfileId profile : IdRange<ProfileId>(count)) {
    OneProfile one(table, rules, profile, points);
    for (std::size_t at = buckets.first[index_of(profile)]; at < buckets.first[index_of(profile) + 1]; ++at) {
      const ProfilePoint& point = rows.points[buckets.items[at]];
      if (rows.ends.empty() && rules.kind == ProfileKind::cost && rules.period &&
          point.at.value == rules.period->value) {
        one.add_closing_toll(point.value);
      } else if (rows.ends.empty()) {
        points.push_back({within_period(point.at, rules), point.value});
      } else {
        one.add_band({point.at, rows.ends[buckets.items[at]], point.value});
      }
    }
    one.finish();
    profiles.first_point.push_back(points.size());
  }
  profiles.points = std::move(points);
  return profiles;
}

}  // namespace pathmill
