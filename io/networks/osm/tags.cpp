#include "io/networks/osm/tags.hpp"

#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <optional>

#include "io/networks/rules/tag_values.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

// The higher, the more it counts. Nothing if the key is about something or somebody else.
std::optional<std::size_t> rank_of_key(std::string_view key, std::string_view subject,
                                       std::span<const std::string_view> classes,
                                       std::string_view direction) {
  const std::size_t place = key.find(subject);
  std::string rest(key);
  if (place != std::string_view::npos) {
    rest.replace(place, subject.size(), "@");
  } else if (subject != "access" ||
             std::ranges::find(classes, key.substr(0, key.find(':'))) == classes.end()) {
    return std::nullopt;
  }
  std::size_t rank = 0;
  for (const absl::string_view piece : absl::StrSplit(absl::string_view(rest.data(), rest.size()), ':')) {
    const std::string_view part(piece.data(), piece.size());
    if (const auto found = std::ranges::find(classes, part); found != classes.end()) {
      rank += 4 * static_cast<std::size_t>(classes.end() - found);
    } else if (part == direction || part == "conditional") {
      rank += part == direction ? 2U : 1U;
    } else if (part != "@") {
      return std::nullopt;
    }
  }
  return rank;
}

// A size in metres or tonnes, under the name by which a closure rule knows it. Any other condition stays as
// it is.
std::string plain_condition(const std::string& condition) {
  if (condition.starts_with("hazmat")) return "hazmat";
  const std::size_t sign = condition.find_first_of("<=>");
  const std::size_t value = condition.find_first_not_of("<=> ", sign);
  if (value == std::string::npos) return condition;
  std::string_view name = trimmed(std::string_view(condition).substr(0, sign));
  if (name.starts_with("max")) name.remove_prefix(3);
  if (is_one_of(name, "weightrating gcweight gcweightrating")) name = "weight";
  const auto named = std::ranges::find(dimensions, name, &DimensionNames::in_rules);
  const double size =
      named == dimensions.end() ? NAN : size_in_text(named->dimension, condition.substr(value));
  return std::isnan(size)
             ? condition
             : fmt::format("{}{}{}", name, trimmed(std::string_view(condition).substr(sign, value - sign)),
                           size);
}

}  // namespace

std::string_view Tags::operator()(std::string_view key) const {
  const auto found = std::ranges::find_if(pairs, [&](const auto& pair) { return pair.first == key; });
  return found == pairs.end() ? std::string_view() : found->second;
}

std::vector<ConditionalValue> Tags::values_of(std::string_view subject,
                                              std::span<const std::string_view> classes,
                                              std::string_view direction) const {
  std::vector<std::pair<std::size_t, std::string_view>> ranked;
  for (const auto& [key, value] : pairs) {
    if (subject != "access" && key.find(subject) == std::string_view::npos) continue;
    if (const auto rank = rank_of_key(key, subject, classes, direction); rank && !value.empty())
      ranked.emplace_back(*rank, value);
  }
  std::sort(ranked.begin(), ranked.end());
  std::vector<ConditionalValue> values;
  for (const auto& [rank, text] : ranked) {
    // Mappers sometimes write a condition under the plain key.
    if (rank % 2 == 0 && text.find('@') == std::string_view::npos) {
      values.assign(1, {std::string(text), {}});
      continue;
    }
    for (ConditionalValue& value : split_conditional(text)) {
      // Without its condition, a conditional value is one whose condition cannot be read.
      if (value.conditions.empty()) value.conditions.emplace_back("unknown");
      for (std::string& condition : value.conditions) condition = plain_condition(condition);
      values.push_back(std::move(value));
    }
  }
  return values;
}

}  // namespace pathmill
