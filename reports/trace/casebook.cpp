#include "reports/trace/casebook.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tables/words.hpp"
#include "reports/html/html.hpp"

namespace pathmill::report {

Explanation CaseFile::explanation() const {
  if (listed->person == no_id<VertexId>) return Explanation::absent;
  if (!sources.empty()) return Explanation::linked;
  return undecided_sources > 0 ? Explanation::open : Explanation::unexplained;
}

Casebook::Casebook(const TraceFindings& given)
    : findings(given),
      calendar(given.named->time_frame, given.time_form),
      file_index_(given.named->network.vertex_count, no_row) {
  for (const LineList::Case& listed : findings.list.cases) files.push_back({&listed, files.size(), {}});
  const auto rank = [](const CaseFile& file) { return std::fmin(file.listed->onset.value, HUGE_VAL); };
  std::stable_sort(files.begin(), files.end(),
                   [&](const CaseFile& a, const CaseFile& b) { return rank(a) < rank(b); });
  for (std::size_t index = 0; index < files.size(); ++index) {
    if (const VertexId person = files[index].listed->person; person != no_id<VertexId>)
      file_index_[person] = index;
  }
  for (const std::vector<CaseLink>& from_one : findings.links) {
    for (const CaseLink& link : from_one) count_link(link);
  }
  for (const Answer& chain : findings.chains) {
    if (chain.hops > 0) files[file_index_[chain.target]].sources.push_back(&chain);
  }
  for (CaseFile& file : files) {
    std::stable_sort(file.sources.begin(), file.sources.end(), [](const Answer* a, const Answer* b) {
      return a->hops != b->hops ? a->hops < b->hops : a->arrive < b->arrive;
    });
  }
}

// An undecided pair that has a chain is joined; only a shorter chain is in question.
void Casebook::count_link(const CaseLink& link) {
  CaseFile& target = files[file_index_[link.target]];
  if (link.hops == 0) {
    ++target.undecided_sources;
    ++undecided_pairs;
    return;
  }
  ++target.source_count;
  ++files[file_index_[link.source]].leads_to;
  ++joined_pairs;
  if (link.hops > 1) return;
  ++target.direct_sources;
  ++direct_pairs;
}

const CaseFile* Casebook::file_of(VertexId person) const {
  return file_index_[person] == no_row ? nullptr : &files[file_index_[person]];
}

std::size_t Casebook::count(Explanation explanation) const {
  return static_cast<std::size_t>(std::count_if(
      files.begin(), files.end(), [&](const CaseFile& file) { return file.explanation() == explanation; }));
}

std::string Casebook::name(VertexId person) const {
  return short_text(findings.named->vertex_ids.text(person));
}

// Only the columns that --show names, such as a role or a ward. Any other may hold a name or a diagnosis.
std::string Casebook::shown_cells(const Columns& columns, std::size_t row) const {
  std::vector<std::string> cells;
  for (const std::string& title : split_list(findings.list_options.shown, ',')) {
    const NamedColumn* const column = title.empty() ? nullptr : columns.find(title);
    if (column == nullptr || column->is_blank(row)) continue;
    cells.push_back(column->is_text() ? short_text(column->text(row))
                                      : fmt::format("{}", column->numbers[row]));
  }
  return cells.empty() ? "" : " <small>" + listed(cells) + "</small>";
}

std::string Casebook::described(VertexId person) const {
  return "<bdi>" + name(person) + "</bdi>" +
         shown_cells(findings.named->network.vertices.columns, index_of(person));
}

std::string Casebook::described(const CaseFile& file) const {
  if (file.listed->person != no_id<VertexId>) return described(file.listed->person);
  return "<bdi>" + short_text(file.listed->id) + "</bdi>" + shown_cells(findings.list.columns, file.row);
}

std::string Casebook::format(const Infector& infector) const {
  if (infector.kind == InfectorKind::listed_case)
    return name(findings.list.cases[index_of(infector.source)].person);
  return infector.kind == InfectorKind::unreported ? "somebody unreported" : "outside";
}

std::string Casebook::onset(const CaseFile& file) const {
  return (file.listed->onset_is_from_test ? "about " : "") +
         calendar.format(file.listed->onset, file.listed->onset_is_date);
}

std::string Casebook::chain(const Answer& link) const {
  constexpr std::size_t most_named = 6;
  std::string people = name(link.source);
  for (std::size_t step = 0; step < link.steps.size(); ++step) {
    if (step + 2 < most_named || step + 1 == link.steps.size()) {
      people += " → " + name(link.steps[step].vertex);
    } else if (step + 2 == most_named) {
      people += " → …";
    }
  }
  return people;
}

}  // namespace pathmill::report
