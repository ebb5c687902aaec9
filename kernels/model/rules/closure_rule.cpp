#include "kernels/model/rules/closure_rule.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <utility>

namespace pathmill {
namespace {

std::string without_spaces(std::string_view text) {
  const std::size_t first = text.find_first_not_of(' ');
  return first == std::string_view::npos
             ? ""
             : std::string(text.substr(first, text.find_last_not_of(' ') - first + 1));
}

// Brackets only keep a condition's own semicolons apart from those between the values.
std::vector<std::string> conditions_of(std::string text) {
  std::replace_if(
      text.begin(), text.end(), [](char sign) { return sign == '(' || sign == ')'; }, ' ');
  std::vector<std::string> conditions;
  for (std::size_t first = 0; first <= text.size();) {
    const std::size_t end = std::min({text.find(" AND ", first), text.find(" and ", first), text.size()});
    conditions.push_back(without_spaces(std::string_view(text).substr(first, end - first)));
    first = end + 5;
  }
  return conditions;
}

bool holds_at(const std::vector<SecondSpan>& spans, double second) {
  return std::ranges::any_of(spans,
                             [&](SecondSpan span) { return span.start <= second && second < span.end; });
}

}  // namespace

std::vector<ConditionalValue> split_conditional(std::string_view text) {
  std::vector<std::string> parts(1);
  int depth = 0;
  for (std::size_t at = 0; at < text.size(); ++at) {
    depth += text[at] == '(' ? 1 : text[at] == ')' ? -1 : 0;
    // A semicolon that no value follows belongs to a condition whose brackets were forgotten.
    const bool starts_value = text[at] == ';' && depth <= 0 && text.find('@', at) < text.find(';', at + 1);
    starts_value ? void(parts.emplace_back()) : parts.back().push_back(text[at]);
  }
  std::vector<ConditionalValue> values;
  for (const std::string& part : parts) {
    const std::size_t sign = part.find('@');
    std::string value = without_spaces(std::string_view(part).substr(0, sign));
    if (value.empty() && sign == std::string::npos) continue;
    values.push_back({std::move(value), sign == std::string::npos ? std::vector<std::string>()
                                                                  : conditions_of(part.substr(sign + 1))});
  }
  return values;
}

std::string joined_conditional(const std::vector<ConditionalValue>& values) {
  std::string text;
  for (const auto& [value, conditions] : values) {
    text += (text.empty() ? "" : "; ") + value + " @ (";
    for (const std::string& condition : conditions)
      text += (&condition == conditions.data() ? "" : " AND ") + condition;
    text += conditions.empty() ? "24/7)" : ")";
  }
  return text;
}

bool ClosureRule::Clause::add_condition(const std::string& text) {
  if (text == "24/7") return true;
  if (text == "hazmat") return add_condition("hazmat>0");
  const std::size_t sign = text.find_first_of("<=>");
  if (sign == std::string::npos) {
    auto hours = OpeningHours::parse(text, closes ? Unknown::always : Unknown::never);
    if (hours) times.push_back(std::move(*hours));
    return hours.has_value();
  }
  const std::size_t value = std::min(text.find_first_not_of("<=> ", sign), text.size());
  const auto named =
      std::ranges::find(dimensions, without_spaces(text.substr(0, sign)), &DimensionNames::in_rules);
  double bound = 0;
  const char* const end = text.data() + text.size();
  const std::from_chars_result read = std::from_chars(text.data() + value, end, bound);
  if (named == dimensions.end() || read.ec != std::errc() || read.ptr != end) return false;
  const auto has = [&](char relation) { return text.find(relation) < value; };
  sizes.push_back({named->dimension, bound, has('<'), has('='), has('>')});
  return true;
}

bool ClosureRule::Clause::suits(const VehicleSize& size) const {
  return std::ranges::all_of(sizes, [&](const SizeTest& test) {
    const double own = size[test.dimension];
    return own < test.bound ? test.if_less : own == test.bound ? test.if_equal : test.if_more;
  });
}

ClosureRule::ClosureRule(std::string text) : text_(std::move(text)) {
  for (const ConditionalValue& part : split_conditional(text_)) {
    Clause clause;
    clause.closes = part.value != "yes";
    bool is_read = true;
    for (const std::string& condition : part.conditions) is_read &= clause.add_condition(condition);
    if (is_read || clause.closes) clauses_.push_back(std::move(clause));
  }
}

bool ClosureRule::reads_clock() const {
  return std::ranges::any_of(clauses_, [](const Clause& clause) { return !clause.times.empty(); });
}

bool ClosureRule::reads_size() const {
  return std::ranges::any_of(clauses_, [](const Clause& clause) { return !clause.sizes.empty(); });
}

bool ClosureRule::is_closed_at(double moment, const VehicleSize& size) const {
  const double day = std::floor(moment / day_seconds);
  const auto holds = [&](const OpeningHours& hours) {
    return holds_at(hours.on(static_cast<LocalDay>(day)), moment - day * day_seconds);
  };
  for (auto clause = clauses_.rbegin(); clause != clauses_.rend(); ++clause) {
    if (clause->suits(size) && std::ranges::all_of(clause->times, holds)) return clause->closes;
  }
  return false;
}

std::vector<SecondSpan> ClosureRule::closed_on(LocalDay day, const VehicleSize& size) const {
  std::vector<double> changes{0, day_seconds};
  for (const Clause& clause : clauses_) {
    for (const OpeningHours& hours : clause.times) {
      for (const SecondSpan span : hours.on(day)) changes.insert(changes.end(), {span.start, span.end});
    }
  }
  std::sort(changes.begin(), changes.end());
  std::vector<SecondSpan> closed;
  for (std::size_t at = 0; at + 1 < changes.size(); ++at) {
    if (changes[at] < changes[at + 1] &&
        is_closed_at(static_cast<double>(day) * day_seconds + changes[at], size))
      closed.push_back({changes[at], changes[at + 1]});
  }
  join_spans(closed);
  return closed;
}

std::vector<LocalDay> ClosureRule::telling_days() const {
  std::vector<LocalDay> days{0};
  for (const Clause& clause : clauses_) {
    for (const OpeningHours& hours : clause.times) hours.add_telling_days(days);
  }
  std::sort(days.begin(), days.end());
  days.erase(std::unique(days.begin(), days.end()), days.end());
  return days;
}

bool ClosureRule::lasts_through(SecondSpan times) const {
  return clauses_.size() == 1 && clauses_[0].closes && clauses_[0].sizes.empty() &&
         clauses_[0].times.size() == 1 && clauses_[0].times[0].covers(times);
}

bool ClosureRule::is_always_closed(const VehicleSize& size) const {
  if (!is_closed_at(0, size)) return false;
  const std::vector<SecondSpan> whole_day{{0, day_seconds}};
  return std::ranges::all_of(telling_days(), [&](LocalDay day) { return closed_on(day, size) == whole_day; });
}

std::vector<SecondSpan> ClosureRule::closed_on_any_day(const VehicleSize& size) const {
  std::vector<SecondSpan> closed;
  for (const LocalDay day : telling_days()) {
    for (const SecondSpan span : closed_on(day, size)) closed.push_back(span);
  }
  join_spans(closed);
  return closed;
}

}  // namespace pathmill
