// Recognises dates that a spreadsheet has saved as plain numbers.
#pragma once

#include <cmath>

namespace pathmill {

// Tells whether plain numbers are a spreadsheet's dates: days since 1899 that lie in this century and fall on
// whole minutes, of which some is no short decimal.
class SerialDates {
 public:
  static bool is_in_this_century(double number) { return number >= 36526 && number < 73051; }

  // False once the numbers can no longer be such dates.
  bool add(double number) {
    const auto is_whole = [](double value) { return std::abs(value - std::round(value)) < 1e-4; };
    are_possible_ &= is_in_this_century(number) && is_whole(number * 1440);
    has_time_of_day_ |= !is_whole(number * 100);
    return are_possible_;
  }
  bool are_likely() const { return are_possible_ && has_time_of_day_; }

 private:
  bool are_possible_ = true;
  bool has_time_of_day_ = false;
};

}  // namespace pathmill
