// Times as OpenStreetMap's `opening_hours` syntax writes them, such as "Mo-Fr 07:00-09:00,16:00-18:00; Dec 25
// off".
//
// It covers years, months and days, weekdays with their place in the month, times of day that may pass
// midnight, and `off`. One more form is a single interval, as in "2027-01-04 22:00 - 2027-01-05 05:00".
#pragma once

#include <bitset>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace pathmill {

using LocalDay = std::int64_t;  // since 1970 on the local calendar
inline constexpr double day_seconds = 86400;

// In seconds. The end is not included.
struct SecondSpan {
  double start;
  double end;

  bool operator==(const SecondSpan&) const = default;
};

// Sorts the spans, and joins those that touch.
void join_spans(std::vector<SecondSpan>& spans);

// What to take for the parts that no calendar tells, such as public holidays and sunset.
enum class Unknown : bool { never, always };

class OpeningHours {
 public:
  // Nothing if the text is no such time.
  static std::optional<OpeningHours> parse(std::string_view text, Unknown unknown);
  // The text of an interval between two local times, in seconds since 1970.
  static std::string of_interval(SecondSpan interval);

  // The seconds of that day at which it holds, rising.
  std::vector<SecondSpan> on(LocalDay day) const;
  // Whether it is a single interval that has all of these local times, as far as dates can be written.
  bool covers(SecondSpan times) const;

  // Adds days that between them show every way in which it may hold.
  void add_telling_days(std::vector<LocalDay>& days) const;

 private:
  // The dates are numbers such as 20270104, or 104 if they come every year.
  struct DateRange {
    int first;
    int last;
  };
  struct Weekday {
    int day;                  // 0 is Monday
    std::bitset<6> in_month;  // its first to fifth in the month, and its last; none if every one counts
  };
  struct Rule {
    std::vector<DateRange> dates;  // each list is empty if it is no condition
    std::vector<Weekday> weekdays;
    std::vector<SecondSpan> times;
    bool has_no_day = false;
    bool is_off = false;
    bool replaces = true;  // the earlier rules on its days

    bool is_about(LocalDay day) const;
  };
  class Parser;

  std::vector<SecondSpan> starting_on(LocalDay day) const;

  std::vector<Rule> rules_;
  std::optional<SecondSpan> interval_;
};

}  // namespace pathmill
