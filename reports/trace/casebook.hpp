// The findings of a trace case by case, and how the report spells its people.
#pragma once

#include <cstddef>
#include <string>
#include <vector>

#include "reports/trace/calendar.hpp"
#include "reports/trace/findings.hpp"

namespace pathmill::report {

enum class Explanation : std::uint8_t {
  linked,       // a chain leads to it from another case
  open,         // none is known, but some pair is undecided
  unexplained,  // it is proved that there is none
  absent,       // the person is not in the contact data
};

struct CaseFile {
  const LineList::Case* listed;
  std::size_t row;                     // of the line list
  std::vector<const Answer*> sources;  // the nearest few: fewest contacts first, and then the earliest
  std::size_t source_count = 0;
  std::size_t direct_sources = 0;
  std::size_t undecided_sources = 0;
  std::size_t leads_to = 0;

  Explanation explanation() const;
};

// The findings, case by case.
class Casebook {
 public:
  explicit Casebook(const TraceFindings& given);

  const CaseFile* file_of(VertexId person) const;  // null for somebody who is no case
  const std::vector<Infector>& infectors_of(const CaseFile& file) const {
    return findings.ranking.of_case[id_at<CaseId>(file.row)];
  }
  std::size_t count(Explanation explanation) const;

  // These are HTML.
  std::string name(VertexId person) const;
  std::string described(VertexId person) const;  // with the columns that --show names
  std::string described(const CaseFile& file) const;
  std::string format(const Infector& infector) const;
  std::string onset(const CaseFile& file) const;
  std::string chain(const Answer& link) const;  // A → B → C

  const TraceFindings& findings;
  Calendar calendar;
  std::vector<CaseFile> files;  // by onset; those without one last
  std::size_t joined_pairs = 0;
  std::size_t direct_pairs = 0;
  std::size_t undecided_pairs = 0;

 private:
  std::string shown_cells(const Columns& columns, std::size_t row) const;
  void count_link(const CaseLink& link);

  IdVector<VertexId, std::size_t> file_index_;
};

}  // namespace pathmill::report
