#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "io/networks/named_network.hpp"
#include "io/networks/write_rules.hpp"
#include "io/networks/write_turns.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/words.hpp"
#include "kernels/base/strong_components.hpp"
#include "kernels/model/query.hpp"

namespace pathmill {
namespace {

struct RowShape {
  std::size_t loops = 0;
  std::size_t pairs = 0;  // distinct pairs of ends
  std::size_t largest_part = 0;
};

template <class Rows, class IsOpen>
RowShape shape_of(const Rows& rows, std::size_t vertex_count, IsOpen is_open) {
  RowShape shape;
  const auto for_each_arc = [&](auto visit) {
    for (const RowId row : rows.source.ids()) {
      if (!is_open(row)) continue;
      visit(index_of(rows.source[row]), index_of(rows.target[row]));
      if (!rows.directed && rows.source[row] != rows.target[row])
        visit(index_of(rows.target[row]), index_of(rows.source[row]));
    }
  };
  std::vector<std::uint32_t> first(vertex_count + 2);
  for_each_arc([&](std::size_t tail, std::size_t head) {
    ++first[tail + 2];
    if (tail == head) ++shape.loops;
  });
  std::partial_sum(first.begin(), first.end(), first.begin());
  std::vector<std::uint32_t> heads(first.back());
  for_each_arc([&](std::size_t tail, std::size_t head) {
    heads[first[tail + 1]++] = static_cast<std::uint32_t>(head);
  });
  first.pop_back();
  std::vector<std::uint32_t> last_tail(vertex_count, ~0U);
  for (std::uint32_t tail = 0; tail < vertex_count; ++tail) {
    for (std::uint32_t arc = first[tail]; arc < first[tail + 1]; ++arc) {
      if (std::exchange(last_tail[heads[arc]], tail) != tail && (rows.directed || tail <= heads[arc]))
        ++shape.pairs;
    }
  }
  shape.largest_part = largest_strong_component(first, heads);
  return shape;
}

std::string describe_part(const RowShape& shape, bool is_directed, std::size_t vertex_count) {
  const double share = 100.0 * static_cast<double>(shape.largest_part) /
                       static_cast<double>(std::max<std::size_t>(1, vertex_count));
  return fmt::format("largest {}connected part: {} vertices ({:.1f}%)", is_directed ? "strongly " : "",
                     with_commas(shape.largest_part), share);
}

template <class Weight>
std::string describe_weights(std::string_view name, const std::vector<Weight>& weights) {
  Weight least = Weight::infinite();
  Weight most;
  for (const Weight weight : weights) {
    least = std::min(least, weight);
    if (weight.is_finite()) most = std::max(most, weight);
  }
  const auto zeros = static_cast<std::size_t>(std::count(weights.begin(), weights.end(), Weight{}));
  return fmt::format("{}: {:.10g} to {:.10g}{}", name, least.value, most.value,
                     zeros == 0 ? "" : fmt::format(", 0 on {} edges", with_commas(zeros)));
}

void describe_columns(std::string_view owner, const Columns& columns, std::vector<std::string>& lines) {
  std::vector<std::string> names;
  for (const Columns::Shared& column : columns) {
    if (owner == "edge" || column->name != "id")
      names.push_back(column->name + (column->is_text() ? " (text)" : ""));
  }
  if (!names.empty()) lines.push_back(fmt::format("further {} columns: {}", owner, listed(names)));
}

void describe_edges(const NamedNetwork& named, const EdgeTable& edges, std::vector<std::string>& lines) {
  const Network& network = named.network;
  std::size_t open = 0;
  for (const RowId row : edges.source.ids()) open += edges.is_open(row) ? 1U : 0U;
  const RowShape shape = shape_of(edges, network.vertex_count, [&](RowId row) { return edges.is_open(row); });
  lines.push_back(fmt::format("edges: {}, {}; {} closed, {} loops, {} parallel", with_commas(edges.size()),
                              edges.directed ? "directed" : "undirected", with_commas(edges.size() - open),
                              with_commas(shape.loops), with_commas(open - shape.pairs)));
  if (open > 0)
    lines.insert(lines.end(), {describe_weights("cost", edges.cost), describe_weights("time", edges.time)});
  lines.push_back(describe_part(shape, edges.directed, network.vertex_count));
  describe_columns("edge", edges.columns, lines);
  for (const ProfileTable* profiles : {&network.cost_profiles, &network.time_profiles}) {
    if (profiles->size() == 0) continue;
    lines.push_back(fmt::format("{} profiles: {}, with {} points{}",
                                profiles == &network.cost_profiles ? "cost" : "time",
                                with_commas(profiles->size()), with_commas(profiles->points.size()),
                                network.period ? fmt::format(", period {}", network.period->value) : ""));
  }
}

void describe_contacts(const NamedNetwork& named, const ContactTable& contacts,
                       std::vector<std::string>& lines) {
  const RowShape shape = shape_of(contacts, named.network.vertex_count, [](RowId /*any*/) { return true; });
  lines.push_back(fmt::format("contacts: {}, {}; {} loops, {} distinct pairs", with_commas(contacts.size()),
                              contacts.directed ? "directed" : "undirected", with_commas(shape.loops),
                              with_commas(shape.pairs)));
  if (contacts.size() == 0) return;
  const auto& ends = contacts.end.empty() ? contacts.time : contacts.end;
  const auto first = std::min_element(contacts.time.begin(), contacts.time.end());
  const auto last = std::max_element(ends.begin(), ends.end());
  if (!contacts.end.empty())
    lines.push_back(
        fmt::format("the contacts last, {} their ends", contacts.open_end ? "up to" : "including"));
  lines.push_back(fmt::format("time span: {} to {}",
                              format_instant(*first, named.contact_time_form, named.time_frame),
                              format_instant(*last, named.contact_time_form, named.time_frame)));
  lines.push_back(describe_part(shape, contacts.directed, named.network.vertex_count));
  describe_columns("contact", contacts.columns, lines);
}

}  // namespace

std::vector<std::string> describe_network(const NamedNetwork& named) {
  const Network& network = named.network;
  const VertexTable& vertices = network.vertices;
  std::string line = fmt::format("vertices: {}, with {} ids", with_commas(network.vertex_count),
                                 named.vertex_ids.column().is_text() ? "text" : "integer");
  if (!vertices.lon.empty()) line += " and coordinates";
  const auto blocked =
      static_cast<std::size_t>(std::count(vertices.through.begin(), vertices.through.end(), 0));
  if (blocked > 0) line += fmt::format("; {} may not be passed through", with_commas(blocked));
  std::vector<std::string> lines{line};
  std::vector<std::string> limits;
  for_each_time_limit(vertices, [&](const char* name, const auto& column) {
    if (!column.empty()) limits.emplace_back(name);
  });
  if (!vertices.immune.empty()) limits.emplace_back("immune");
  if (!limits.empty()) lines.push_back("people's own limits: " + listed(limits));
  describe_columns("vertex", vertices.columns, lines);
  if (network.edges) describe_edges(named, *network.edges, lines);
  if (network.turns) lines.push_back(describe_turn_rules(*network.turns));
  if (network.rules && (network.rules->vehicle || !network.rules->rules.empty()))
    lines.push_back(describe_road_rules(*network.rules));
  if (network.contacts) describe_contacts(named, *network.contacts, lines);
  const TimeFrame& frame = named.time_frame;
  lines.push_back("time unit: " + (frame.unit.empty() ? "unknown" : frame.unit) +
                  (frame.zone.empty() ? "" : ", zone " + frame.zone));
  return lines;
}

}  // namespace pathmill
