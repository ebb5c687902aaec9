// What closes a network's roads and turns to some vehicles, or at some times.
//
// No kernel reads these. A view of the roads closes what a row's vehicle may never use, and turns the
// closures around the row's time into tolls of inf; see jobs/roads/view.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "kernels/model/ids.hpp"
#include "kernels/model/network.hpp"
#include "kernels/model/rules/closure_rule.hpp"
#include "kernels/model/vehicle.hpp"

namespace pathmill {

enum class RuleId : std::uint32_t {};

struct EdgeClosure {
  RowId row;
  RuleId rule;
};

struct RoadRules {
  // Of the import. Its usual size is that of every row that says nothing else.
  std::optional<Vehicle> vehicle;
  ByDimension<IdVector<RowId, double>> limits;       // each is empty, or NaN for an edge without a limit
  ByDimension<std::vector<double>> distinct_limits;  // rising

  IdVector<RuleId, ClosureRule> rules;
  std::vector<EdgeClosure> closures;  // by rising row
  std::vector<RuleId> of_sequences;   // one for each of TurnRules::conditional_sequences
  bool reads_clock = false;           // some rule does
  double unit_seconds = 0;            // of the network's times, if so

  VehicleSize default_size() const { return vehicle ? usual_size(*vehicle) : VehicleSize{}; }
  bool is_too_large(const VehicleSize& size, RowId row) const {
    for (const DimensionNames& names : dimensions) {
      const IdVector<RowId, double>& column = limits[names.dimension];
      if (!column.empty() && column[row] < size[names.dimension]) return true;
    }
    return false;
  }
};

// Whether a time may close an edge or a turn that is open at another.
inline bool has_timed_closures(const Network& network) {
  const auto& rules = network.plain().rules;
  return rules && rules->reads_clock;
}

}  // namespace pathmill
