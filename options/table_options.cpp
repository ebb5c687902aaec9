#include "options/table_options.hpp"

#include <array>

#include "io/tables/words.hpp"

namespace pathmill {
namespace {

char delimiter_option(const Arguments& arguments) {
  const std::string name = arguments.text("delimiter");
  if (name == "tab" || name == "\\t") return '\t';
  if (name == "space") return ' ';
  if (name.size() > 1) arguments.refuse("delimiter", "one character, tab or space");
  return name.empty() ? '\0' : name.front();
}

}  // namespace

std::vector<Option> text_table_options() {
  return {
      {"delimiter", "CHARACTER", "what separates the cells of text tables; also tab or space"},
      {"encoding", "[FILE=]NAME", "of text without a byte-order mark, as in cp1250; UTF-8 by default", true},
      {"ignore", "COLUMNS", "leave these columns out, in any table", true},
      {"ids", "RULE",
       "ids that differ only in case, spaces or leading zeros: exact (several) or loose (one)"},
      {"decimal", "MARK", "the decimal mark of text tables: . or ,"},
      {"day-first", "", "read 01/02/2026 as 1 February"},
      {"month-first", "", "read 01/02/2026 as 2 January"}};
}

TextOptions text_options(const Arguments& arguments) {
  TextOptions text;
  text.in_memory = arguments.tables;
  text.delimiter = delimiter_option(arguments);
  text.encoding = Encodings(arguments.texts("encoding"));
  for (const std::string& list : arguments.texts("ignore")) {
    for (const std::string& name : split_list(list, ',')) {
      if (!name.empty()) text.ignored.push_back(name);
    }
  }
  if (const auto rule = arguments.choice("ids", std::to_array<std::string_view>({"exact", "loose"})))
    text.ids = *rule == 0 ? IdRule::exact : IdRule::loose;
  if (arguments.choice("decimal", std::to_array<std::string_view>({".", ","}))) {
    text.decimal_mark = arguments.text("decimal").front();
  }
  if (const std::optional<bool> is_day_first = arguments.either_flag("day-first", "month-first")) {
    text.date_order = *is_day_first ? DateOrder::day_first : DateOrder::month_first;
  }
  return text;
}

}  // namespace pathmill
