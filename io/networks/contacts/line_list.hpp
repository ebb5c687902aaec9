// A line list: the cases of an outbreak, with their onsets and what else is known of each.
#pragma once

#include <string>
#include <vector>

#include "io/networks/named_network.hpp"
#include "io/tables/table.hpp"
#include "io/tables/text_options.hpp"

namespace pathmill {

// The durations are as the user typed them. An empty one is not given.
struct LineListOptions {
  std::string incubation;  // "MIN,MAX"
  std::string infectious_before;
  std::string infectious_after;
  std::vector<std::string> column_roles{};  // each as in "onset=First symptoms"
  TextOptions text{};
  std::string shown{};  // the columns that the report shows beside an id, with commas between
};

struct LineList {
  struct Case {
    std::string id;
    VertexId person;  // no_id for somebody who is not in the network
    Instant onset;    // NaN if it is unknown
    bool onset_is_date;
  };

  std::vector<Case> cases;  // in the file's order, without the rows whose `result` is negative
  Columns columns;          // the further ones, with a row for each case
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

// Whether `--column ROLE=NAME` with this role is meant for a line list.
bool is_role_in_line_list(std::string_view role);

// Gives the network's people the limits that the list states or that follow from their onsets, and its
// further columns. A stated limit overrides the network's, and both override an
// onset's. Throws InputError.
LineList apply_line_list(NamedNetwork& named, const Table& table, const LineListOptions& options);
LineList apply_line_list(NamedNetwork& named, const std::string& path, const LineListOptions& options);

}  // namespace pathmill
