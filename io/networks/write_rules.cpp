#include "io/networks/write_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <vector>

#include "io/files/hdf5/attributes.hpp"
#include "io/networks/write_columns.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/words.hpp"
#include "kernels/model/turn_rules.hpp"
#include "kernels/model/vocabulary.hpp"

namespace pathmill {

void write_road_rules(const h5::Object& file, const NamedNetwork& named, const RoadRules& rules) {
  if (rules.vehicle) h5::set_text(file, "vehicle", std::string(name_of(*rules.vehicle)));
  struct ClosureStep {
    std::size_t sequence;
    Heading heading;
    RuleId rule;
  };
  std::vector<ClosureStep> steps;
  steps.reserve(rules.closures.size());
  for (const auto& [row, rule] : rules.closures) steps.push_back({steps.size(), forward_on(row), rule});
  for (std::size_t number = 0; number < rules.of_sequences.size(); ++number) {
    for (const Heading heading : named.network.turns->conditional_sequences[number])
      steps.push_back({rules.closures.size() + number, heading, rules.of_sequences[number]});
  }
  if (steps.empty()) return;
  const h5::Object group = file.create_group("closures");
  const h5::Handle whole = h5::type_of<std::uint64_t>();
  write_computed<std::uint64_t>(group, "sequence", whole, steps.size(),
                                [&](std::size_t row) { return steps[row].sequence; });
  write_computed<std::uint64_t>(group, "row", whole, steps.size(),
                                [&](std::size_t row) { return index_of(row_of(steps[row].heading)); });
  write_ids(group, "vertex", named.vertex_ids.column(), steps.size(), [&](std::size_t row) {
    return index_of(head_of(named.network.edges.value(), steps[row].heading));
  });
  write_computed<const char*>(group, "rule", h5::variable_text_type(), steps.size(),
                              [&](std::size_t row) { return rules.rules[steps[row].rule].text().c_str(); });
}

std::string describe_road_rules(const RoadRules& rules) {
  std::vector<std::string> parts;
  if (rules.vehicle) {
    const VehicleSize size = rules.default_size();
    parts.push_back(fmt::format("vehicle: a {} of {} by {} by {} m and {} t, unless a query gives its size",
                                name_of(*rules.vehicle), size[Dimension::length], size[Dimension::width],
                                size[Dimension::height], size[Dimension::weight]));
  }
  if (!rules.rules.empty()) {
    parts.push_back(fmt::format("closures by time or size: {} of edges, {} of turns",
                                with_commas(rules.closures.size()), with_commas(rules.of_sequences.size())));
  }
  return listed(parts, "; ");
}

void add_to_hash(Hasher& hasher, const RoadRules& rules) {
  if (rules.vehicle) {
    hasher.add(name_of(*rules.vehicle));
    for (const IdVector<RowId, double>& limits : rules.limits) hasher.add(limits);
  }
  // The rules' numbers depend on the order in which they were read.
  std::vector<std::pair<RowId, std::string_view>> closures;
  closures.reserve(rules.closures.size());
  for (const auto& [row, rule] : rules.closures) closures.emplace_back(row, rules.rules[rule].text());
  std::sort(closures.begin(), closures.end());
  for (const auto& [row, text] : closures) {
    hasher.add(index_of(row));
    hasher.add(text);
  }
  for (const RuleId rule : rules.of_sequences) hasher.add(std::string_view(rules.rules[rule].text()));
}

}  // namespace pathmill
