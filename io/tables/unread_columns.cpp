#include "io/tables/unread_columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/tables/words.hpp"

namespace pathmill {
namespace {

bool is_named_in(const std::vector<std::string>& list, const std::string& name) {
  const std::string key = name_key(name);
  return std::any_of(list.begin(), list.end(), [&](const std::string& entry) {
    return entry == name || (!key.empty() && name_key(entry) == key);
  });
}

// As in "a limit", or empty.
std::string describe_resemblance(const std::string& name, Resemblance what, const ColumnFinder& finder) {
  if (what != Resemblance::misspelling) {
    if (!resembles(name, what)) return {};
    return what == Resemblance::limit     ? "a limit"
           : what == Resemblance::closure ? "a closure"
                                          : "a direction";
  }
  const std::string key = name_key(name);
  for (const std::string& role : finder.missing_roles()) {
    // Short words are one letter apart by chance: date and rate, cost and post.
    if (key.size() > 4 && is_one_slip_from(key, name_key(role))) return "a misspelling of " + in_quotes(role);
  }
  return {};
}

}  // namespace

void leave_out_columns(Table& table, const std::vector<std::string>& ignored) {
  if (ignored.empty()) return;
  for (std::size_t column = 0; column < table.names.size(); ++column) {
    if (!is_named_in(ignored, table.names[column])) continue;
    table.names[column].clear();
    table.ignored.push_back(column);
  }
}

bool resembles(std::string_view name, Resemblance what) {
  const std::string key = name_key(name);
  std::vector<std::string> words = words_of(name.substr(0, name.find_first_of("([")));
  if (words.size() > 1 && words.back().empty()) words.pop_back();
  const auto has_word = [&](std::string_view list) {
    return std::any_of(words.begin(), words.end(),
                       [&](const std::string& word) { return is_one_of(word, list); });
  };
  switch (what) {
    case Resemblance::limit:
      return key.starts_with("max") || (words.size() > 1 && is_one_of(words[0], "min minimum")) ||
             (has_word("arrive arrival depart departure leave deliver") &&
              has_word("by before after until")) ||
             is_one_of(words[0], "avoid exclude via earliest latest") ||
             has_word("max maximum limit deadline budget slack");
    case Resemblance::closure:
      return has_word("closed closure closures blocked banned impassable") ||
             is_one_of(key, "isclosed roadclosed close open isopen passable disabled enabled");
    case Resemblance::direction:
      return has_word("oneway twoway bidirectional directed undirected") ||
             is_one_of(
                 key,
                 "oneway isoneway twoway istwoway bothways bothdirections dir direction traveldirection "
                 "reversetime reversetraveltime reverselength reversespeed reversecost");
    case Resemblance::misspelling:
      break;
  }
  return false;
}

void refuse_unread_columns(const Table& table, const ColumnFinder& finder, const UnreadColumnRule& rule) {
  if (table.dialect == Dialect::pathmill) return;
  for (const std::size_t column : finder.left_over()) {
    const std::string& name = table.names[column];
    if (is_named_in(rule.accepted, name)) continue;
    for (const Resemblance what : rule.refused) {
      const std::string likeness = describe_resemblance(name, what, finder);
      if (likeness.empty()) continue;
      table.refuse(fmt::format(
          "the column {0} looks like {1}, and is not understood; {2}, or leave it out with --ignore {0}",
          in_quotes(name), likeness, rule.remedy.empty() ? "correct its name" : rule.remedy));
    }
  }
}

}  // namespace pathmill
