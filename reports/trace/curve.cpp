#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

#include "io/tables/counts.hpp"
#include "reports/html/html.hpp"
#include "reports/trace/parts.hpp"

namespace pathmill::report {
namespace {

constexpr std::array explanation_styles{"toned linked", "toned open", "toned unexplained", "toned absent"};
constexpr std::array explanation_words{"another case is a possible source", "undecided",
                                       "no case is a possible source", "not in the contact data"};
using CasesOfStep = std::array<std::size_t, explanation_styles.size()>;

std::size_t total_of_step(const CasesOfStep& cases) {
  return std::accumulate(cases.begin(), cases.end(), std::size_t{0});
}

// While they are few, each case is a box of its own.
std::string stack_of_cases(const CasesOfStep& cases, double left, double width, const Axis& y) {
  std::string boxes;
  double below = 0;
  for (std::size_t sort = 0; sort < cases.size(); ++sort) {
    const std::size_t in_a_box = y.high <= 20 ? 1 : cases[sort];
    for (std::size_t drawn = 0; drawn < cases[sort]; drawn += in_a_box) {
      const double above = below + static_cast<double>(in_a_box);
      boxes += rectangle(explanation_styles[sort], left + 0.5, y.at(above), width - 1,
                         std::max(1.0, y.at(below) - y.at(above) - (y.high <= 20 ? 1 : 0)));
      below = above;
    }
  }
  return boxes;
}

}  // namespace

std::string epidemic_curve(const Casebook& book) {
  const Calendar& calendar = book.calendar;
  std::vector<std::pair<double, Explanation>> onsets;
  for (const CaseFile& file : book.files) {
    if (std::isfinite(file.listed->onset.value))
      onsets.emplace_back(calendar.position(file.listed->onset),
                          book.findings.has_links ? file.explanation() : Explanation::linked);
  }
  if (onsets.empty()) return remark("The line list gives no onset, so there is no curve.");
  const auto [first, last] = std::minmax_element(onsets.begin(), onsets.end());
  const double span = last->first - first->first;
  const bool are_whole = std::all_of(
      onsets.begin(), onsets.end(), [](const auto& onset) { return onset.first == std::floor(onset.first); });
  const double width =
      calendar.step(std::max(span / 90, calendar.has_dates() || are_whole || span == 0 ? 1 : 0.0));
  const auto steps_between = [&](double from, double to) {
    return static_cast<std::size_t>((to - from) / width + 1e-9);
  };
  const std::size_t used = steps_between(calendar.step_start(first->first, width), last->first) + 1;
  const std::size_t margin = used < 20 ? (22 - used) / 2 : 1;
  const double low = calendar.step_start(first->first, width) - static_cast<double>(margin) * width;
  std::vector<CasesOfStep> steps(used + 2 * margin);
  std::size_t most = 3;
  for (const auto& [position, explanation] : onsets) {
    CasesOfStep& cases = steps[steps_between(low, position)];
    ++cases[index_of(explanation)];
    most = std::max(most, total_of_step(cases));
  }

  constexpr double bottom = 160;
  const Axis x(low, low + width * static_cast<double>(steps.size()), 50, 950);
  const Axis y(0, static_cast<double>(most), bottom, 14);
  const double bar_width = x.at(low + width) - x.start;
  std::string body;
  for (const auto& [pixel, label] : y.ticks(4, 1))
    body += grid_line(x.start, pixel, 'H', x.end) + svg_text(x.start - 6, pixel + 4, "end", label);
  // The label of a single day stands under the middle of its bar.
  const double shift = width == 1 ? bar_width / 2 : 0;
  body += "<g class=\"ticks\">";
  for (const auto& [pixel, label] : calendar.ticks(x, 12)) {
    if (pixel + shift <= x.end)
      body += grid_line(pixel + shift, bottom, 'V', bottom + 4) +
              svg_text(pixel + shift, bottom + 21, "middle", label);
  }
  body += "</g>";
  for (std::size_t step = 0; step < steps.size(); ++step)
    body += stack_of_cases(steps[step], x.start + bar_width * static_cast<double>(step), bar_width, y);

  std::string legend;
  for (std::size_t sort = 0; book.findings.has_links && sort < explanation_styles.size(); ++sort) {
    if (std::any_of(steps.begin(), steps.end(), [&](const CasesOfStep& cases) { return cases[sort] > 0; }))
      legend += legend_entry(rectangle(explanation_styles[sort], 12, 1, 12, 12), explanation_words[sort]);
  }
  const std::size_t missing = book.files.size() - onsets.size();
  return fmt::format(
      "<div class=\"scroll curve\">{}</div><div class=legend>{}</div>{}",
      svg(1000, bottom + 28, "cases by their onset", body), legend,
      remark(fmt::format(
          "Cases by onset, in steps of {}.{}", calendar.format_step(width),
          missing == 0 ? "" : fmt::format(" It leaves out {} without an onset.", counted(missing, "case")))));
}

}  // namespace pathmill::report
