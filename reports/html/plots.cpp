#include "reports/html/plots.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "reports/html/svg.hpp"

namespace pathmill::report {
namespace {

std::string figures_of(const Distribution& distribution, const std::vector<double>& sorted,
                       const ShownUnit& unit) {
  const auto quantile = [&](double share) {
    return sorted[static_cast<std::size_t>(std::ceil(share * static_cast<double>(sorted.size()))) - 1];
  };
  HtmlTable table({">least", ">median", ">95%", ">most"});
  table.add_row({format_amount(distribution.least / unit.size), format_amount(quantile(0.5)),
                 format_amount(quantile(0.95)), format_amount(distribution.most / unit.size)});
  if (sorted.size() == distribution.values.seen()) return table.html();
  return table.html() + remark("The bars, the median and 95% come from a sample of a million.");
}

std::string format_chain(const Path& chain) {
  constexpr std::size_t most_named = 10;
  std::string people;
  for (std::size_t index = 0; index < chain.vertices.size(); ++index) {
    const bool is_named = index + 1 < most_named || index + 1 == chain.vertices.size();
    if (is_named || index + 1 == most_named)
      people += (index == 0 ? "" : " → ") + (is_named ? short_text(chain.vertices[index]) : "…");
  }
  return people;
}

// Contacts too close to draw apart share a dot, which says how many they are.
std::string chain_line(const Path& chain, const Axis& x, double unit, double y) {
  constexpr double least_gap = 12;
  const auto pixel_of = [&](std::size_t step) {
    return x.at((chain.departures[step] - chain.departures.front()) / unit);
  };
  std::string line = fmt::format(R"(<path class="line" d="M{:.1f} {}H{:.1f}"/>)", x.start, y,
                                 pixel_of(chain.departures.size() - 1));
  for (std::size_t first = 0, end = 0; first < chain.departures.size(); first = end) {
    while (end < chain.departures.size() && pixel_of(end) - pixel_of(first) < least_gap) ++end;
    line += dot(pixel_of(first), y, end - first > 1 ? 7.5 : 4.5);
    if (end - first == 1) continue;
    line += fmt::format(R"(<text class="count" x="{:.1f}" y="{}" text-anchor="middle">{}</text>)",
                        pixel_of(first), y + 3.5, end - first);
  }
  return line;
}

}  // namespace

std::string histogram(const Distribution& distribution, const ShownUnit& unit) {
  if (distribution.empty()) return "";
  std::vector<double> values = distribution.values.items();
  for (double& value : values) value /= unit.size;
  std::sort(values.begin(), values.end());
  const bool is_whole =
      std::all_of(values.begin(), values.end(), [](double v) { return v == std::floor(v); });
  const double spread = std::max({values.back() - values.front(), values.back() * 1e-3, 1e-6});
  const double most_bins = values.size() < 200 ? 16 : 40;
  const double width = std::max(is_whole ? 1.0 : 0.0, round_step(spread / most_bins));
  // A bar for one whole number stands over it.
  const double low = std::floor(values.front() / width) * width - (is_whole && width == 1 ? 0.5 : 0);
  const auto bin_of = [&](double value) {
    return static_cast<std::size_t>(std::max(0.0, value - low) / width);
  };
  std::vector<double> counts(bin_of(values.back()) + 1);
  const double weight = static_cast<double>(distribution.values.seen()) / static_cast<double>(values.size());
  for (const double value : values) counts[bin_of(value)] += weight;

  const Axis x(low, low + width * std::max(5.0, static_cast<double>(counts.size())), plot_left, plot_right);
  const Axis y(0, *std::max_element(counts.begin(), counts.end()), plot_bottom, plot_top);
  std::string bars = plot_frame(x, is_whole ? 1 : 0, y, 1);
  for (std::size_t bin = 0; bin < counts.size(); ++bin) {
    if (counts[bin] == 0) continue;
    const double height = std::max(1.5, plot_bottom - y.at(counts[bin]));  // so that one outlier shows
    bars += rectangle("mark", x.at(low + width * static_cast<double>(bin)) + 0.5, plot_bottom - height,
                      x.at(low + width) - x.start - 1, height);
  }
  return svg(360, plot_bottom + 24, "a histogram", bars) + figures_of(distribution, values, unit);
}

std::string front_plot(const Front& front, const TimeFrame& frame) {
  constexpr std::size_t most_dots = 120;
  const auto [slowest, cheapest] = front.points.front();
  const auto [fastest, dearest] = front.points.back();
  const ShownUnit unit = ShownUnit::for_durations(slowest, frame);
  const double time_margin = (slowest - fastest) / 20;
  const double cost_margin = (dearest - cheapest) / 12;
  const Axis x((fastest - time_margin) / unit.size, (slowest + time_margin) / unit.size, plot_left,
               plot_right);
  const Axis y(cheapest - cost_margin, dearest + cost_margin, plot_bottom, plot_top + 12);
  std::string stairs = fmt::format("M{} {:.1f}", plot_right, y.at(cheapest));
  std::string dots;
  const std::size_t shown = std::min(front.points.size(), most_dots);
  for (std::size_t index = 0; index < shown; ++index) {
    const auto [time, cost] = front.points[index * (front.points.size() - 1) / (shown - 1)];
    stairs += fmt::format("V{:.1f}H{:.1f}", y.at(cost), x.at(time / unit.size));
    dots += dot(x.at(time / unit.size), y.at(cost), shown > 30 ? 1.8 : 3);
  }
  return svg(360, plot_bottom + 40, "cost against time",
             plot_frame(x, 0, y, 0) + fmt::format(R"(<path class="line" d="{}"/>)", stairs) + dots +
                 svg_text(plot_left - 6, 10, "end", "cost") +
                 svg_text((plot_left + plot_right) / 2, plot_bottom + 35, "middle", unit.title("time")));
}

std::string chain_time_lines(const std::vector<Path>& chains, const TimeFrame& frame) {
  constexpr double row_height = 42;
  double longest = 0;
  for (const Path& chain : chains) longest = std::max(longest, chain.time);
  const ShownUnit unit = ShownUnit::for_durations(longest, frame);
  const Axis x(0, longest > 0 ? longest / unit.size : 1, 240, 1070);
  const double bottom = row_height * static_cast<double>(chains.size()) + 8;
  std::string body =
      svg_text((x.start + x.end) / 2, bottom + 34, "middle", unit.title("time since the first contact"));
  for (const auto& [pixel, label] : x.ticks(10))
    body += grid_line(pixel, 0, 'V', bottom) + svg_text(pixel, bottom + 15, "middle", label);
  double y = 32;
  for (const Path& chain : chains) {
    body += svg_text(x.start - 18, y - 12, "end", format_query(chain.name));
    body += svg_text(x.start - 18, y + 4, "end", "starts at " + escaped(chain.start));
    body += fmt::format(R"(<text class="strong" x="{}" y="{}">{}</text>)", x.start - 5, y - 12,
                        format_chain(chain));
    body += chain_line(chain, x, unit.size, y);
    y += row_height;
  }
  return "<div class=\"scroll broad\">" + svg(1100, bottom + 40, "chains of contacts on a time line", body) +
         "</div>";
}

}  // namespace pathmill::report
