#include "kernels/model/rules/opening_hours.hpp"

#include <algorithm>
#include <array>
#include <cctype>
#include <chrono>
#include <cmath>
#include <utility>

namespace pathmill {
namespace {

constexpr auto month_names =
    std::to_array<std::string_view>({"january", "february", "march", "april", "may", "june", "july", "august",
                                     "september", "october", "november", "december"});
constexpr auto weekday_names = std::to_array<std::string_view>(
    {"monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"});
constexpr int one_year = 10'000;  // in a date such as 20270104

std::chrono::year_month_day date_of(LocalDay day) { return std::chrono::sys_days(std::chrono::days(day)); }

// A day past the end of its month counts on into the next.
LocalDay day_of(int date) {
  const std::chrono::sys_days first = std::chrono::year(date / one_year) / (date / 100 % 100) / 1;
  return first.time_since_epoch().count() + date % 100 - 1;
}

// An interval without an end lasts until then.
double last_moment() { return static_cast<double>(day_of(29991231)) * day_seconds; }

int month_and_day(std::chrono::year_month_day date) {
  return static_cast<int>(100 * unsigned{date.month()} + unsigned{date.day()});
}

// Words in lower case, numbers, and single signs.
std::vector<std::string> tokens_of(std::string_view text) {
  const auto sort_of = [](char letter) {
    const auto code = static_cast<unsigned char>(letter);
    return std::isdigit(code) != 0 ? 1 : std::isalpha(code) != 0 ? 2 : 0;
  };
  std::vector<std::string> tokens;
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == ' ') continue;
    if (text.substr(at).starts_with("\u2013")) {
      tokens.emplace_back("-");
      at += 2;
      continue;
    }
    if (at == 0 || sort_of(text[at]) == 0 || sort_of(text[at]) != sort_of(text[at - 1]))
      tokens.emplace_back();
    tokens.back() += static_cast<char>(std::tolower(static_cast<unsigned char>(text[at])));
  }
  return tokens;
}

}  // namespace

void join_spans(std::vector<SecondSpan>& spans) {
  std::sort(spans.begin(), spans.end(), [](SecondSpan a, SecondSpan b) { return a.start < b.start; });
  std::vector<SecondSpan> joined;
  for (const SecondSpan span : spans) {
    if (span.end <= span.start) continue;
    if (joined.empty() || joined.back().end < span.start) joined.push_back(span);
    joined.back().end = std::max(joined.back().end, span.end);
  }
  spans = std::move(joined);
}

// Each function that returns an optional or a bool takes its tokens only if it succeeds.
class OpeningHours::Parser {
 public:
  Parser(std::string_view text, Unknown unknown) : tokens_(tokens_of(text)), unknown_(unknown) {}

  std::optional<SecondSpan> interval() {
    const auto start = moment();
    const auto end = start && take("-") ? moment() : std::nullopt;
    if (end && at_ == tokens_.size()) return SecondSpan{start.value(), *end};
    at_ = 0;
    return std::nullopt;
  }

  // None if the text cannot be read.
  std::vector<Rule> rules() {
    std::vector<Rule> all;
    std::vector<std::string> earlier_days;
    for (bool replaces = true; at_ < tokens_.size();) {
      const std::size_t first = at_;
      Rule& rule = all.emplace_back();
      has_holiday_ = has_sun_ = false;
      list_of([&] { return date_range(rule); });
      take(":");
      list_of([&] { return weekday_range(rule); });
      // Mappers who list the same days twice mean both times, although by the syntax the later replaces the
      // earlier.
      std::vector<std::string> days(tokens_.data() + first, tokens_.data() + at_);
      rule.replaces = replaces && (all.size() == 1 || days != earlier_days);
      earlier_days = std::move(days);
      take(":");
      if (!take_all({"24", "/", "7"})) list_of([&] { return time_range(rule); });
      rule.is_off = take("off") || take("closed");
      if (at_ == first) return {};
      take("open");
      settle_unknown_parts(rule);
      replaces = take(";");
      if (!replaces && !take(",") && at_ < tokens_.size()) return {};
    }
    return all;
  }

 private:
  // A rule that may or may not apply must only ever err on the side that `unknown_` says.
  void settle_unknown_parts(Rule& rule) const {
    const bool is_assumed = (unknown_ == Unknown::always) != rule.is_off;
    if (has_holiday_ && is_assumed) {
      rule.weekdays.clear();
      rule.replaces = false;
    }
    rule.has_no_day = has_holiday_ && !is_assumed && rule.weekdays.empty();
    if (has_sun_) rule.times.push_back({0, is_assumed ? 2 * day_seconds : 0});
  }

  bool take(std::string_view token) {
    const bool is_next = at_ < tokens_.size() && tokens_[at_] == token;
    at_ += is_next ? 1 : 0;
    return is_next;
  }

  // Runs `read`, and gives its tokens back if it fails.
  template <class Read>
  auto attempt(Read read) {
    const std::size_t first = at_;
    auto result = read();
    if (!result) at_ = first;
    return result;
  }

  bool take_all(std::initializer_list<std::string_view> tokens) {
    return attempt(
        [&] { return std::ranges::all_of(tokens, [&](std::string_view token) { return take(token); }); });
  }

  template <class Read>
  void list_of(Read read) {
    for (bool goes_on = attempt(read); goes_on;) goes_on = attempt([&] { return take(",") && read(); });
  }

  std::optional<int> number(int least, int most) {
    if (at_ == tokens_.size() || std::isdigit(static_cast<unsigned char>(tokens_[at_][0])) == 0 ||
        tokens_[at_].size() > 4)
      return std::nullopt;
    const int value = std::stoi(tokens_[at_]);
    if (value < least || value > most) return std::nullopt;
    ++at_;
    return value;
  }

  template <std::size_t count>
  std::optional<int> name_among(const std::array<std::string_view, count>& names, std::size_t least_letters) {
    for (std::size_t name = 0; name < count && at_ < tokens_.size(); ++name) {
      if (tokens_[at_].size() < least_letters || !names[name].starts_with(tokens_[at_])) continue;
      ++at_;
      return static_cast<int>(name);
    }
    return std::nullopt;
  }

  std::optional<double> clock() {
    return attempt([&]() -> std::optional<double> {
      const auto hour = number(0, 48);
      const auto minute = hour && take(":") ? number(0, 59) : std::nullopt;
      if (!minute) return std::nullopt;
      return hour.value() * 3600 + *minute * 60 +
             attempt([&] { return take(":") ? number(0, 59) : std::nullopt; }).value_or(0);
    });
  }

  // A part that is not given is 0.
  struct Date {
    int year = 0;
    int month = 0;
    int day = 0;
  };

  // The 7 of "Jan 07:00-09:00" is no day, and the 15 of "Jan 15: 07:00-09:00" is one.
  std::optional<int> day_of_month() {
    const std::size_t first = at_;
    const bool is_time = clock() && (take("-") || at_ == tokens_.size()) &&
                         !(first + 3 < tokens_.size() && tokens_[first + 3] == ":");
    at_ = first;
    return is_time ? std::nullopt : number(1, 31);
  }

  Date date() {
    Date found{number(1900, 2999).value_or(0)};
    const auto as_digits = [&] {
      const auto month = found.year > 0 && take("-") ? number(1, 12) : std::nullopt;
      const auto day = month && take("-") ? number(1, 31) : std::nullopt;
      if (day) found = {found.year, month.value(), *day};
      return day.has_value();
    };
    if (attempt(as_digits)) return found;
    found.month = name_among(month_names, 3).value_or(-1) + 1;
    if (found.month > 0) found.day = day_of_month().value_or(0);
    return found;
  }

  std::optional<double> moment() {
    const Date day = date();
    const auto time = day.year > 0 && day.day > 0 ? clock() : std::nullopt;
    if (!time) return std::nullopt;
    return static_cast<double>(day_of(day.year * one_year + day.month * 100 + day.day)) * day_seconds + *time;
  }

  bool date_range(Rule& rule) {
    const Date first = date();
    if (first.year == 0 && first.month == 0) return false;
    Date last = first;
    if (take("+")) {
      last = {first.year > 0 ? 2999 : 0};
    } else if (take("-")) {
      last = date();
      if (last.year == 0 && last.month == 0)
        last = {0, first.month, first.day > 0 ? day_of_month().value_or(0) : 0};
      if (last.year == 0 && last.month == first.month && first.day > 0 && last.day == 0) return false;
    }
    const int from = std::max(first.month, 1) * 100 + std::max(first.day, 1);
    const int to = (last.month > 0 ? last.month : 12) * 100 + (last.day > 0 ? last.day : 31);
    if (first.year == 0 && last.year > 0) return false;
    if (first.year > 0 && last.year == 0) last.year = first.year + (to < from ? 1 : 0);
    rule.dates.push_back({first.year * one_year + from, last.year * one_year + to});
    return true;
  }

  bool weekday_range(Rule& rule) {
    if (take("ph") || take("sh")) return has_holiday_ = true;
    const auto first = name_among(weekday_names, 2);
    const auto last = first && take("-") ? name_among(weekday_names, 2) : first;
    if (!last) return false;
    std::bitset<6> in_month;
    const auto place = [&] {
      if (take_all({"-", "1"})) return in_month.set(5).any();
      const auto from = number(1, 5);
      const auto to = from && take("-") ? number(*from, 5) : from;
      for (int nth = from.value_or(1); nth <= to.value_or(0); ++nth)
        in_month.set(static_cast<std::size_t>(nth - 1));
      return to.has_value();
    };
    if (take("[")) {
      list_of(place);
      if (!take("]")) return false;
    }
    for (int day = first.value(); day != *last; day = (day + 1) % 7) rule.weekdays.push_back({day, in_month});
    rule.weekdays.push_back({*last, in_month});
    return true;
  }

  bool time_range(Rule& rule) {
    bool has_sun = false;
    const auto time = [&]() -> std::optional<double> {
      if (!take("sunrise") && !take("sunset") && !take("dawn") && !take("dusk")) return clock();
      has_sun = true;
      return 0;
    };
    const auto start = time();
    const auto end = start && take("-") ? time() : std::nullopt;
    if (!end) return false;
    has_sun_ |= has_sun;
    if (!has_sun) rule.times.push_back({start.value(), *end + (*end > start.value() ? 0 : day_seconds)});
    return true;
  }

  std::vector<std::string> tokens_;
  std::size_t at_ = 0;
  Unknown unknown_;
  bool has_holiday_ = false;  // in the rule that is being read
  bool has_sun_ = false;
};

std::optional<OpeningHours> OpeningHours::parse(std::string_view text, Unknown unknown) {
  Parser parser(text, unknown);
  OpeningHours hours;
  hours.interval_ = parser.interval();
  if (!hours.interval_) hours.rules_ = parser.rules();
  return hours.interval_ || !hours.rules_.empty() ? std::optional(std::move(hours)) : std::nullopt;
}

bool OpeningHours::covers(SecondSpan times) const {
  return interval_ && interval_->start <= std::max(times.start, 0.0) &&
         interval_->end >= std::min(times.end, last_moment());
}

std::string OpeningHours::of_interval(SecondSpan interval) {
  const auto text_of = [](double moment) {
    const double bounded = std::clamp(std::round(moment), 0.0, last_moment());
    const std::chrono::year_month_day date = date_of(static_cast<LocalDay>(bounded / day_seconds));
    const auto second = static_cast<int>(std::fmod(bounded, day_seconds));
    const auto padded = [](auto number) { return std::to_string(100 + number).substr(1); };
    return std::to_string(int{date.year()}) + "-" + padded(unsigned{date.month()}) + "-" +
           padded(unsigned{date.day()}) + " " + padded(second / 3600) + ":" + padded(second / 60 % 60) + ":" +
           padded(second % 60);
  };
  return text_of(interval.start) + " - " + text_of(interval.end);
}

bool OpeningHours::Rule::is_about(LocalDay day) const {
  const std::chrono::year_month_day date = date_of(day);
  const auto has_date = [&](DateRange range) {
    const int today = (range.first > one_year ? int{date.year()} * one_year : 0) + month_and_day(date);
    return range.first <= range.last
               ? today >= range.first && today <= range.last
               : range.first < one_year && (today >= range.first || today <= range.last);
  };
  const auto has_weekday = [&](const Weekday& weekday) {
    constexpr LocalDay monday_before_1970 = -3;
    if (((day - monday_before_1970) % 7 + 7) % 7 != weekday.day) return false;
    return weekday.in_month.none() || weekday.in_month[(unsigned{date.day()} - 1) / 7] ||
           (weekday.in_month[5] && date_of(day + 7).month() != date.month());
  };
  return !has_no_day && (dates.empty() || std::ranges::any_of(dates, has_date)) &&
         (weekdays.empty() || std::ranges::any_of(weekdays, has_weekday));
}

// These may last into the next day.
std::vector<SecondSpan> OpeningHours::starting_on(LocalDay day) const {
  std::vector<SecondSpan> spans;
  for (const Rule& rule : rules_) {
    if (!rule.is_about(day)) continue;
    if (rule.is_off ? rule.times.empty() : rule.replaces) spans.clear();
    if (!rule.is_off && rule.times.empty()) spans.push_back({0, day_seconds});
    for (const SecondSpan time : rule.times) {
      for (std::size_t earlier = spans.size(); rule.is_off && earlier-- > 0;) {
        spans.push_back({std::max(spans[earlier].start, time.end), spans[earlier].end});
        spans[earlier].end = std::min(spans[earlier].end, time.start);
      }
      if (!rule.is_off) spans.push_back(time);
      join_spans(spans);
    }
  }
  return spans;
}

std::vector<SecondSpan> OpeningHours::on(LocalDay day) const {
  std::vector<SecondSpan> spans;
  const auto add = [&](SecondSpan span, double midnight) {
    spans.push_back({std::max(0.0, span.start - midnight), std::min(day_seconds, span.end - midnight)});
  };
  if (interval_) add(*interval_, static_cast<double>(day) * day_seconds);
  for (const SecondSpan span : starting_on(day)) add(span, 0);
  for (const SecondSpan span : starting_on(day - 1)) add(span, day_seconds);
  join_spans(spans);
  return spans;
}

void OpeningHours::add_telling_days(std::vector<LocalDay>& days) const {
  constexpr int leap_year = 2028;
  constexpr LocalDay week_and_a_night = 9;
  const auto add = [&](LocalDay first, LocalDay count) {
    for (LocalDay day = first - 1; day <= first + count; ++day) days.push_back(day);
  };
  if (interval_) add(static_cast<LocalDay>(std::floor(interval_->start / day_seconds)), 2);
  for (const Rule& rule : rules_) {
    const bool is_monthly =
        std::ranges::any_of(rule.weekdays, [](const Weekday& day) { return day.in_month.any(); });
    const LocalDay count = is_monthly ? 366 : week_and_a_night;
    if (rule.dates.empty()) add(day_of(leap_year * one_year + 101), count);
    for (const DateRange range : rule.dates) {
      for (const int date : {range.first, range.last})
        add(day_of(date < one_year ? leap_year * one_year + date : date), count);
    }
  }
}

}  // namespace pathmill
