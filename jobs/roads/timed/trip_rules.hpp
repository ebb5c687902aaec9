// What the cells of a timed row demand beyond its ends and times: where it may wait, and its limits.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "jobs/roads/view/drivable_network.hpp"
#include "jobs/roads/view/expression_checker.hpp"

namespace pathmill {

enum class WaitAt : std::uint8_t { anywhere, source, stops };

// Nothing if the cell is none of these.
std::optional<WaitAt> wait_at_of(const Query& query);

// The vertices' column `stop`. Empty if there is none.
std::span<const double> stops_of(const Network& network);

// What is wrong with the row's `avoid`, `minimise`, limits or `wait_at`, or nothing. The checker is one for
// roads.network().
std::string fault_of_trip(const Query& query, const DrivableNetwork& roads, const ExpressionChecker& checker);

// Whether the row needs more than the searches that let it wait anywhere and start at once.
bool has_rules(const Query& query, const ViewSpec& spec);

}  // namespace pathmill
