// A line list: the cases of an outbreak, with their onsets and what else is known of each.
#pragma once

#include <string>
#include <vector>

#include "io/networks/contacts/model_options.hpp"
#include "io/networks/named_network.hpp"
#include "io/tables/text_options.hpp"
#include "kernels/model/infectors.hpp"

namespace pathmill {

// The durations are as the user typed them. An empty one is not given.
struct LineListOptions {
  std::string incubation;  // "MIN,MAX", or a distribution
  std::string infectious_before;
  std::string infectious_after;
  std::vector<std::string> column_roles{};  // each as in "onset=First symptoms"
  TextOptions text{};
  std::string shown{};  // the columns that the report shows beside an id, with commas between
  std::string tests{};  // the path of a laboratory's results
  std::string test_delay{};
  std::string snps{};  // the path of genetic distances
  std::string same{};  // a column in which linked cases agree
  ModelOptions model{};
};

struct LineList {
  struct Case {
    std::string id;
    VertexId person;  // no_id for somebody who is not in the network
    Instant onset;    // NaN if it is unknown
    bool onset_is_date;
    bool onset_is_from_test = false;  // it is the first positive test, less the mean delay
  };

  // In the file's order, without the rows whose `result` is negative. Then those whom only a test makes
  // cases.
  std::vector<Case> cases;
  OutbreakEvidence evidence;  // on the same cases; its periods count only if an incubation is given
  std::size_t people_with_negative_tests = 0;  // that bound their infection
  Columns columns;                             // the further ones, with a row for each case
  std::vector<std::string> notes;
  std::vector<std::string> warnings;
};

// Whether `--column ROLE=NAME` with this role is meant for a line list.
bool is_role_in_line_list(std::string_view role);

// Gives the network's people the limits that the list states or that follow from their onsets, and its
// further columns. A stated limit overrides the network's, and both override an
// onset's. With tests, `path` may be empty. Throws InputError.
LineList apply_line_list(NamedNetwork& named, const std::string& path, const LineListOptions& options);

}  // namespace pathmill
