// Works out what a GMNS link offers the traveller at a moment of the week, from its own row, its lanes and
// its segments, each of which may change by the hour.
#pragma once

#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "io/networks/import/link_uses.hpp"
#include "io/networks/traffic/time_sets.hpp"

namespace pathmill {

// What one row of any of these tables says. An empty cell says nothing.
struct LinkValues {
  LinkAccess access = {};
  double speed = NAN;
  double toll = NAN;

  LinkValues over(const LinkValues& weaker) const;
};

// A link, a lane or a segment, with the rows of its table `*_tod`.
struct LinkPart {
  LinkValues own = {};
  std::vector<std::pair<TimeSet, LinkValues>> bands = {};

  // `second_of_week` is NaN for the hours that no band covers.
  LinkValues at(double second_of_week) const;
};

struct SegmentLane : LinkPart {
  std::string parent = {};  // the link's lane that it changes or drops; empty if it is added
};

struct LinkSegment : LinkPart {
  double from = 0;  // as shares of the link's length
  double to = 1;
  double lanes_added = 0;
  std::map<std::string, SegmentLane> lanes = {};
};

struct GmnsLink : LinkPart {
  std::string to_node = {};
  double length = NAN;
  double lane_count = NAN;
  std::map<std::string, LinkPart> lanes = {};
  std::map<std::string, LinkSegment> segments = {};

  bool has_parts() const { return !lanes.empty() || !segments.empty(); }

  // The link is open if it has a lane for the traveller all along. Its speed is the mean over its segments,
  // and the tolls of those replace its own.
  LinkValues whole_at(double second_of_week) const;
  // The seconds of the week at which a band of any part starts or ends, rising from 0 to the week's end.
  std::vector<double> changes() const;
};

}  // namespace pathmill
