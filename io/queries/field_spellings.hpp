// How the values of a query's fields are written, alike in a cell and in an option.
#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "io/queries/query_clock.hpp"

namespace pathmill {

// As Limit::column has it. Nothing if the edges have no such column of numbers.
std::optional<std::string> limited_column(const Network& network, std::string_view name);

// Empty unless the field is a measure of the vehicle.
std::string_view unit_of_size(Field field);

// The number in "3.8 m" or "7500kg", in the field's own unit.
std::optional<double> parse_size(std::string_view text, Field field);

// A limit on time is written as a budget is, and any other as a plain number.
Field written_like(std::string_view limited);

// Whether a plain number could mean seconds, hours or days alike, since nobody chose the network's unit.
bool lacks_unit(const Value& value, Field field, const QueryClock& clock);

// What a message says after such a number.
std::string_view remedy_for_unit(Field field);

// Null unless the field may hold a distribution.
const DrawnField* drawn_field_of(Field field);

}  // namespace pathmill
