// What changed since an earlier run.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tables/counts.hpp"
#include "reports/html/sections.hpp"

namespace pathmill::report {
namespace {

std::string format_change(double before, double after) {
  if (before == after) return "unchanged";
  if (before == 0) return "<span class=rise>from 0</span>";
  return fmt::format("<span class={}{}</span>", after > before ? "rise>+" : "fall>−",
                     format_share(std::abs(after - before), before));
}

std::string greatest_changes(const ColumnChanges& changes, const ShownUnit& unit) {
  HtmlTable table({"query", "ends", ">before", ">now", ">change"});
  for (const auto& [score, change] : changes.greatest.items()) {
    table.add_row({format_query(change.name), format_ends(change.name),
                   format_amount(change.before / unit.size), format_amount(change.after / unit.size),
                   format_change(change.before, change.after)});
  }
  if (changes.greatest.items().empty()) return "";
  return table.html() +
         remark(fmt::format("{} rose and {} fell. The total of the rows with a value in both runs: {}.",
                            with_commas(changes.rises), with_commas(changes.falls),
                            format_change(changes.total_before, changes.total_after)));
}

std::string status_change_table(const Comparison& comparison) {
  HtmlTable table({"before", "now", ">rows", "the first of them"});
  for (const auto& [statuses, change] : comparison.status_changes) {
    std::string rows;
    for (const RowName& name : change.first_rows)
      rows += fmt::format("<li>{}: <span>{}</span></li>", format_query(name), format_ends(name));
    table.add_row({badge(statuses.first), badge(statuses.second), with_commas(change.count),
                   "<ul class=rows>" + rows + "</ul>"});
  }
  return table.html();
}

}  // namespace

std::string change_section(const Comparison& comparison, const Digest& digest, const AnswerLayout& layout) {
  const ShownUnit unit = ShownUnit::for_durations(
      std::max(digest.route_times.median(), digest.chain_times.most), layout.time_frame);
  const ShownUnit cost_unit =
      digest.chain_hops.empty() ? ShownUnit::for_costs(digest.route_costs.median(), layout) : ShownUnit{};
  const std::string counts = fmt::format(
      "<p class=full><b>{} changed</b> and {} did not; {} new, {} gone. Rows are matched by {}.</p>\n",
      counted(comparison.matched_count - comparison.unchanged_count, "row"),
      with_commas(comparison.unchanged_count), with_commas(comparison.new_count),
      with_commas(comparison.gone_count()), comparison.is_by_id ? "id" : "source and target");
  return section(
      "Since " + escaped(comparison.earlier_name),
      counts + card("Another status", status_change_table(comparison), "full") +
          card(digest.is_about_contacts() ? "Greatest changes in a chain's contacts"
                                          : cost_unit.title("Greatest changes of cost"),
               greatest_changes(comparison.costs, cost_unit), "half") +
          card(unit.title("Greatest changes of time"), greatest_changes(comparison.times, unit), "half") +
          card("Greatest changes of size", greatest_changes(comparison.sizes, {}), "half"));
}

}  // namespace pathmill::report
