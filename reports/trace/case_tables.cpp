#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tables/counts.hpp"
#include "reports/html/html.hpp"
#include "reports/trace/parts.hpp"

namespace pathmill::report {
namespace {

std::string why_unexplained(const Casebook& book, const CaseFile& file) {
  if (file.explanation() == Explanation::absent) return "not in the contact data";
  if (file.explanation() == Explanation::open)
    return "undecided for " + counted(file.undecided_sources, "source");
  return &file == book.files.data() && !std::isnan(file.listed->onset.value) ? "the first onset"
                                                                             : "no chain from a case";
}

}  // namespace

std::string in_sheet(const HtmlTable& table) {
  const std::string html = table.html();
  constexpr std::string_view opening = "<div class=scroll>";
  return html.empty() ? html : "<div class=sheet>" + html.substr(opening.size());
}

std::string common_source_table(const Casebook& book) {
  constexpr std::size_t most_shown = 10;
  constexpr std::size_t least_cases_shown = 3;
  // A case accounts for itself too, so it ties with somebody who leads to one case more, and then comes
  // first.
  const auto rank = [&](const CommonSource& origin) {
    const bool is_case = book.file_of(origin.person) != nullptr;
    return std::pair(origin.cases + (is_case ? 1U : 0U), is_case);
  };
  std::vector<CommonSource> origins = book.findings.origins;
  std::stable_sort(origins.begin(), origins.end(),
                   [&](const CommonSource& a, const CommonSource& b) { return rank(a) > rank(b); });
  if (origins.empty()) return "<p>No chain of contacts leads from anybody to a case.</p>";
  HtmlTable table({"person", "a case?", ">could have led to", ""});
  std::size_t shown = 0;
  std::size_t cases_shown = 0;
  for (const CommonSource& origin : origins) {
    const CaseFile* file = book.file_of(origin.person);
    const bool is_top = shown < most_shown;
    if (origin.cases_at_most == 0 || (!is_top && (file == nullptr || cases_shown >= least_cases_shown)))
      continue;
    if (is_top) ++shown;
    if (file != nullptr) ++cases_shown;
    const std::string onset = file == nullptr ? "" : book.onset(*file);
    table.add_row({book.described(origin.person),
                   file == nullptr ? "no"
                   : onset.empty() ? "yes"
                                   : "onset " + onset,
                   (origin.cases < origin.cases_at_most ? with_commas(origin.cases) + " to " : "") +
                       counted(origin.cases_at_most, "case"),
                   bar(rank(origin).first, rank(origins[0]).first)});
  }
  const auto ties = static_cast<std::size_t>(std::count_if(
      origins.begin() + static_cast<std::ptrdiff_t>(shown), origins.end(), [&](const CommonSource& origin) {
        return origin.cases > 0 && rank(origin).first == rank(origins[shown - 1]).first;
      }));
  return table.html() +
         remark(fmt::format("Up to ten people, and at least the first three cases. A case also accounts for "
                            "itself. {}Somebody who is no case "
                            "has no onset to limit them, and people with many contacts rank high in any "
                            "outbreak. origins.csv has the whole list.",
                            ties == 0 ? ""
                                      : fmt::format("The tenth ties with {}. ",
                                                    counted(ties, "more person", "more people"))));
}

std::string unexplained_cases(const Casebook& book) {
  HtmlTable table({"case", "onset", "why", ">could have led to"});
  for (const CaseFile& file : book.files) {
    if (file.explanation() == Explanation::linked) continue;
    table.add_row({book.described(file), book.onset(file), why_unexplained(book, file),
                   file.leads_to == 0 ? "" : counted(file.leads_to, "case")});
  }
  if (book.count(Explanation::linked) == book.files.size())
    return "<p>None: every case has another as a possible source. One of them must still have been the "
           "first.</p>";
  return in_sheet(table) +
         remark(
             "Such a case was infected outside, by somebody who is not on the list, or in a contact "
             "that was not recorded; or an assumption is too narrow.");
}

std::string case_table(const Casebook& book) {
  constexpr std::size_t most_named = 5;
  HtmlTable table({"case", "onset", ">sources", "direct contact with", "a shortest chain", "which arrives"});
  for (const CaseFile& file : book.files) {
    if (file.sources.empty()) continue;
    std::string direct;
    const std::size_t count = file.direct_sources;
    for (std::size_t at = 0; at < std::min(count, most_named); ++at)
      direct += (at == 0 ? "" : ", ") + book.name(file.sources[at]->source);
    if (count > most_named)
      direct += fmt::format(" <small>and {} more</small>", with_commas(count - most_named));
    table.add_row(
        {book.described(file), book.onset(file),
         with_commas(file.source_count) +
             (file.undecided_sources == 0 ? ""
                                          : " to " + with_commas(file.source_count + file.undecided_sources)),
         direct, book.chain(*file.sources[0]), book.calendar.format(file.sources[0]->arrive)});
  }
  return in_sheet(table);
}

}  // namespace pathmill::report
