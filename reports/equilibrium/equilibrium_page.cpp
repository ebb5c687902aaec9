#include "reports/equilibrium/equilibrium_page.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <utility>

#include "io/tables/counts.hpp"
#include "reports/html/html.hpp"
#include "reports/html/map_canvas.hpp"
#include "reports/html/svg.hpp"

namespace pathmill::report {
namespace {

constexpr std::size_t edges_in_a_table = 15;
constexpr std::size_t edges_on_a_map = 20'000;
constexpr std::string_view load_style =
    ".flow { fill: none; stroke-linecap: round; stroke: var(--tone) } .key { color: var(--tone); "
    "margin-right: 1em }"
    ".light { --tone: var(--good) } .busy { --tone: #e0a100 } .over { --tone: var(--bad) } .other { --tone: "
    "var(--accent) }";

// The edges with the greatest values above 0, the greatest first.
std::vector<RowId> greatest_edges(const EdgeTable& edges, std::size_t most, const auto& value_of) {
  std::vector<std::pair<double, RowId>> ranked;
  for (const RowId row : edges.source.ids()) {
    if (const double value = value_of(row); value > 0) ranked.emplace_back(-value, row);
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<RowId> rows(std::min(most, ranked.size()));
  for (std::size_t at = 0; at < rows.size(); ++at) rows[at] = ranked[at].second;
  return rows;
}

class EquilibriumPage {
 public:
  explicit EquilibriumPage(const EquilibriumFindings& findings)
      : findings_(findings), edges_(findings.named.network.edges.value()), loaded_(findings.loaded) {}

  std::string html() const {
    std::string warnings;
    for (const std::string& warning : findings_.warnings)
      warnings += remark("<b>Warning:</b> " + escaped(warning));
    return page_start("Traffic equilibrium", "<code>" + escaped(findings_.command) + "</code>", load_style) +
           warnings + tiles() +
           section("The load", card("Flow and load", load_map(), "half") +
                                   card("The worst bottlenecks", bottlenecks(), "half")) +
           (findings_.earlier != nullptr ? change(*findings_.earlier) : "") +
           section("Convergence", card("The relative gap after each iteration", convergence())) +
           "</body></html>\n";
  }

 private:
  double delay_on(RowId row) const {
    const std::size_t ways = edges_.directed ? 1 : 2;
    double delay = 0;
    for (const LoadedWay& way : std::span(loaded_.ways).subspan(ways * index_of(row), ways))
      delay += way.flow > 0 ? way.flow * (way.time - edges_.time[row].value) : 0;
    return delay;
  }

  std::string name_of_edge(RowId row) const {
    const NamedNetwork& named = findings_.named;
    const std::string ends = short_text(named.vertex_ids.text(edges_.source[row])) +
                             (edges_.directed ? " → " : " – ") +
                             short_text(named.vertex_ids.text(edges_.target[row]));
    return named.edge_ids.empty()
               ? ends
               : fmt::format("{} <small>{}</small>", short_text(named.edge_ids.text(index_of(row))), ends);
  }

  std::string tiles() const {
    double time = 0;
    double delay = 0;
    std::size_t overloaded_count = 0;
    for (const LoadedWay& way : loaded_.ways) time += way.flow > 0 ? way.flow * way.time : 0;
    for (const RowId row : edges_.source.ids()) {
      delay += delay_on(row);
      overloaded_count += loaded_.busier_way(edges_, row).load > 1 ? 1U : 0U;
    }
    const std::span<const double> gaps = findings_.gaps;
    const bool has_converged = !gaps.empty() && gaps.back() <= findings_.target_gap;
    const std::string& unit = findings_.named.time_frame.unit;
    return "<div class=\"tiles\">" +
           tile(gaps.empty() ? "unknown" : fmt::format("{:.1e}", gaps.back()),
                "gap, after " + counted(gaps.size(), "iteration"), has_converged ? "optimal" : "undecided") +
           tile(format_amount(findings_.trip_count), "trips between zones") +
           tile(format_amount(time), "flow × time" + (unit.empty() ? "" : " (" + escaped(unit) + ")")) +
           tile(format_share(delay, time), "of that is delay") +
           tile(with_commas(overloaded_count), "edges above capacity") + "</div>";
  }

  // Each edge is as wide as its amount, and of the colour of its style.
  std::string edge_map(std::string_view description, const auto& amount_of, const auto& style_of) const {
    const VertexTable& vertices = findings_.named.network.vertices;
    if (vertices.lon.empty())
      return remark("A map needs the vertices' coordinates; give them with <code>--vertices</code>.");
    const std::vector<RowId> rows = greatest_edges(edges_, edges_on_a_map, amount_of);
    if (rows.empty()) return {};
    const LineDrawer drawer(findings_.named);
    const auto course_of = [&](RowId row) {
      return drawer.course(edges_.source[row], row, edges_.target[row]);
    };
    std::vector<MapLine> shown;
    for (const RowId row : greatest_edges(edges_, edges_on_a_map, [&](RowId each) {
           return loaded_.flow(edges_, each) + amount_of(each);
         }))
      shown.push_back(course_of(row));
    const Projection project(shown);
    constexpr double widest = 7;
    std::map<std::pair<double, std::string_view>, std::string> strokes;
    for (const RowId row : rows) {
      const double width = std::ceil(2 * widest * amount_of(row) / amount_of(rows.front())) / 2;
      char move = 'M';
      for (const MapPoint point : course_of(row)) {
        if (const Pixel at = project(point); !std::isnan(at.x + at.y))
          strokes[{width, style_of(row)}] +=
              fmt::format("{}{:.1f} {:.1f}", std::exchange(move, 'L'), at.x, at.y);
      }
    }
    std::string body = backdrop(edges_, drawer, project);
    for (const auto& [look, moves] : strokes)
      body +=
          fmt::format(R"(<path class="flow {}" stroke-width="{}" d="{}"/>)", look.second, look.first, moves);
    return map_svg(description, body) +
           remark(fmt::format("The widest line is {}.", format_amount(amount_of(rows.front()))));
  }

  std::string load_map() const {
    const auto style_of = [&](RowId row) -> std::string_view {
      const double load = loaded_.busier_way(edges_, row).load;
      return load > 1 ? "over" : load > 0.8 ? "busy" : "light";
    };
    std::string map = edge_map(
        "a map of the load", [&](RowId row) { return loaded_.flow(edges_, row); }, style_of);
    if (!map.starts_with("<svg")) return map;
    return map +
           remark(
               R"(<b class="key light">load up to 0.8</b><b class="key busy">up to 1</b><b class="key over">above capacity</b>)");
  }

  std::string bottlenecks() const {
    HtmlTable table({"edge", ">flow", ">load", ">free time", ">time", ">flow × delay"});
    for (const RowId row :
         greatest_edges(edges_, edges_in_a_table, [&](RowId each) { return delay_on(each); })) {
      const LoadedWay& way = loaded_.busier_way(edges_, row);
      table.add_row({name_of_edge(row), format_amount(loaded_.flow(edges_, row)),
                     fmt::format("{:.2f}", way.load), format_amount(edges_.time[row].value),
                     format_amount(way.time), format_amount(delay_on(row))});
    }
    const std::string html = table.html();
    return html.empty() ? remark("No edge delays anybody.") : html;
  }

  std::string change(const EarlierFlows& earlier) const {
    const auto before = [&](RowId row) {
      return std::isnan(earlier.of_edge[row]) ? 0 : earlier.of_edge[row];
    };
    const auto change_on = [&](RowId row) { return loaded_.flow(edges_, row) - before(row); };
    // A table keeps 13 digits of a flow.
    const auto size_of = [&](RowId row) {
      return std::abs(change_on(row)) > 1e-9 * before(row) ? std::abs(change_on(row)) : 0;
    };
    HtmlTable table({"edge", ">before", ">now", ">change"});
    for (const RowId row : greatest_edges(edges_, edges_in_a_table, size_of)) {
      table.add_row({name_of_edge(row), std::isnan(earlier.of_edge[row]) ? "new" : format_amount(before(row)),
                     format_amount(loaded_.flow(edges_, row)),
                     (change_on(row) > 0 ? "+" : "−") + format_amount(size_of(row))});
    }
    std::string listed = table.html().empty() ? remark("No flow has changed.") : table.html();
    if (earlier.removed_count > 0)
      listed +=
          remark(counted(earlier.removed_count, "edge of that run is", "edges of that run are") + " gone.");
    std::string map = edge_map("a map of the change", size_of, [&](RowId row) -> std::string_view {
      return change_on(row) > 0 ? "over" : "other";
    });
    if (map.starts_with("<svg"))
      map += remark(R"(<b class="key over">more flow</b><b class="key other">less flow</b>)");
    return section("Against " + short_text(earlier.label), card("Where the flow changed", map, "half") +
                                                               card("The greatest changes", listed, "half"));
  }

  std::string convergence() const {
    const std::span<const double> gaps = findings_.gaps;
    if (gaps.empty()) return {};
    const auto exponent_of = [](double gap) { return std::log10(std::max(gap, 1e-16)); };
    const auto [least, most] = std::minmax_element(gaps.begin(), gaps.end());
    const double low = std::floor(exponent_of(*least));
    const Axis x(1, static_cast<double>(std::max<std::size_t>(gaps.size(), 2)), plot_left, plot_right);
    const Axis y(low, std::max(std::ceil(exponent_of(*most)), low + 1), plot_bottom, plot_top);
    std::string body;
    for (double exponent = y.high; exponent >= y.low;
         exponent -= std::ceil((y.high - y.low) / 5))  // NOLINT(cert-flp30-c): whole numbers
      body += grid_line(plot_left, y.at(exponent), 'H', plot_right) +
              svg_text(plot_left - 6, y.at(exponent) + 4, "end", fmt::format("1e{:.0f}", exponent + 0.0));
    for (const auto& [pixel, label] : x.ticks(6, 1))
      body += svg_text(pixel, plot_bottom + 16, "middle", label);
    std::string moves;
    for (std::size_t at = 0; at < gaps.size(); ++at)
      moves += fmt::format("{}{:.1f} {:.1f}", at == 0 ? 'M' : 'L', x.at(static_cast<double>(at + 1)),
                           y.at(exponent_of(gaps[at])));
    body += fmt::format(R"(<path class="line" d="{}"/>)", moves) +
            dot(x.at(static_cast<double>(gaps.size())), y.at(exponent_of(gaps.back())), 3);
    return svg(360, plot_bottom + 24, "the gap after each iteration", body) +
           remark(fmt::format("A gap of {:g} was asked.", findings_.target_gap));
  }

  const EquilibriumFindings& findings_;
  const EdgeTable& edges_;
  const LoadedEdges& loaded_;
};

}  // namespace

std::string equilibrium_page(const EquilibriumFindings& findings) { return EquilibriumPage(findings).html(); }

}  // namespace pathmill::report
