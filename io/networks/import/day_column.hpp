// Times in which a date without a time of day stands for that whole day.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "io/networks/import/importer.hpp"

namespace pathmill {

// The last millisecond of the local day that starts at `midnight`, in the network's units.
double last_moment_of_day(Value midnight, const TimeScale& scale);
bool is_last_moment_of_day(Instant time, const TimeScale& scale);

class DayColumn {
 public:
  struct Span {
    double first;  // NaN for an empty cell
    double last;   // the day's last millisecond for a date alone, and else `first`
  };

  // A column of a date type, unlike text, does not say whether a time of day was given.
  enum class Midnights : std::uint8_t {
    are_days,
    are_days_if_all,  // only if no cell of the column has another time of day
  };

  DayColumn(Importer& importer, const Table& table, std::size_t column,
            Midnights midnights = Midnights::are_days);

  // Valid until the next call.
  std::span<const Span> read(const Block& block);
  // Refuses an infinite time, and an empty cell unless those are allowed.
  std::span<const Span> read_finite(const Block& block, std::string_view remedy, bool allows_blanks = false);

  NumberColumn& numbers() { return numbers_; }
  const NumberColumn& numbers() const { return numbers_; }

 private:
  std::span<const Span> spans_of(const Block& block, std::span<const double> firsts);
  bool are_midnights_days();

  const Table* table_;
  const TimeScale* scale_;
  NumberColumn numbers_;
  ValueReader values_;
  std::optional<bool> are_midnights_days_;
  std::vector<Span> spans_;
};

}  // namespace pathmill
