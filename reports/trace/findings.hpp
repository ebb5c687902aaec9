// What `pathmill trace` found, and the files that tell it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "io/networks/contacts/line_list.hpp"
#include "io/tables/writing/table_writer.hpp"
#include "kernels/model/case_link.hpp"

namespace pathmill {

struct CommonSource {
  VertexId person;
  std::uint32_t cases;          // other cases that they could have led to
  std::uint32_t cases_at_most;  // if every undecided pair were joined too
};

struct TraceFindings {
  const NamedNetwork* named = nullptr;  // with the line list's limits applied
  std::string network_name;
  std::string list_name;
  LineListOptions list_options;
  LineList list;
  Query limits = {};
  TimeForm time_form = TimeForm::number;
  std::string command = {};

  std::vector<std::vector<CaseLink>> links =
      {};                           // by source: the ordered pairs that are `optimal` or `undecided`
  std::vector<Answer> chains = {};  // of those links, at least the six nearest that arrive at each case
  std::vector<CommonSource> origins = {};  // most cases first
  bool has_links = false;                  // else the three above were not searched for
  InfectorRanking ranking = {};            // of the cases of `list`

  bool is_ranked() const { return !list_options.incubation.empty(); }
  // The cell of a contact's column `place`, or nothing.
  std::string place_of(RowId contact) const;
};

// One table of the findings. It is a file NAME.csv of the folder, and a program gets it in memory.
struct TraceTable {
  std::string name;
  std::vector<std::string> columns;
  void (*write)(TableWriter&, const TraceFindings&);
};
std::vector<TraceTable> trace_tables(const TraceFindings& findings);

// Every file that a trace may write in `folder`.
std::vector<std::filesystem::path> trace_files(const std::filesystem::path& folder);

// The folder must exist. None of the files replaces an older one unless all could be written. Then
// it removes the tables of an earlier trace that this one does not have.
void write_trace(const std::filesystem::path& folder, const TraceFindings& findings);

}  // namespace pathmill
