#include "reports/html/verdict.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tables/counts.hpp"
#include "reports/html/html.hpp"

namespace pathmill::report {
namespace {

constexpr double far_snap_metres = 1000;
constexpr double many_routeless = 0.1;  // of the rows on roads, where no earlier run tells what is usual
constexpr double many_gone = 0.05;      // of the earlier run's rows
constexpr double large_total_change = 0.05;
constexpr std::size_t rows_named_in_a_concern = 3;

struct Concern {
  std::string headline;
  std::string detail;
  std::string_view tone = "undecided";
};

std::string such_as(std::span<const RowName> names) {
  std::vector<std::string> formatted;
  for (const RowName& name : names.first(std::min(names.size(), rows_named_in_a_concern)))
    formatted.push_back(fmt::format("{} ({})", format_query(name), format_ends(name)));
  return fmt::format("{} {}.", names.size() == 1 ? "It is" : "The first are", fmt::join(formatted, ", "));
}

std::string share_of(std::uint64_t part, std::uint64_t whole) {
  return format_share(static_cast<double>(part), static_cast<double>(whole));
}

void add_lost_routes(const Comparison& comparison, const Digest& digest, std::vector<Concern>& concerns) {
  StatusChange lost;
  for (const auto& [statuses, change] : comparison.status_changes) {
    if (statuses.second != "none" || (statuses.first != "optimal" && statuses.first != "approximate"))
      continue;
    lost.count += change.count;
    lost.first_rows.insert(lost.first_rows.end(), change.first_rows.begin(), change.first_rows.end());
  }
  if (lost.count > 0) {
    concerns.push_back(
        {fmt::format("{} a {} in the earlier run and {} none now ({}).",
                     counted(lost.count, "row had", "rows had"), digest.path_word(),
                     lost.count == 1 ? "has" : "have", share_of(lost.count, comparison.matched_count)),
         such_as(lost.first_rows), "invalid"});
  }
  const std::uint64_t earlier = comparison.gone_count() + comparison.matched_count;
  if (static_cast<double>(comparison.gone_count()) <= many_gone * static_cast<double>(earlier)) return;
  concerns.push_back(
      {fmt::format("{} of the earlier run's {} missing ({}).", with_commas(comparison.gone_count()),
                   counted(earlier, "row is", "rows are"), share_of(comparison.gone_count(), earlier)),
       "Check that the query table is whole."});
}

void add_unsettled_rows(const Digest& digest, Advice advice, std::vector<Concern>& concerns) {
  const std::uint64_t invalid = digest.count_of(Status::invalid);
  const std::uint64_t count = invalid + digest.count_of(Status::undecided);
  if (count == 0) return;
  std::vector<std::string> causes;
  for (const auto& [codes, outcome] : digest.outcomes) {
    if (outcome.status != "invalid" && outcome.status != "undecided") continue;
    causes.push_back(fmt::format("{} {}: {}.", with_commas(digest.tally.by_status_and_reason.at(codes).rows),
                                 outcome.status, escaped(advice(static_cast<Reason>(codes.second)))));
  }
  concerns.push_back({fmt::format("{} of {} {} attention.", with_commas(count),
                                  counted(digest.tally.row_count, "row"), count == 1 ? "needs" : "need"),
                      fmt::format("{}", fmt::join(causes, " ")), invalid > 0 ? "invalid" : "undecided"});
}

void add_cut_short_outbreaks(const Tally& tally, std::vector<Concern>& concerns) {
  if (tally.cut_short_count == 0) return;
  concerns.push_back(
      {fmt::format("{} cut short by the end of the data, so the size is a lower bound.",
                   counted(tally.cut_short_count, "outbreak is", "outbreaks are")),
       fmt::format("Up to {} of the runs were still going on. With --period and --repeat they get more time.",
                   format_share(tally.most_ongoing, 1))});
}

void add_large_changes(const ColumnChanges& changes, std::string_view column,
                       std::vector<Concern>& concerns) {
  const double shift = changes.total_after - changes.total_before;
  const bool has_shifted = std::abs(shift) > large_total_change * changes.total_before;
  if (changes.large_count == 0 && !has_shifted) return;
  const std::string total = changes.total_before == 0
                                ? fmt::format("The total {} rose from 0.", column)
                                : fmt::format("The total {} {} by {}.", column, shift < 0 ? "fell" : "rose",
                                              format_share(std::abs(shift), changes.total_before));
  const std::string rows = fmt::format("The {} of {} changed by over {:.0f}%.", column,
                                       counted(changes.large_count, "row"), 100 * ColumnChanges::large_share);
  const Change& greatest = changes.greatest.items().front().second;
  concerns.push_back({has_shifted ? total : rows,
                      fmt::format("{} The greatest change is {} ({}), from {} to {}.",
                                  !has_shifted              ? total
                                  : changes.large_count > 0 ? rows
                                                            : "",
                                  format_query(greatest.name), format_ends(greatest.name),
                                  format_amount(greatest.before), format_amount(greatest.after))});
}

void add_warnings(const std::vector<std::string>& warnings, std::vector<Concern>& concerns) {
  constexpr std::size_t most_shown = 10;
  if (warnings.empty()) return;
  std::string lines;
  for (const std::string& warning : std::span(warnings).first(std::min(warnings.size(), most_shown)))
    lines += "<br>" + escaped(warning);
  concerns.push_back({fmt::format("The run gave {}:", counted(warnings.size(), "warning")), lines});
}

}  // namespace

void Verdict::add(const AnswerView& view) {
  const std::array snaps{view.rows.find("source_snap"), view.rows.find("target_snap")};
  for (std::size_t row = 0; row < view.rows.size(); ++row) {
    if (view.is_on_contacts(row) || view.status_of(row) == Status::invalid) continue;
    ++road_rows_;
    if (view.status_of(row) == Status::none) ++routeless_rows_;
    double metres = 0;
    for (const std::optional<AnswerCells>& cells : snaps)
      metres = cells ? std::fmax(metres, cells->number(row)) : metres;
    if (metres <= far_snap_metres) continue;
    ++far_snaps_;
    farthest_snaps_.offer(metres, [&] { return RowName(view, row); });
  }
}

std::string Verdict::html(const Digest& digest, const Comparison* comparison, const AnswerReader& answers,
                          Advice advice) const {
  const std::uint64_t none = digest.count_of(Status::none);
  std::vector<Concern> concerns;
  add_cut_short_outbreaks(digest.tally, concerns);
  if (comparison != nullptr) add_lost_routes(*comparison, digest, concerns);
  add_unsettled_rows(digest, advice, concerns);
  if (none == digest.tally.row_count) {
    concerns.push_back({none > 0 ? "Every query is settled, but not one has a " + digest.path_word() + "."
                                 : "The batch has no queries.",
                        ""});
  } else if ((comparison == nullptr || comparison->matched_count == 0) &&
             static_cast<double>(routeless_rows_) > many_routeless * static_cast<double>(road_rows_)) {
    concerns.push_back({fmt::format("{} no route ({}).", counted(routeless_rows_, "row has", "rows have"),
                                    share_of(routeless_rows_, road_rows_)),
                        "With --against, the report tells whether that is new."});
  }
  if (far_snaps_ > 0) {
    const auto& [metres, name] = farthest_snaps_.items().front();
    concerns.push_back({fmt::format("{} an end over 1 km from the road that it was moved to.",
                                    counted(far_snaps_, "row has", "rows have")),
                        fmt::format("The farthest is {}, at {} km. Check the coordinates.",
                                    format_query(name), format_amount(metres / 1000))});
  }
  if (comparison != nullptr) {
    add_large_changes(comparison->times, "time", concerns);
    if (!digest.is_about_contacts()) add_large_changes(comparison->costs, "cost", concerns);
  }
  add_warnings(answers.provenance().warnings, concerns);

  if (concerns.empty()) {
    concerns.push_back({comparison == nullptr
                            ? "Every query is settled, and nothing needs attention."
                            : "Every query is settled, and nothing much changed since the earlier run.",
                        "", "optimal"});
  }
  std::string lines;
  for (const Concern& concern : concerns)
    lines += fmt::format("<p class=\"verdict {}\">{} <span>{}</span></p>\n", concern.tone, concern.headline,
                         concern.detail);
  return lines;
}

}  // namespace pathmill::report
