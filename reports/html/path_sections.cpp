// What the paths look like.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tables/counts.hpp"
#include "reports/html/plots.hpp"
#include "reports/html/route_map.hpp"
#include "reports/html/sections.hpp"

namespace pathmill::report {
namespace {

template <class T>
std::vector<T> by_query(std::vector<T> items) {
  std::stable_sort(items.begin(), items.end(),
                   [](const T& a, const T& b) { return a.name.query < b.name.query; });
  return items;
}

std::string sample_title(std::size_t shown, std::uint64_t all, std::string_view thing) {
  return shown == all ? counted(all, thing)
                      : fmt::format("{} of {}, picked at random", shown, counted(all, thing));
}

std::string outbreak_table(const Digest& digest) {
  const auto& largest = digest.largest_outbreaks.items();
  const bool has_hops = std::any_of(largest.begin(), largest.end(),
                                    [](const auto& item) { return !std::isnan(item.second.most_hops); });
  HtmlTable table({"query", "case", ">people", "", has_hops ? ">most hops" : ">"});
  for (const auto& [size, outbreak] : largest) {
    const RowName& name = outbreak.name;
    const std::string undecided =
        outbreak.undecided == 0 ? "" : fmt::format(" (and {} undecided)", with_commas(outbreak.undecided));
    const std::string person = outbreak.size == 1 && !std::isnan(outbreak.most_hops) ? format_ends(name)
                               : outbreak.is_backward ? "can reach " + short_text(name.target)
                                                      : "reached from " + short_text(name.source);
    table.add_row({format_query(name), person, with_commas(outbreak.size) + undecided,
                   bar(size, digest.outbreak_sizes.most), format_amount(outbreak.most_hops)});
  }
  return table.html();
}

}  // namespace

std::string route_section(const Digest& digest, const NamedNetwork* network, const AnswerLayout& layout) {
  if (digest.route_costs.empty()) return "";
  const ShownUnit unit = ShownUnit::for_durations(digest.route_times.median(), layout.time_frame);
  const ShownUnit cost_unit = ShownUnit::for_costs(digest.route_costs.median(), layout);
  const std::vector<Path>& routes = digest.routes.items();
  const std::string map = network == nullptr ? "" : route_map(routes, *network, cost_unit, unit);
  const std::string cost = card(cost_unit.title("Cost"), histogram(digest.route_costs, cost_unit));
  const std::string time = card(unit.title("Time"), histogram(digest.route_times, unit));
  const std::string hops = card("Hops", histogram(digest.route_hops));
  std::string totals;
  for (const auto& [column, values] : digest.route_totals) {
    if (!values.empty())
      totals += card(column == "objective"   ? "Objective"
                     : column == "toll_paid" ? "Tolls paid"
                                             : "Total " + short_text(column.substr(4)),
                     histogram(values));
  }
  if (!map.empty()) {
    const std::string legend = remark("A route runs from its ring to its dot. Point at one for its query.");
    return section("Routes", card(sample_title(routes.size(), digest.routes.seen(), "route"), map + legend,
                                  "wide tall") +
                                 cost + time + hops + totals);
  }
  const char* need = !layout.has_paths()  ? "the paths, which --no-paths left out"
                     : network == nullptr ? "--network"
                                          : "routes whose vertices have lon and lat";
  return section("Routes", cost + time + hops + totals) + remark(fmt::format("A map needs {}.", need));
}

std::string front_section(const Digest& digest, const TimeFrame& frame) {
  if (digest.front_sizes.empty()) return "";
  std::string cards =
      card("Routes on a front",
           histogram(digest.front_sizes) + remark("Elsewhere a front counts as its cheapest route."));
  for (const Front& front : by_query(digest.fronts.items())) {
    cards += card(fmt::format("{}: {}", format_query(front.name), format_ends(front.name)),
                  front_plot(front, frame) + remark(counted(front.points.size(), "route")));
  }
  return section("Pareto fronts", cards);
}

std::string contact_section(const Digest& digest, const TimeFrame& frame) {
  const bool has_long_chains = digest.long_chains.seen() > 0;
  const Sample<Path>& sample = has_long_chains ? digest.long_chains : digest.direct_chains;
  const std::string time_lines =
      sample.seen() == 0
          ? ""
          : chain_time_lines(by_query(sample.items()), frame) +
                remark(
                    "A dot is a contact, and a number in it counts several. Between dots one person waits.");
  const ShownUnit unit = ShownUnit::for_durations(digest.chain_times.most, frame);
  return section("Outbreaks", card("People reached for each query", histogram(digest.outbreak_sizes)) +
                                  card("The largest", outbreak_table(digest), "wide")) +
         section("Chains", card(sample_title(sample.items().size(), sample.seen(),
                                             has_long_chains ? "indirect chain" : "chain"),
                                time_lines, "full") +
                               card("Contacts in a chain", histogram(digest.chain_hops), "half") +
                               card(unit.title("From first to last contact"),
                                    histogram(digest.chain_times, unit), "half"));
}

}  // namespace pathmill::report
