// What `--ids` says about ids that differ only in case, spaces, leading zeros or Unicode's spelling.
#pragma once

#include <cstdint>

namespace pathmill {

enum class IdRule : std::uint8_t {
  unstated,  // they may or may not be meant as one, so they are refused
  exact,     // they are different ids
  loose,     // they are one id
};

}  // namespace pathmill
