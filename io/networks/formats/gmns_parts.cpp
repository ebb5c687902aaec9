#include "io/networks/formats/gmns_parts.hpp"

#include <algorithm>
#include <set>

#include "io/tables/cells/time_text.hpp"

namespace pathmill {
namespace {

// Whether a stretch of the link that lies in these segments, the longest first, has a lane for the traveller.
bool has_usable_lane(const GmnsLink& link, const std::vector<const LinkSegment*>& segments, double second) {
  std::map<std::string, bool> is_usable;
  for (const auto& [id, lane] : link.lanes) is_usable[id] = lane.at(second).access.is_open();
  // A lane that no table describes is an ordinary one.
  double count = link.lanes.empty() && std::isnan(link.lane_count) ? INFINITY : link.lane_count;
  bool has_added_lane = false;
  for (const LinkSegment* const segment : segments) {
    count += segment->lanes_added;
    for (const auto& [id, lane] : segment->lanes) {
      const LinkAccess access = lane.at(second).access;
      if (lane.parent.empty()) {
        has_added_lane |= access.is_open();
        --count;
      } else if (access.is_allowed || access.has_lanes == false) {
        is_usable[lane.parent] = access.is_open();
        count += access.has_lanes == false ? 1 : 0;  // `lanes_added` has counted the drop
      }
    }
  }
  if (is_usable.empty() && !(count <= 0 && link.lane_count > 0)) return true;
  return has_added_lane || count > static_cast<double>(is_usable.size()) ||
         std::ranges::any_of(is_usable, [](const auto& lane) { return lane.second; });
}

}  // namespace

LinkValues LinkValues::over(const LinkValues& weaker) const {
  return {{access.is_allowed ? access.is_allowed : weaker.access.is_allowed,
           access.has_lanes ? access.has_lanes : weaker.access.has_lanes},
          std::isnan(speed) ? weaker.speed : speed,
          std::isnan(toll) ? weaker.toll : toll};
}

LinkValues LinkPart::at(double second_of_week) const {
  LinkValues values = own;
  for (const auto& [when, band] : bands) {
    if (when.holds(second_of_week)) values = band.over(values);
  }
  return values;
}

LinkValues GmnsLink::whole_at(double second_of_week) const {
  const LinkValues link = at(second_of_week);
  std::vector<const LinkSegment*> longest_first;
  std::set<double> cuts{0, 1};
  double segment_tolls = NAN;
  for (const auto& [id, segment] : segments) {
    longest_first.push_back(&segment);
    cuts.insert({segment.from, segment.to});
    if (const double toll = segment.at(second_of_week).toll; !std::isnan(toll))
      segment_tolls = toll + (std::isnan(segment_tolls) ? 0 : segment_tolls);
  }
  std::ranges::stable_sort(longest_first, {}, [](const LinkSegment* each) { return each->from - each->to; });
  bool is_open = true;
  bool has_own_speeds = false;
  double pace = 0;
  for (auto cut = cuts.begin(); std::next(cut) != cuts.end(); ++cut) {
    const double end = *std::next(cut);
    std::vector<const LinkSegment*> here = longest_first;
    std::erase_if(here, [&](const LinkSegment* each) { return each->from > *cut || each->to < end; });
    LinkValues stretch = link;
    for (const LinkSegment* const segment : here) stretch = segment->at(second_of_week).over(stretch);
    is_open &= stretch.access.is_open() && has_usable_lane(*this, here, second_of_week);
    has_own_speeds |= stretch.speed != link.speed;
    pace += (end - *cut) / stretch.speed;
  }
  return {{is_open, true},
          has_own_speeds ? 1 / pace : link.speed,
          std::isnan(segment_tolls) ? link.toll : segment_tolls};
}

std::vector<double> GmnsLink::changes() const {
  std::set<double> seconds;
  for (int day = 0; day <= 7; ++day) seconds.insert(day * seconds_per_day);
  const auto add = [&](const LinkPart& part) {
    for (const auto& band : part.bands) {
      for (const auto& [start, end] : band.first.spans())
        seconds.insert({start, std::fmod(end, 7 * seconds_per_day)});
    }
  };
  add(*this);
  for (const auto& lane : lanes) add(lane.second);
  for (const auto& [id, segment] : segments) {
    add(segment);
    for (const auto& lane : segment.lanes) add(lane.second);
  }
  return {seconds.begin(), seconds.end()};
}

}  // namespace pathmill
