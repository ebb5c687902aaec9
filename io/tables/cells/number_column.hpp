// Reads a column as numbers in the network's units, and refuses cells that do not fit.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/cells/time_scale.hpp"
#include "io/tables/cells/value_reader.hpp"

namespace pathmill {

enum class Measure : std::uint8_t { plain, flag, duration, instant };

// A column of a network as numbers in the network's units. A bad cell throws InputError.
class NumberColumn {
 public:
  NumberColumn(const Table& table, std::size_t column, Measure measure, TimeScale& scale,
               const TextOptions& options);

  // Lets this column give the network its unit, if that has none: the header's, or seconds for dates.
  void may_set_unit();
  void expect_degrees() { reader_.expect_degrees(); }
  // Takes 5% for 0.05, and also 5 if the header's unit is %.
  void expect_shares();

  // NaN for a blank cell. Valid until the next call.
  std::span<const double> read(const Block& block);
  // As `read`, but refuses a blank cell, and a value outside [least, most].
  std::span<const double> read_within(const Block& block, double least, double most, std::string_view remedy,
                                      bool allows_blanks = false);

  std::size_t column() const { return reader_.column(); }
  Measure measure() const { return measure_; }
  TimeForm form() const { return form_; }  // of the first cell that was no plain number

 private:
  bool lacks_unit() const;  // a plain number in this column would have none
  bool holds_compact_dates();
  double convert(const Value& value, const Block& block, std::size_t row);
  double convert_time(const Value& value, const Block& block, std::size_t row);
  [[noreturn]] void refuse(const Block& block, std::size_t row, std::string_view problem) const;

  const Table* table_;
  ValueReader reader_;
  Measure measure_;
  TimeScale* scale_;
  double own_unit_seconds_ = 0;
  bool takes_shares_ = false;
  bool counts_percent_ = false;
  bool may_set_unit_ = false;
  bool has_set_unit_ = false;
  bool leads_times_ = false;  // it gives the network its times, so no other column says what they are like
  std::optional<bool> holds_compact_dates_;
  std::string first_plain_number_;  // of a column of instants, for a message if a date follows
  TimeForm form_ = TimeForm::number;
  std::vector<double> numbers_;
};

// A duration given to an option, in the network's units. It must be finite and above 0.
double parse_duration_option(const std::string& text, const TimeScale& scale, std::string_view option);

}  // namespace pathmill
