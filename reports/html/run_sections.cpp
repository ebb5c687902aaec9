// Whether the run was sound, and where its time went.
#include <fmt/format.h>

#include <algorithm>

#include "io/tables/counts.hpp"
#include "reports/html/sections.hpp"

namespace pathmill::report {
namespace {

double total_of(const Seconds& seconds) {
  double total = 0;
  for (const auto& [name, value] : seconds) total += value;
  return total;
}

std::string format_reason(const Outcome& outcome) {
  return outcome.reason == "none" ? "" : escaped(outcome.reason);
}

std::string outcome_table(const Digest& digest) {
  const auto all = static_cast<double>(digest.tally.row_count);
  HtmlTable table({"status", "reason", ">rows", ">share", ""});
  for (const auto& [codes, outcome] : digest.outcomes) {
    const std::uint64_t rows = digest.tally.by_status_and_reason.at(codes).rows;
    table.add_row({badge(outcome.status), format_reason(outcome), with_commas(rows),
                   format_share(static_cast<double>(rows), all),
                   bar(static_cast<double>(rows), all, escaped(outcome.status))});
  }
  return table.html();
}

// `advice` is null for rows that need none.
std::string example_rows(const Digest& digest, std::initializer_list<Status> statuses, Advice advice) {
  std::string html;
  for (const auto& [codes, outcome] : digest.outcomes) {
    if (std::find(statuses.begin(), statuses.end(), static_cast<Status>(codes.first)) == statuses.end())
      continue;
    const std::uint64_t rows = digest.tally.by_status_and_reason.at(codes).rows;
    html += fmt::format("<p>{} ({}), {}{}</p><ul class=rows>", badge(outcome.status), format_reason(outcome),
                        counted(rows, "row"),
                        advice == nullptr ? "" : ": " + escaped(advice(static_cast<Reason>(codes.second))));
    for (const RowName& name : outcome.first_rows) {
      html += fmt::format("<li>{}{}: <span>{}</span></li>", format_query(name),
                          name.id.empty() ? "" : fmt::format(" <span>(query {})</span>", name.query),
                          format_ends(name));
    }
    if (rows > outcome.first_rows.size())
      html += fmt::format("<li><span>and {} more</span></li>", with_commas(rows - outcome.first_rows.size()));
    html += "</ul>\n";
  }
  return html;
}

std::string stage_table(const Seconds& seconds) {
  const auto order = {"read", "prepare", "solve", "write", "merge"};
  std::vector<std::pair<std::string, double>> stages(seconds.begin(), seconds.end());
  std::stable_sort(stages.begin(), stages.end(), [&](const auto& a, const auto& b) {
    return std::find(order.begin(), order.end(), a.first) < std::find(order.begin(), order.end(), b.first);
  });
  HtmlTable table({"stage", ">time", ""});
  for (const auto& [name, value] : stages)
    table.add_row({escaped(name), format_seconds(value), bar(value, total_of(seconds))});
  return table.html() + remark("Wall time, added up over shards and restarts.");
}

std::string kernel_table(const Digest& digest, const Seconds& seconds) {
  std::map<std::string, std::uint64_t> kernels = digest.rows_by_kernel;
  kernels.erase("none");
  for (const auto& [name, value] : seconds) kernels[name];
  HtmlTable table({"kernel", ">rows", ">time", ""});
  for (const auto& [name, rows] : kernels) {
    const auto found = seconds.find(name);
    const bool is_timed = found != seconds.end();
    table.add_row({escaped(name), with_commas(rows), is_timed ? format_seconds(found->second) : "",
                   is_timed ? bar(found->second, total_of(seconds)) : ""});
  }
  return kernels.empty() ? "" : table.html() + remark("Added up over the threads.");
}

std::string provenance_list(const Digest& digest, const Provenance& provenance) {
  std::string kinds;
  for (const auto& [kind, rows] : digest.rows_by_kind)
    kinds += fmt::format("{}{} {}", kinds.empty() ? "" : ", ", with_commas(rows), escaped(kind));
  return fmt::format(
      "<dl><dt>command<dd><code>{}</code><dt>rows<dd>{}<dt>version<dd>pathmill {}"
      "<dt>network<dd><code>{}</code><dt>queries<dd><code>{}</code></dl>",
      escaped(provenance.command), kinds, escaped(provenance.version), escaped(provenance.work.network_hash),
      escaped(provenance.work.queries_hash));
}

}  // namespace

std::string count_tiles(const Digest& digest, const AnswerReader& answers) {
  const std::uint64_t found = digest.count_of(Status::optimal) + digest.count_of(Status::approximate) +
                              digest.count_of(Status::estimated);
  const std::uint64_t none = digest.count_of(Status::none);
  const std::uint64_t undecided = digest.count_of(Status::undecided);
  const std::uint64_t invalid = digest.count_of(Status::invalid);
  return fmt::format(
      "<div class=tiles>{}{}{}{}{}{}</div>\n", tile(with_commas(answers.layout().query_count), "queries"),
      tile(with_commas(found),
           digest.chain_hops.values.seen() >= found && found > 0 ? digest.path_word() + "s found"
           : digest.is_about_contacts()                          ? "answered"
                                                                 : "paths found",
           found > 0 ? "optimal" : ""),
      tile(with_commas(none), "proved: no " + digest.path_word()),
      tile(with_commas(undecided), "undecided", undecided > 0 ? "undecided" : ""),
      tile(with_commas(invalid), "invalid", invalid > 0 ? "invalid" : ""),
      tile(format_seconds(total_of(answers.provenance().stage_seconds)), "run time"));
}

std::string outcome_section(const Digest& digest, Advice advice) {
  if (digest.outcomes.size() == 1 &&
      digest.count_of(Status::optimal) + digest.count_of(Status::estimated) > 0)
    return "";  // the tiles say it all
  const std::string unsettled = example_rows(digest, {Status::undecided, Status::invalid}, advice);
  return section("Outcomes", card("Rows that need attention", unsettled, "full") +
                                 card("By status and reason", outcome_table(digest), "half") +
                                 card("Rows without a " + digest.path_word(),
                                      example_rows(digest, {Status::none}, nullptr), "half"));
}

std::string run_section(const Digest& digest, const Provenance& provenance) {
  return section("The run",
                 card("Time by stage", stage_table(provenance.stage_seconds), "half") +
                     card("Time by kernel", kernel_table(digest, provenance.kernel_seconds), "half") +
                     card("Inputs", provenance_list(digest, provenance), "full"));
}

}  // namespace pathmill::report
