#include <fmt/format.h>

#include "io/tables/counts.hpp"
#include "reports/html/html.hpp"
#include "reports/trace/parts.hpp"

namespace pathmill::report {
namespace {

constexpr std::string_view investigation_style = R"(
.linked { --tone: var(--accent) } .unexplained { --tone: var(--bad) } .open { --tone: var(--warn) }
.absent { --tone: var(--faint) } .toned { fill: var(--tone) } .verdict.linked { color: var(--ink) }
.tile.unexplained b, .tile.open b { color: var(--tone) } .verdict small { display: block; font-weight: 400 }
.legend { display: flex; flex-wrap: wrap; gap: 2px 16px; margin: 6px 0; color: var(--faint); font-size: 12px }
.legend svg { display: inline; width: 26px; height: 14px; margin-right: 4px; vertical-align: middle }
.sheet { max-height: 640px; overflow: auto }
.sheet > svg:first-child, .sheet th { position: sticky; top: 0; background: var(--card) }
.exposed { fill: var(--faint); opacity: .3 } .infectious { fill: var(--warn); opacity: .45 } .onset { fill: var(--ink) }
.link { fill: none; stroke: var(--accent); stroke-width: 1.6 } .indirect { stroke-dasharray: 4 3 }
.other { opacity: .55; stroke-width: 1 } .many .other { display: none } .row { fill: transparent }
.case:hover .row { fill: var(--accent); opacity: .12 } .case:hover .other { display: inline; opacity: .8 }
.case:hover .link { stroke-width: 2.2 } .case .unexplained { fill: var(--tone) }
ul.plain { margin: 0; padding-left: 18px } ul.plain li { margin: 3px 0 } .half .sheet { max-height: 420px }
.sheet table, .scroll table { overflow-wrap: normal } td small { color: var(--faint) }
@media (max-width: 700px) { .curve text, .sheet text { font-size: 23px } .case text { font-size: 19px }
  .ticks text:nth-of-type(even) { display: none } .link { stroke-width: 2.4 } }
@media print { .sheet, .half .sheet { max-height: none } }
)";

constexpr std::string_view ranking_style = R"(
.tree { padding: 0 44px 0 min(104px, 24vw) } .tree svg { overflow: visible } .sheet .tree text { font-size: 12px }
.tree.axis { position: sticky; top: 0; z-index: 1; background: var(--card) }
.branch { stroke: var(--accent); stroke-linecap: round } .sure { stroke-width: 3 } .likely { stroke-width: 1.5 }
.doubtful { stroke-width: 1.3; stroke-dasharray: 2 4 } .rival { display: none; stroke: var(--warn) }
.case:hover .rival { display: inline } .hidden { fill: var(--card); stroke: var(--warn); stroke-width: 2 }
.imported { fill: var(--bad) } .tree .low { fill: var(--warn) } .vague { color: var(--warn) }
.split { display: flex; gap: 1px; min-width: 90px; height: 9px } .split i { background: var(--accent) }
.split i + i { opacity: .45 } .split .unreported { background: var(--warn) } .split .outside { background: var(--bad) }
h2 + .cards > .tiles { grid-column: 1 / -1 }
@media (max-width: 700px) { .tree .ticks text:not(:nth-of-type(4n + 2)) { display: none }
  .tree .ticks text:nth-of-type(4n + 2) { display: inline } }
)";

std::string investigation_verdict(const Casebook& book) {
  const std::size_t all = book.files.size();
  const std::size_t linked = book.count(Explanation::linked);
  const std::size_t unexplained = book.count(Explanation::unexplained);
  const std::size_t absent = book.count(Explanation::absent);
  std::string sentence =
      linked > 0
          ? fmt::format("{} of {} could have been infected by another case, directly or through others.",
                        with_commas(linked), counted(all, "case"))
      : book.undecided_pairs > 0
          ? "No chain of contacts was found between the cases, but some pairs are undecided."
          : "No chain of contacts leads from one case to another.";
  if (const auto& origins = book.findings.origins; !origins.empty() && origins[0].cases > 1)
    sentence += fmt::format(" One person could have led to {} of the cases.", with_commas(origins[0].cases));
  return fmt::format(
      "<p class=\"verdict linked full\">{}<small>A link means that an infection was possible under the "
      "assumptions at "
      "the end of this page. It does not mean that it is likely, or that it happened.</small></p>\n"
      "<div class=tiles>{}{}{}{}{}{}</div>\n",
      sentence, tile(with_commas(all), all == 1 ? "case" : "cases"),
      tile(with_commas(linked), "with a possible source"),
      tile(with_commas(unexplained), "with none among the cases", unexplained > 0 ? "unexplained" : ""),
      tile(with_commas(absent), "not in the contact data", absent > 0 ? "open" : ""),
      tile(with_commas(book.joined_pairs),
           fmt::format("possible links, {} direct", with_commas(book.direct_pairs))),
      tile(with_commas(book.undecided_pairs), "undecided pairs", book.undecided_pairs > 0 ? "open" : ""));
}

std::string things_to_check(const Casebook& book) {
  std::string items;
  for (const std::string& warning : book.findings.list.warnings) items += "<li>" + escaped(warning);
  if (book.undecided_pairs > 0) {
    items += fmt::format(
        "<li>For {} of cases the search ran out before it found a chain or ruled one out. Set --max-hops to "
        "the "
        "longest chain that you would believe, or raise --effort.",
        counted(book.undecided_pairs, "pair"));
  }
  return items.empty() ? "" : "<ul class=plain>" + items + "</ul>";
}

}  // namespace

std::string legend_entry(std::string_view mark, std::string_view meaning) {
  return fmt::format(R"(<span><svg viewBox="0 0 26 14" aria-hidden="true">{}</svg>{}</span>)", mark, meaning);
}

std::string investigation_page(const TraceFindings& findings) {
  const Casebook book(findings);
  const std::string subtitle = fmt::format(
      "The cases of {}, traced through {}. This page names people: share it as you would the line list.",
      escaped(findings.list_name), escaped(findings.network_name));
  const auto full = [](std::string_view title, const std::string& body) { return card(title, body, "full"); };
  const std::string first_checks = full("To check first", things_to_check(book));
  const std::string curve = full("Epidemic curve", epidemic_curve(book));
  const std::string links =
      findings.has_links ? full("Who could have infected whom", case_time_line(book)) : "";
  const std::string sources = !findings.has_links
                                  ? ""
                                  : card("Best common sources", common_source_table(book), "half") +
                                        card("Cases that nothing explains", unexplained_cases(book), "half") +
                                        full("Possible sources of each case", case_table(book));
  const std::string limits = full("What a link rests on", assumptions(book)) +
                             full("Command", "<code>" + escaped(findings.command) + "</code>");
  if (!findings.is_ranked()) {
    return page_start("Outbreak investigation", subtitle, investigation_style) + investigation_verdict(book) +
           section("The outbreak", first_checks + curve + links) +
           section("Where it could have come from", sources) + section("Assumptions", limits) +
           "</body></html>\n";
  }
  const std::string possible = findings.has_links
                                   ? investigation_verdict(book) + curve + links + sources
                                   : full("No links",
                                          "<p>The possible links have not been searched for. The same "
                                          "command finds them if it runs to its end without --no-links.</p>");
  return page_start("Outbreak investigation", subtitle,
                    std::string(investigation_style) + std::string(ranking_style)) +
         likely_verdict(book) +
         section("What is likely",
                 full("The likeliest tree", likeliest_tree(book)) +
                     card("The likeliest first cases", first_case_table(book), "half") +
                     card("Where most transmission happened", place_table(book), "half") + first_checks +
                     full("The likeliest sources of each case", infector_table(book)) +
                     full("The model's values", fitted_table(book)) + (findings.has_links ? "" : curve)) +
         section("What is possible", possible) +
         section("Assumptions", full("What a probability rests on", model_in_words(book)) + limits) +
         "</body></html>\n";
}

}  // namespace pathmill::report
