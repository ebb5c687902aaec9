#include "io/networks/osm/passage.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "io/networks/rules/tag_values.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::string_view local_traffic = "destination delivery customers local";

// Each is a limit of its own, and the least counts.
constexpr auto limit_keys = std::to_array<std::pair<std::string_view, Dimension>>({
    {"maxheight", Dimension::height},
    {"maxheight:physical", Dimension::height},
    {"maxheight:legal", Dimension::height},
    {"maxheight:lanes", Dimension::height},
    {"maxwidth", Dimension::width},
    {"maxwidth:physical", Dimension::width},
    {"maxwidth:lanes", Dimension::width},
    {"maxlength", Dimension::length},
    {"maxweight", Dimension::weight},
    {"maxweight:lanes", Dimension::weight},
    {"maxweightrating", Dimension::weight},
    {"maxgcweight", Dimension::weight},
    {"maxgcweightrating", Dimension::weight},
    {"maxaxleload", Dimension::axle_load},
    {"hazmat", Dimension::hazmat},
});

bool always_holds(const std::vector<std::string>& conditions) {
  const ClosureRule rule(joined_conditional({{"no", conditions}}));
  return !rule.reads_size() && rule.is_always_closed({});
}

// As an exception to a ban, for which a condition must be understood.
bool may_hold(const std::vector<std::string>& conditions) {
  const ClosureRule rule(joined_conditional({{"no", {}}, {"yes", conditions}}));
  return rule.reads_size() || !rule.is_always_closed({});
}

// A row does not say which dangerous goods it carries, so a ban on any class or a tunnel's category counts.
bool bans_some_dangerous_goods(const Tags& tags) {
  return std::ranges::any_of(tags.pairs, [](const auto& tag) {
    const auto [key, value] = tag;
    if (!key.starts_with("hazmat:")) return false;
    if (key.ends_with("tunnel_cat")) return value != "A";
    return !key.ends_with("forward") && !key.ends_with("backward") &&
           (key.ends_with(":conditional") ? key != "hazmat:conditional" && value.starts_with("no")
                                          : value == "no" || value == "destination");
  });
}

}  // namespace

Access access_of(std::string_view value) {
  Access access = value.empty() ? Access::yes : Access::no;
  for (const std::string& word : split_list(value, ';')) {
    if (is_one_of(word, "yes permissive designated official public allowed discouraged unknown none"))
      return Access::yes;
    if (is_one_of(word, local_traffic)) access = Access::destination;
  }
  return access;
}

bool Passage::is_free() const {
  return access == Access::yes && closures.empty() && !has_toll &&
         std::ranges::all_of(limits, [](double limit) { return std::isnan(limit); });
}

void Passage::add_closure(const std::vector<ConditionalValue>& values) {
  const auto closes = [](const ConditionalValue& each) { return each.value == "no"; };
  if (std::ranges::none_of(values, closes)) return;
  std::vector<ConditionalValue> rest;
  for (auto value = values.begin(); value != values.end(); ++value) {
    // A ban above some size, which no later value lifts, is a limit.
    const std::string_view condition =
        value->conditions.size() == 1 ? std::string_view(value->conditions[0]) : "";
    const std::size_t sign = condition.find('>');
    const auto named = std::ranges::find(dimensions, condition.substr(0, sign), &DimensionNames::in_rules);
    if (named == dimensions.end() || !std::all_of(value, values.end(), closes)) {
      rest.push_back(*value);
      continue;
    }
    const bool includes_bound = condition.find(">=") != std::string_view::npos;
    const double bound =
        named->dimension == Dimension::hazmat
            ? 0
            : limit_in_text(named->dimension, condition.substr(sign + (includes_bound ? 2 : 1)));
    limits[named->dimension] =
        std::fmin(limits[named->dimension], includes_bound ? (std::round(100 * bound) - 1) / 100 : bound);
  }
  if (std::ranges::none_of(rest, closes)) return;
  const ClosureRule rule(joined_conditional(rest));
  if (!rule.reads_size() && rule.is_always_closed({})) {
    access = Access::no;
  } else if (rule.reads_size() || rule.reads_clock()) {
    closures.push_back(rule.text());
  }
}

void Passage::close_under(std::vector<ConditionalValue> values,
                          const std::function<bool(std::string_view)>& closes) {
  if (values.size() == 1 && values[0].conditions.empty()) {
    if (closes(values[0].value)) access = Access::no;
    return;
  }
  for (ConditionalValue& value : values) value.value = closes(value.value) ? "no" : "yes";
  add_closure(values);
}

// A road is for access only at all times or never. Where a tag makes an open road so at some times, it is
// closed then.
void Passage::add_access(std::vector<ConditionalValue> values) {
  const bool has_usual = !values.empty() && values[0].conditions.empty();
  const Access usual = has_usual ? access_of(values[0].value) : Access::yes;
  Access least_open = usual == Access::no ? Access::yes : usual;  // of the values under which it may be used
  for (ConditionalValue& value : values) {
    const auto names_local_traffic = [](const std::string& word) { return is_one_of(word, local_traffic); };
    if (access_of(value.value) != Access::no && std::erase_if(value.conditions, names_local_traffic) > 0)
      value.value = usual == Access::yes ? "yes" : "destination";
    if (access_of(value.value) == Access::destination &&
        (usual == Access::no || always_holds(value.conditions)))
      least_open = Access::destination;
  }
  access = std::min(access, least_open);
  close_under(std::move(values), [&](std::string_view value) { return access_of(value) < least_open; });
}

void Passage::add_limit(Dimension dimension, const std::vector<ConditionalValue>& values) {
  const auto limit_of = [&](const ConditionalValue& value) {
    const double limit = limit_in_text(dimension, value.value);
    return std::isnan(limit) ? INFINITY : limit;
  };
  const double usual = values[0].conditions.empty() ? limit_of(values[0]) : INFINITY;
  double greatest = usual;
  std::vector<ConditionalValue> rule;
  const auto ban_above = [&](double limit, std::vector<std::string> conditions) {
    if (always_holds(conditions)) conditions.clear();
    conditions.push_back(
        fmt::format("{}>{}", dimensions.at(static_cast<std::size_t>(dimension)).in_rules, limit));
    if (std::isfinite(limit)) rule.push_back({"no", std::move(conditions)});
  };
  for (const ConditionalValue& value : values) {
    const double limit = limit_of(value);
    if (limit > usual && !may_hold(value.conditions)) continue;
    if (limit > usual) rule.push_back({"yes", value.conditions});
    greatest = std::max(greatest, limit);
    if (values.size() > 1 || !value.conditions.empty()) ban_above(limit, value.conditions);
  }
  if (std::isfinite(greatest)) limits[dimension] = std::fmin(limits[dimension], greatest);
  add_closure(rule);
}

void Passage::add_limits(const Tags& tags, std::span<const std::string_view> classes,
                         std::string_view direction) {
  const auto may_be_limit = [](const auto& tag) {
    return tag.first.find("hazmat") != std::string_view::npos ||
           (tag.first.find("max") != std::string_view::npos &&
            tag.first.find("maxspeed") == std::string_view::npos);
  };
  if (std::ranges::none_of(tags.pairs, may_be_limit)) return;
  // A node has no direction of its own, so a limit for either holds.
  for (const std::string_view each : {"forward", "backward"}) {
    if (!direction.empty() && each != direction) continue;
    for (const auto& [key, dimension] : limit_keys) {
      if (const auto values = tags.values_of(key, classes, each); !values.empty())
        add_limit(dimension, values);
    }
  }
  if (bans_some_dangerous_goods(tags)) limits[Dimension::hazmat] = 0;
}

}  // namespace pathmill
