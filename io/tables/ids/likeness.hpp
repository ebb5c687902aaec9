// When two texts differ and were probably meant to be one.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace pathmill {

// An id without what a slip or another keyboard changes: case, spaces, leading zeros, a final full stop, and
// the choice between Unicode's spellings of a letter.
std::string loose_id(std::string_view id);

// One letter is wrong, missing or extra, or two have changed places.
bool is_one_slip_from(std::string_view one, std::string_view other);

}  // namespace pathmill
