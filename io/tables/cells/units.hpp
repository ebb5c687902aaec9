// The units that headers give in brackets.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/tables/cells/time_scale.hpp"
#include "io/tables/table.hpp"

namespace pathmill {

// 0 for an unknown unit.
double metres_in(std::string_view length_unit);

// The events in each second that "0.2/d" or "3 per hour" stands for.
std::optional<double> parse_rate(std::string_view text);

// What turns a column's rates "per day", "/d" or "1/d" into those for each of the network's time units. 1 if
// its header gives no such unit. Throws InputError if the network has none.
double rate_factor(const Table& table, std::size_t column, const TimeScale& scale);

bool is_length_or_time(std::string_view unit);
bool is_known_unit(std::string_view unit);  // to unit_factor
bool is_currency(std::string_view unit);

// How many of `to` make one `from`. Nothing unless they are the same, or measure the same: length, time,
// mass, speed or energy.
std::optional<double> unit_factor(std::string_view from, std::string_view to);

// What turns a number in the unit of `name`, as "length (km)" gives it, into one in its column's unit `own`.
// It is 1 if the name has no unit, or a currency that the column does not contradict.
std::optional<double> factor_to_own_unit(std::string_view name, std::string_view own);
// The cause and the remedy, for a message, if there is no such factor.
std::string inconvertible_unit(std::string_view name, std::string_view own);

bool is_percent(std::string_view unit);

}  // namespace pathmill
