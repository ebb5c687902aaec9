// Applies what GMNS says about the traveller's use of each link: in link.csv and link_tod.csv, and in the
// tables of lanes and segments beside them.
#pragma once

#include <map>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "io/networks/formats/gmns_parts.hpp"
#include "io/networks/import/importer.hpp"

namespace pathmill {

struct LinkTimeTable {
  std::unique_ptr<Table> table;
  TimeSets sets;  // of the time_set_definitions.csv beside it
};

// Opens a link_tod table's time sets too.
LinkTimeTable with_time_sets(Importer& importer, std::unique_ptr<Table> table, const std::string& path);

// The speeds and tolls that segments give their links outside all bands, by the links' ids.
using SegmentValues = std::map<std::string, LinkValues>;

// Leaves out of `links`, which lies at `path`, those that the traveller may never use. Replaces the rows of
// `link_times` for links with lanes or segments by ones that take these into account.
SegmentValues settle_links(Importer& importer, const std::string& path, std::unique_ptr<Table>& links,
                           std::vector<LinkTimeTable>& link_times);

// Call this once the edges are read.
void apply_segment_values(Importer& importer, const Table& links, const SegmentValues& values);

}  // namespace pathmill
