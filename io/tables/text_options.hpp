// The options that hold for every table of a command.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "io/files/encoding.hpp"
#include "io/tables/id_rule.hpp"

namespace pathmill {

class MemoryTable;

// A program's tables, each of which is read in place of the file of its name.
using TablesInMemory = std::map<std::string, std::shared_ptr<const MemoryTable>>;

enum class DateOrder : std::uint8_t { unknown, day_first, month_first };

// What settles a text table that can be read in two ways. Zero and `unknown` mean: tell from the content.
struct TextOptions {
  char delimiter = 0;     // a space stands for any run of spaces and tabs
  char decimal_mark = 0;  // '.' or ','
  DateOrder date_order = DateOrder::unknown;
  Encodings encoding = {};
  std::vector<std::string> ignored = {};  // the columns of --ignore
  IdRule ids = IdRule::unstated;
  TablesInMemory in_memory = {};
};

}  // namespace pathmill
