// Reads the times and the values of a table of profiles.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "io/networks/import/importer.hpp"
#include "io/networks/traffic/profile_builder.hpp"
#include "io/networks/traffic/weekdays.hpp"

namespace pathmill {

enum class ProfileValue : std::uint8_t { toll, factor, time, speed };

// The table is long (`at`), in bands (`start`, `end`), or wide, with a column for each time. A column `day`
// may say on which days of the week a row holds.
class ProfileCells {
 public:
  // The columns that say whose profile a row is must have been taken. `holds` is as --profile-values.
  ProfileCells(Importer& importer, const Table& table, ColumnFinder& finder, ProfileKind kind,
               const std::string& holds);

  void read(const Block& block);
  void add_row(std::size_t row, ProfileId profile, ProfileRows& rows) const;

  ProfileValue value() const { return value_; }
  std::size_t value_column() const { return values_[0].column(); }
  bool uses_clock() const { return is_by_clock_ || (at_ && at_->form() == TimeForm::clock); }
  bool uses_weekdays() const { return uses_weekdays_; }
  bool uses_dates() const { return at_ && at_->form() >= TimeForm::date; }

 private:
  void find_long(ColumnFinder& finder, ProfileKind kind);
  void find_wide(ColumnFinder& finder, ProfileKind kind, const std::string& holds);
  void add_value_column(std::size_t column);
  void read_days(const Block& block);
  double in_units(double seconds) const;

  Importer* importer_;
  const Table* table_;
  ProfileValue value_ = ProfileValue::toll;
  std::optional<NumberColumn> at_;
  std::optional<NumberColumn> end_;
  std::optional<std::size_t> day_;
  bool uses_weekdays_ = false;
  std::array<bool, 2> names_day_{};  // whether a time has been seen without a weekday, and with one
  bool at_is_hour_ = false;
  bool is_by_clock_ = false;
  std::vector<NumberColumn> values_;
  std::vector<double> wide_times_;

  std::vector<Weekdays> block_days_;  // of the column `day`
  std::span<const double> block_at_;
  std::vector<double> block_end_;
  std::vector<std::span<const double>> block_values_;
};

}  // namespace pathmill
