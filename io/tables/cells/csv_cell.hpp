// Writes one cell of a CSV file so that it reads back the same, and no spreadsheet runs it.
#pragma once

#include <string>
#include <string_view>

namespace pathmill {

// Appends `text` as one cell, quoted where needed. Text that a spreadsheet would run as a formula gets a
// leading apostrophe, which the table readers take off again.
void append_csv_text(std::string& line, std::string_view text);

// Appends the shortest decimal that reads back as `value`, and nothing for NaN.
void append_csv_number(std::string& line, double value);

// Takes off the apostrophe that append_csv_text adds.
std::string_view without_formula_guard(std::string_view cell);

}  // namespace pathmill
