// What GDAL does not tell about a workbook, or only once it has run out of memory.
#pragma once

#include <cstddef>
#include <functional>
#include <map>
#include <set>
#include <string>
#include <vector>

namespace pathmill {

// Cells that are merged downwards. Rows count from 1, and columns from 0.
struct MergedCells {
  std::size_t column;
  std::size_t first_row;
  std::size_t last_row;
};

struct WorkbookFacts {
  std::map<std::string, std::vector<MergedCells>> merged;  // by the names of their sheets
  // GDAL spells all cells alike. These texts could pass for its spelling of a number or a date.
  std::set<std::string, std::less<>> lookalike_texts;
  bool counts_from_1904 = false;
};

// Throws InputError for a workbook that is too large, that refers to another, or whose formulas have no
// values.
WorkbookFacts survey_workbook(const std::string& file);

// GDAL takes some of Excel's formats of time for plain numbers, and drops the time of day of others. This
// returns a copy of the file in which all are the one format that it reads in full. With `keeps_days`, those
// that show no time of day stay dates. The copy's dates count from 1900.
std::string with_plain_dates(const std::string& file, bool keeps_days);

}  // namespace pathmill
