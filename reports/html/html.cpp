#include "reports/html/html.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/files/encoding.hpp"
#include "io/tables/counts.hpp"
#include "reports/html/style.hpp"

namespace pathmill::report {

std::string escaped(std::string_view text) {
  std::string html;
  for (const char letter : as_utf8(text)) {
    if (std::string_view("&<>\"'").find(letter) != std::string_view::npos) {
      html += fmt::format("&#{};", static_cast<int>(letter));
    } else {
      html += static_cast<unsigned char>(letter) < 0x20 && letter != '\n' ? ' ' : letter;
    }
  }
  return html;
}

std::string short_text(std::string_view text) {
  std::size_t end = 60;
  if (text.size() <= end) return escaped(text);
  while (end > 0 && (text[end] & 0xC0) == 0x80) --end;
  return escaped(text.substr(0, end)) + "…";
}

std::string format_amount(double value) {
  if (std::isnan(value)) return "";
  if (value < 0) return "−" + format_amount(-value);
  if (value < 999.5 || value >= 1e15) return fmt::format("{:.{}g}", value, value < 10 ? 3 : 4);
  return with_commas(static_cast<std::uint64_t>(std::llround(value)));
}

// Never rounds a few rows to none, or most rows to all.
std::string format_share(double part, double whole) {
  const double percent = whole > 0 ? 100 * part / whole : 0;
  if (percent > 0 && percent < 0.1) return "&lt;0.1%";
  if (percent > 99.9 && percent < 100) return "&gt;99.9%";
  return percent < 999.5 ? fmt::format("{:.3g}%", std::round(percent * 10) / 10)
                         : format_amount(percent) + "%";
}

std::string format_query(const RowName& name) {
  return (name.id.empty() ? fmt::format("query {}", name.query) : short_text(name.id)) +
         (name.kept.empty() ? "" : " · <bdi>" + short_text(name.kept) + "</bdi>");
}

std::string format_ends(const RowName& name) {
  const auto end = [](const std::string& id) {
    return id.empty() ? "?" : "<bdi>" + short_text(id) + "</bdi>";
  };
  return end(name.source) + " → " + end(name.target);
}

ShownUnit ShownUnit::for_durations(double typical, const TimeFrame& frame) {
  const double unit_seconds = parse_seconds(frame.unit).value_or(0);
  if (unit_seconds <= 0) return {};
  const double seconds = typical * unit_seconds;
  if (seconds >= 3 * 86400) return {86400 / unit_seconds, "days"};
  if (seconds >= 4 * 3600) return {3600 / unit_seconds, "h"};
  return seconds >= 300 ? ShownUnit{60 / unit_seconds, "min"} : ShownUnit{1 / unit_seconds, "s"};
}

ShownUnit ShownUnit::for_costs(double typical, const AnswerLayout& layout) {
  if (layout.cost_unit == "time") return for_durations(typical, layout.time_frame);
  if (layout.cost_unit == "m" && typical >= 1000) return {1000, "km"};
  return {1, escaped(layout.cost_unit)};
}

std::string ShownUnit::format(double value) const {
  return format_amount(value / size) + (name.empty() ? "" : "&nbsp;" + name);
}

std::string ShownUnit::title(std::string_view quantity) const {
  return name.empty() ? std::string(quantity) : fmt::format("{} ({})", quantity, name);
}

void HtmlTable::add_row(const std::vector<std::string>& cells) {
  rows_ += "<tr>";
  for (std::size_t index = 0; index < cells.size(); ++index)
    rows_ += fmt::format("<td{}>{}</td>", headings_[index].starts_with('>') ? " class=n" : "", cells[index]);
  rows_ += "</tr>\n";
}

std::string HtmlTable::html() const {
  if (rows_.empty()) return "";
  std::string head;
  for (const std::string& heading : headings_)
    head += heading.starts_with('>') ? "<th class=n" + heading + "</th>" : "<th>" + heading + "</th>";
  return fmt::format("<div class=scroll><table><tr>{}</tr>\n{}</table></div>", head, rows_);
}

std::string bar(double part, double whole, std::string_view style) {
  return fmt::format(R"(<div class="bar {}"><i style="width:{:.1f}%"></i></div>)", style,
                     whole > 0 ? 100 * part / whole : 0);
}

std::string tile(std::string_view value, std::string_view label, std::string_view style) {
  return fmt::format(R"(<div class="tile {}"><b>{}</b> {}</div>)", style, value, label);
}

std::string badge(std::string_view status) {
  return fmt::format(R"(<span class="badge {0}">{0}</span>)", escaped(status));
}

std::string remark(std::string_view text) { return fmt::format("<p class=remark>{}</p>", text); }

std::string card(std::string_view title, std::string_view body, std::string_view style) {
  return body.empty() ? ""
                      : fmt::format("<div class=\"card {}\"><h3>{}</h3>\n{}</div>\n", style, title, body);
}

std::string section(std::string_view title, std::string_view cards) {
  return cards.empty()
             ? ""
             : fmt::format("<section><h2>{}</h2><div class=cards>\n{}</div></section>\n", title, cards);
}

// The policy lets the browser run nothing and fetch nothing, whatever the page should come to hold.
std::string page_start(std::string_view title, std::string_view subtitle, std::string_view more_style) {
  return fmt::format(R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; img-src data:">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{0} · pathmill report</title>
<style>{1}{2}</style></head><body>
<h1>{0}</h1>{3}
)",
                     title, style_sheet, more_style, remark(subtitle));
}

}  // namespace pathmill::report
