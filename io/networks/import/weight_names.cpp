#include "io/networks/import/weight_names.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <string_view>

#include "io/tables/cells/time_frame.hpp"
#include "io/tables/cells/units.hpp"
#include "io/tables/cells/value.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

constexpr std::string_view cost_words =
    "cost costs price fare km kilometres kilometers metres meters miles feet len length dist distance";

std::vector<std::string> words_without_unit(std::string_view name) {
  std::vector<std::string> words = words_of(name.substr(0, name.find_first_of("([")));
  std::erase(words, "");
  return words;
}

bool has_word_of(std::string_view name, std::string_view list) {
  return std::ranges::any_of(words_without_unit(name),
                             [&](const std::string& word) { return is_one_of(word, list); });
}

// Empty unless the name says both that it is a travel time and in which unit.
std::string time_unit_named_by(std::string_view name) {
  std::vector<std::string> words = words_without_unit(name);
  std::string unit(unit_in_name(name));
  if (unit.empty() && !words.empty()) {
    const std::string last = words.back();
    words.pop_back();
    // Alone, `min` is a minimum and `hour` a time of day.
    if (words.empty() && !is_one_of(last, "minutes mins seconds secs hours hrs")) return {};
    unit = is_one_of(last, "min mins minutes")     ? "min"
           : is_one_of(last, "s sec secs seconds") ? "s"
           : is_one_of(last, "h hr hrs hours")     ? "h"
                                                   : "";
  }
  const auto is_about_travel = [](const std::string& word) {
    return is_one_of(
        word,
        "t tt time duration travel traveltime drive drivetime driving journey trip free flow fftt "
        "in");
  };
  return parse_seconds(unit) && std::ranges::all_of(words, is_about_travel) ? unit : "";
}

bool only_describes(const Table& table, std::size_t column) {
  const std::vector<std::string> words = words_without_unit(table.names[column]);
  if (words.empty() || is_length_or_time(table.units[column])) return false;
  const std::string key = name_key(table.names[column]);
  return is_one_of(words.back(), "id ref name lon lat longitude latitude") || words.front() == "unnamed" ||
         is_one_of(key, usual::source) || is_one_of(key, usual::target) ||
         is_one_of(
             key,
             "source target via index row key fid gid osmid objectid x y note notes comment comments "
             "remark remarks reason description timestamp createdat updatedat lastupdated lastmodified");
}

bool is_named_like_a_weight(const Table& table, std::size_t column) {
  const std::string& name = table.names[column];
  return is_length_or_time(table.units[column]) || has_word_of(name, cost_words) ||
         has_word_of(name, "toll time speed delay penalty minutes seconds duration factor kph kmh mph");
}

// Under any convention, also with a unit as in "30 km/h", and yes and no also in other languages.
bool spells_a_value(std::string_view text) {
  const auto is_value = [](std::string_view part, char decimal_mark, DateOrder order) {
    return parse_value(part, decimal_mark, order).form != Value::Form::unreadable;
  };
  if (is_one_of(name_key(text),
                "x ja nein nee nej nei oui non si sí sì sim não nao tak nie ano ne da да нет Да Нет 是 否"))
    return true;
  const std::size_t space = text.find(' ');
  if (space != std::string_view::npos && is_known_unit(text.substr(space + 1))) text = text.substr(0, space);
  return is_value(text, '.', DateOrder::month_first) || is_value(text, ',', DateOrder::day_first);
}

template <class MayBe>
std::vector<std::string> numeric_columns_where(const Table& table, const ColumnFinder& finder,
                                               std::size_t beside, MayBe may_be) {
  std::vector<std::size_t> columns = finder.left_over();
  std::erase_if(columns, [&](std::size_t column) {
    return !may_be(column) || !table.can_scan(column, beside) || !table.may_hold_numbers(column);
  });
  std::vector<std::string> names;
  if (columns.empty()) return names;
  table.scan(columns, [&](const Block& block) {
    for (const std::size_t column : columns) {
      const Cells& cells = block.columns[column];
      std::size_t row = 0;
      while (row < block.size && cells.is_blank(row)) ++row;
      if (row == block.size) continue;
      const auto is_amount = [&](char decimal_mark) {
        const Value value = parse_value(cells.spelling(row), decimal_mark);
        return value.form == Value::Form::number || (value.is_time() && !value.is_date());
      };
      if (is_amount('.') || is_amount(',')) names.push_back(table.names[column]);
    }
    return false;
  });
  return names;
}

}  // namespace

void infer_time_units(Table& table) {
  for (std::size_t column = 0; column < table.names.size(); ++column) {
    if (table.units[column].empty()) table.units[column] = time_unit_named_by(table.names[column]);
  }
}

std::optional<std::size_t> find_time_by_name(const Table& table, const ColumnFinder& finder) {
  std::vector<std::size_t> columns = finder.left_over();
  std::erase_if(columns, [&](std::size_t column) { return time_unit_named_by(table.names[column]).empty(); });
  return columns.size() == 1 ? std::optional(columns[0]) : std::nullopt;
}

void refuse_unread_values(const Table& table, const ColumnFinder& finder, std::string_view remedy) {
  constexpr std::size_t cells_to_judge_by = 1000;
  std::vector<std::size_t> columns = finder.left_over();
  std::erase_if(columns, [&](std::size_t column) {
    return only_describes(table, column) || !table.can_scan(column, finder.taken().front()) ||
           !table.may_hold_numbers(column);
  });
  if (columns.empty()) return;
  std::vector<std::size_t> filled(table.names.size());
  std::vector<std::size_t> values(table.names.size());
  table.scan(columns, [&](const Block& block) {
    for (const std::size_t column : columns) {
      const Cells& cells = block.columns[column];
      for (std::size_t row = 0; row < block.size && filled[column] < cells_to_judge_by; ++row) {
        if (cells.is_blank(row)) continue;
        ++filled[column];
        values[column] += spells_a_value(cells.spelling(row)) ? 1U : 0U;
      }
    }
    return std::ranges::any_of(columns,
                               [&](std::size_t column) { return filled[column] < cells_to_judge_by; });
  });
  for (const std::size_t column : columns) {
    // A few numbers among texts, as among the names of roads, are texts too.
    const bool is_text = 2 * values[column] < filled[column] && !is_named_like_a_weight(table, column);
    if (filled[column] == 0 || is_text) continue;
    table.refuse(fmt::format(
        "the column {0} holds values that nothing would use; {1}, or leave it out with --ignore {0}",
        in_quotes(table.names[column]), remedy));
  }
}

void refuse_unread_times(const Table& table, const ColumnFinder& finder, std::string_view remedy) {
  if (table.dialect == Dialect::pathmill) return;
  for (const std::size_t column : finder.left_over()) {
    const std::string& name = table.names[column];
    const std::string key = name_key(name);
    if (!is_one_of(
            key,
            "start end starttime endtime startdate enddate begin until at hour hours day days weekday "
            "weekdays dayofweek dow date month season holiday period when timeday timeofday validfrom "
            "validto validuntil fromtime totime fromdate todate vehicle vehicles vehicleclass vehicletype"))
      continue;
    table.refuse(
        fmt::format("the column {0} says when or for whom a row holds, and is not understood; {1}, or "
                    "leave it out with --ignore {0}",
                    in_quotes(name), remedy));
  }
}

// A time may go by any name, in any language, so this only rules out the names that say something else.
std::vector<std::string> possible_times(const Table& table, const ColumnFinder& finder, std::size_t beside) {
  return numeric_columns_where(table, finder, beside, [&](std::size_t column) {
    const std::string& name = table.names[column];
    if (parse_seconds(table.units[column]) || has_word_of(name, "time s sec min speed maxspeed")) return true;
    return !name_key(name).starts_with("max") && !has_word_of(name, cost_words) &&
           !has_word_of(
               name,
               "id fid gid osmid index key row x y lon lat toll capacity lanes width grade type class "
               "highway name ref oneway reversed closed ferry tunnel bridge destination zone energy "
               "weight");
  });
}

std::vector<std::string> possible_costs(const Table& table, const ColumnFinder& finder, std::size_t beside) {
  return numeric_columns_where(table, finder, beside, [&](std::size_t column) {
    const std::string& name = table.names[column];
    // Where the manual says that these are no cost, they have not been taken for one on purpose.
    if (is_one_of(name_key(name), usual::cost)) return false;
    return has_word_of(name, cost_words) || metres_in(table.units[column]) > 0;
  });
}

}  // namespace pathmill
