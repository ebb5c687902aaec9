// Works out what a vehicle of some size may never use, and gives sizes that no rule tells apart one name.
#pragma once

#include <string>
#include <string_view>

#include "kernels/model/query.hpp"
#include "kernels/model/rules/road_rules.hpp"

namespace pathmill {

struct RowVehicle {
  VehicleSize size;  // as the row gives it, and else the network's usual one
  // What is held against the edges' limits. It is 0 where the row gives no size and tests that limit in
  // `avoid`.
  VehicleSize limited;

  bool operator==(const RowVehicle&) const = default;
};

// Throws ExpressionError.
RowVehicle vehicle_of_row(const RoadRules& rules, const Fields& fields, std::string_view avoid);

class VehicleClass {
 public:
  // Borrows the rules.
  VehicleClass(const RoadRules& rules, const RowVehicle& vehicle);

  const VehicleSize& size() const { return vehicle_.size; }
  bool is(const RowVehicle& vehicle) const { return vehicle == vehicle_; }
  // Equal for vehicles that may use the same edges and turns. Empty if nothing is closed to it.
  const std::string& name() const { return name_; }
  // Whether it may use something that the other may not.
  bool passes_more_than(const VehicleClass& other) const;

  bool is_always_closed(RuleId rule) const { return is_always_closed_[rule] != 0; }
  // For a row of the user's network, or of one that is derived from it.
  bool may_never_use(const Network& network, RowId row) const;

 private:
  const RoadRules* rules_;
  RowVehicle vehicle_;
  ByDimension<std::size_t> exceeded_{};  // how many of the distinct limits it is above
  IdVector<RuleId, std::uint8_t> is_always_closed_;
  bool has_closed_rule_ = false;
  std::string name_;
};

}  // namespace pathmill
