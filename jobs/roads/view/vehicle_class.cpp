#include "jobs/roads/view/vehicle_class.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "kernels/model/expression/test.hpp"

namespace pathmill {

RowVehicle vehicle_of_row(const RoadRules& rules, const Fields& fields, std::string_view avoid) {
  RowVehicle vehicle{rules.default_size(), {}};
  const std::vector<std::string> tested =
      avoid.empty() ? std::vector<std::string>() : parse_test(avoid).columns();
  for (const DimensionNames& names : dimensions) {
    const bool is_tested = std::ranges::any_of(
        tested, [&](const std::string& column) { return is_same_column_name(column, names.column); });
    const Field field = size_fields.at(index_of(names.dimension));
    double& size = vehicle.size[names.dimension];
    size = fields.number_or(field, size);
    vehicle.limited[names.dimension] = is_tested && !fields.has(field) ? 0 : size;
  }
  return vehicle;
}

VehicleClass::VehicleClass(const RoadRules& rules, const RowVehicle& vehicle)
    : rules_(&rules), vehicle_(vehicle) {
  for (const DimensionNames& names : dimensions) {
    const std::vector<double>& limits = rules.distinct_limits[names.dimension];
    const auto above = std::lower_bound(limits.begin(), limits.end(), vehicle.limited[names.dimension]);
    exceeded_[names.dimension] = static_cast<std::size_t>(above - limits.begin());
    if (above != limits.begin()) name_ += fmt::format(" {}>{}", names.in_rules, above[-1]);
  }
  for (const RuleId rule : rules.rules.ids()) {
    if (is_always_closed_.emplace_back(rules.rules[rule].is_always_closed(vehicle.size) ? 1 : 0) == 0)
      continue;
    has_closed_rule_ = true;
    name_ += fmt::format(" {}", index_of(rule));
  }
}

bool VehicleClass::passes_more_than(const VehicleClass& other) const {
  const auto is_no_less = [](auto own, auto others) { return own >= others; };
  return !std::ranges::equal(exceeded_, other.exceeded_, is_no_less) ||
         !std::ranges::equal(is_always_closed_, other.is_always_closed_, is_no_less);
}

bool VehicleClass::may_never_use(const Network& network, RowId row) const {
  if (network.is_turn(row)) return false;
  const RowId road = network.road_of(row);
  if (rules_->is_too_large(vehicle_.limited, road)) return true;
  if (!has_closed_rule_) return false;
  const std::vector<EdgeClosure>& closures = rules_->closures;
  for (auto closure = std::ranges::lower_bound(closures, road, {}, &EdgeClosure::row);
       closure != closures.end() && closure->row == road; ++closure) {
    if (is_always_closed(closure->rule)) return true;
  }
  if (!network.derivation) return false;
  const auto& ends = network.derivation->sequence_ends;
  for (auto end =
           std::lower_bound(ends.begin(), ends.end(), row, [](const auto&a, RowId b) { return a.first < b; });
       end != ends.end() && end->first == row; ++end) {
    if (is_always_closed(rules_->of_sequences[end->second])) return true;
  }
  return false;
}

}  // namespace pathmill
