// When two texts differ and were probably meant to be one.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pathmill {

// An id without what a slip or another keyboard changes: case, spaces, leading zeros, a final full stop, and
// the choice between Unicode's spellings of a letter.
std::string loose_id(std::string_view id);

// Whether a tested text that no cell equals was probably meant to find this cell: they are alike as ids are,
// or one slip apart, or the text lists the cell among others. Short and numbered words, such as W1 and W2,
// are one letter apart on purpose.
bool nearly_equals(std::string_view tested, std::string_view cell);

// The same for `contains`.
bool nearly_contains(std::string_view cell, std::string_view tested);

// The cause and the remedy, for a message about either.
std::string near_miss_problem(std::string_view tested, std::string_view cell, std::string_view column);

}  // namespace pathmill
