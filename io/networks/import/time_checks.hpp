// Refuses times that can only be in another unit, or on another clock, than the one they would be read in.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "io/networks/import/importer.hpp"

namespace pathmill {

// The contacts' own times: a spreadsheet's serial dates, or milliseconds that are declared to be seconds.
void refuse_stamps_in_another_unit(const Importer& importer, const std::string& label);

// A column of times about people, such as their onsets. NaN is an empty cell.
struct PeopleTimes {
  const Table& table;
  std::string_view column;
  TimeForm form;
  std::span<const double> times;
};

// Throws InputError if the column does not count as the contacts of `named` do. If it does, and still none
// of its times is near them, it is applied as it stands, and the result is a warning. Else that is empty.
std::string check_times_against_contacts(const PeopleTimes& given, const NamedNetwork& named,
                                         const TimeScale& scale);

}  // namespace pathmill
