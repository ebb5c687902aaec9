// One cell read as a number, a flag, a duration or a date.
#pragma once

#include <cstdint>
#include <string_view>

#include "io/tables/text_options.hpp"

namespace pathmill {

// What a cell says, before the network's unit and zone are applied.
struct Value {
  enum class Form : std::uint8_t {
    blank,
    unreadable,
    number,
    flag,        // true or false, as 1 or 0
    percentage,  // as a share of 1
    duration,    // seconds
    clock,       // seconds since midnight, or since Monday's for "Tue 08:00"
    local_date,  // seconds since 1970 on the local clock
    utc_date,    // seconds since 1970
  };

  Form form = Form::blank;
  double number = 0;
  std::int32_t utc_offset = 0;  // seconds, as written with a utc_date
  bool is_bare_day = false;     // a date that was written without a time of day

  bool is_date() const { return form == Form::local_date || form == Form::utc_date; }
  bool is_time() const { return form == Form::duration || form == Form::clock || is_date(); }
};

// Reads a cell under settled conventions. A date that needs an order is unreadable without one.
Value parse_value(std::string_view text, char decimal_mark = '.', DateOrder order = DateOrder::unknown);

}  // namespace pathmill
