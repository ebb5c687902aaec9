#include "jobs/roads/timed/trip_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cctype>

#include "jobs/roads/view/edge_values.hpp"

namespace pathmill {

std::optional<WaitAt> wait_at_of(const Query& query) {
  std::string word(query.text(Field::wait_at));
  for (char& letter : word) letter = static_cast<char>(std::tolower(static_cast<unsigned char>(letter)));
  if (word.empty() || word == "anywhere") return WaitAt::anywhere;
  if (word == "source") return WaitAt::source;
  if (word == "stops") return WaitAt::stops;
  return std::nullopt;
}

std::span<const double> stops_of(const Network& network) {
  const NamedColumn* const column = network.vertices.columns.find("stop");
  return column != nullptr ? column->numbers : std::span<const double>();
}

std::string fault_of_trip(const Query& query, const DrivableNetwork& roads,
                          const ExpressionChecker& checker) {
  const Network& network = roads.network();
  const std::optional<WaitAt> wait_at = wait_at_of(query);
  if (!wait_at)
    return fmt::format("wait_at cannot be '{}'; give anywhere, source or stops", query.text(Field::wait_at));
  const NamedColumn* const stop = wait_at == WaitAt::stops ? network.vertices.columns.find("stop") : nullptr;
  if (stop != nullptr && stop->is_text())
    return "wait_at 'stops' needs 1 or 0 in the vertices' column 'stop', which holds text";
  if (std::string fault = checker.fault(query); !fault.empty() || !query.fields.has(Field::minimise))
    return fault;
  const std::shared_ptr<const ViewSpec> spec = roads.spec_of(query);
  if (spec->value_of_time < 0 || (spec->toll_factor < 0 && network.cost_profiles.size() > 0)) {
    return fmt::format("minimise '{}': with depart, the factor of {} must be at least 0",
                       query.text(Field::minimise), spec->value_of_time < 0 ? "time" : "cost");
  }
  // Paid time does not belong to an edge, so it cannot make up for a weight below 0.
  return spec->is_reweighted() && spec->value_of_time > 0 ? checker.fault_of_sum(spec->weights, spec->avoid)
                                                          : "";
}

bool has_rules(const Query& query, const ViewSpec& spec) {
  return wait_at_of(query) != WaitAt::anywhere || !limits_of(query).empty() ||
         (spec.value_of_time > 0 &&
          query.fields.number(Field::depart_by) > query.fields.number(Field::depart));
}

}  // namespace pathmill
