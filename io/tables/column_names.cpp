#include "io/tables/column_names.hpp"

#include <fmt/format.h>

#include <numeric>

#include "io/files/errors.hpp"
#include "io/tables/words.hpp"

namespace pathmill {

std::string_view unit_in_name(std::string_view name) {
  name = trimmed(name);
  const std::size_t open = name.find_last_of("([");
  if (open == 0 || open == std::string_view::npos || (name.back() != ')' && name.back() != ']')) return {};
  return name.substr(open + 1, name.size() - open - 2);
}

std::string name_key(std::string_view name) {
  if (!unit_in_name(name).empty()) name = name.substr(0, name.find_last_of("(["));
  std::string key;
  for (const char letter : name) {
    if (is_digit(letter) || is_letter(letter) || (letter & 0x80) != 0) key += lower_case(letter);
    if (key.ends_with("\u00A0")) key.resize(key.size() - 2);
  }
  return key;
}

std::vector<std::string> words_of(std::string_view name) {
  std::vector<std::string> words(1);
  char last = 0;
  for (const char letter : name) {
    const bool starts_word = !is_letter(letter) || (letter != lower_case(letter) && last == lower_case(last));
    if (starts_word && !words.back().empty()) words.emplace_back();
    if (is_letter(letter)) words.back() += lower_case(letter);
    last = letter;
  }
  return words;
}

bool is_usual_name(std::string_view name) {
  constexpr std::string_view roles =
      "source target cost time t id row duration end speed directed closed costprofile timeprofile profile "
      "at hour toll factor lon lat through maxwait minwait maxhops budget slack epsilon depart departby "
      "arriveafter arriveby kind kernel sourcelon sourcelat targetlon targetlat timeday timedayid "
      "longlength shortlength usegroup uses avoid minimise weight zone zoneid place ward patient admission "
      "discharge case caseid onset tour";
  const std::string key = name_key(name);
  const auto lists = {roles,      usual::source, usual::target,        usual::cost,      usual::travel_time,
                      usual::end, usual::speed,  usual::edge_id,       usual::vertex_id, usual::contact_time,
                      usual::lon, usual::lat,    usual::patient_number};
  return std::any_of(lists.begin(), lists.end(), [&](std::string_view list) { return is_one_of(key, list); });
}

ColumnRoles::ColumnRoles(const std::vector<std::string>& texts) {
  for (const std::string_view text : texts) {
    const std::size_t sign = text.find('=');
    if (sign == std::string_view::npos || sign == 0 || sign + 1 == text.size()) {
      throw InputError(fmt::format("--column {}: write ROLE=NAME, as in source=caller", in_quotes(text)));
    }
    pairs.push_back(
        {name_key(text.substr(0, sign)), std::string(trimmed(text.substr(sign + 1))), std::string(text)});
  }
}

std::vector<std::string> ColumnRoles::Pair::parts() const { return split_list(name, '+'); }

std::vector<std::string> ColumnRoles::refuse_unused(const std::vector<std::string>& elsewhere) const {
  std::vector<std::string> foreign;
  for (const Pair& pair : pairs) {
    if (pair.is_used || pair.name == "_") continue;
    foreign.push_back(pair.typed);
    if (std::count(elsewhere.begin(), elsewhere.end(), pair.typed) > 0) continue;
    throw InputError(
        fmt::format("--column {}={}: no table has both a use for '{}' and a column {}; check "
                    "the spelling of each",
                    pair.role, pair.name, pair.role, in_quotes(pair.name)));
  }
  return foreign;
}

ColumnFinder::ColumnFinder(const Table& table, ColumnRoles* roles)
    : table_(&table), roles_(roles), is_taken_(table.names.size()) {
  for (const std::string& name : table.names) keys_.push_back(name_key(name));
}

std::optional<std::size_t> ColumnFinder::lookup(std::string_view name) const {
  const auto& names = table_->names;
  const auto exact = std::find(names.begin(), names.end(), name);
  if (exact != names.end()) return exact - names.begin();
  const std::string key = name_key(name);
  if (key.empty() || std::count(keys_.begin(), keys_.end(), key) != 1) return std::nullopt;
  return std::find(keys_.begin(), keys_.end(), key) - keys_.begin();
}

std::vector<std::size_t> ColumnFinder::candidates(std::string_view role, std::string_view others) const {
  const std::string role_key = name_key(role);
  std::vector<bool> is_free(keys_.size(), true);
  std::vector<std::size_t> found;
  for (std::size_t i = 0; roles_ != nullptr && i < roles_->pairs.size(); ++i) {
    const ColumnRoles::Pair& pair = roles_->pairs[i];
    if (pair.role == role_key && pair.name == "_") return {};
    const auto column = lookup(pair.name);
    if (column && pair.role == role_key && found != std::vector{*column}) found.push_back(*column);
    if (column) is_free[*column] = false;
  }
  if (!found.empty()) return found;
  for (const std::string_view list : {std::string_view(role_key), others}) {
    for (std::size_t column = 0; column < keys_.size(); ++column) {
      if (is_free[column] && !is_taken_[column] && is_one_of(keys_[column], list)) found.push_back(column);
    }
    if (!found.empty()) break;
  }
  return found;
}

bool ColumnFinder::has(std::string_view role, std::string_view others) const {
  return !candidates(role, others).empty();
}

bool ColumnFinder::has_given(std::string_view role) const {
  const std::string key = name_key(role);
  const auto leaves_it_empty = [&](const ColumnRoles::Pair& pair) {
    return pair.role == key && pair.name == "_";
  };
  return std::count(given_roles_.begin(), given_roles_.end(), key) > 0 ||
         (roles_ != nullptr && std::any_of(roles_->pairs.begin(), roles_->pairs.end(), leaves_it_empty));
}

std::string ColumnFinder::unread_coordinates(std::string_view remedy) const {
  constexpr std::string_view axes = "lon lng long longitude lat latitude x y xcoord ycoord easting northing";
  std::vector<std::size_t> columns = left_over();
  std::erase_if(columns, [&](std::size_t column) {
    for (const std::string& word : words_of(table_->names[column])) {
      if (is_one_of(word, axes)) return false;
    }
    return !keys_[column].ends_with("itude") || keys_[column].ends_with("altitude");
  });
  if (columns.size() < 2) return {};
  return fmt::format("{}: the columns {} look like coordinates, and are not read as such; {}", table_->label,
                     list(columns), remedy);
}

std::optional<std::size_t> ColumnFinder::take(std::string_view role, std::string_view others) {
  const std::vector<std::size_t> found = candidates(role, others);
  if (found.empty()) {
    missing_roles_.emplace_back(role);
    return std::nullopt;
  }
  const std::string& name = table_->names[found[0]];
  if (found.size() > 1) {
    const bool can_choose = roles_ != nullptr && name != table_->names[found[1]];
    table_->refuse(fmt::format(
        "each of the columns {} could be '{}'; {}", list(found), role,
        can_choose ? fmt::format("choose with one --column {}=NAME", role) : "rename or remove all but one"));
  }
  for (std::size_t i = 0; roles_ != nullptr && i < roles_->pairs.size(); ++i) {
    ColumnRoles::Pair& pair = roles_->pairs[i];
    if (pair.role != name_key(role) || lookup(pair.name) != found[0]) continue;
    pair.is_used = true;
    named(pair.name, "--column");
    for (const std::string& part : pair.parts()) {
      if (const auto column = lookup(part)) mark_taken(*column);
    }
  }
  readings_.push_back(keys_[found[0]] == name_key(role) ? std::string(role)
                                                        : fmt::format("{} = {}", role, in_quotes(name)));
  mark_taken(found[0]);
  given_roles_.push_back(name_key(role));
  return found[0];
}

std::size_t ColumnFinder::require(std::string_view role, std::string_view others) {
  if (const auto column = take(role, others)) return *column;
  refuse_missing(
      fmt::format("no column '{}'", role),
      roles_ == nullptr ? "add or rename one" : fmt::format("name it with --column {}=NAME", role));
}

std::size_t ColumnFinder::named(std::string_view name, std::string_view option) const {
  if (const auto column = lookup(name)) {
    const auto& names = table_->names;
    if (std::count(names.begin(), names.end(), names[*column]) == 1) return *column;
    table_->refuse(fmt::format("{} names {}, and it has several such columns; rename all but one", option,
                               in_quotes(name)));
  }
  refuse_missing(fmt::format("no column {}", in_quotes(name)), fmt::format("correct {}", option));
}

void ColumnFinder::refuse_missing(std::string_view what, std::string_view remedy) const {
  std::vector<std::size_t> all(keys_.size());
  std::iota(all.begin(), all.end(), std::size_t{0});
  table_->refuse(fmt::format("{} among {}; {}", what, all.empty() ? "none" : list(all), remedy));
}

std::vector<std::size_t> ColumnFinder::taken() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < keys_.size(); ++column) {
    if (is_taken_[column]) columns.push_back(column);
  }
  return columns;
}

std::vector<std::size_t> ColumnFinder::left_over() const {
  std::vector<std::size_t> columns;
  for (std::size_t column = 0; column < keys_.size(); ++column) {
    if (!is_taken_[column] && !keys_[column].empty()) columns.push_back(column);
  }
  return columns;
}

std::string ColumnFinder::list(const std::vector<std::size_t>& columns) const {
  constexpr std::size_t most_shown = 30;
  std::vector<std::string> shown;
  for (const std::size_t column : columns) {
    shown.push_back(shown.size() < most_shown ? in_quotes(table_->names[column]) : "...");
    if (shown.size() > most_shown) break;
  }
  return listed(shown);
}

}  // namespace pathmill
