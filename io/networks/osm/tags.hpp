// The tags of one OpenStreetMap object, and the order in which those for vehicles and directions overrule
// each other.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "kernels/model/rules/closure_rule.hpp"

namespace pathmill {

// Borrows the texts.
struct Tags {
  std::vector<std::pair<std::string_view, std::string_view>> pairs;

  // The value of a tag, or the empty text.
  std::string_view operator()(std::string_view key) const;

  // What the tags such as `SUBJECT:hgv:forward:conditional` say, the weakest first, from the last one without
  // a condition on. A narrower class overrules a wider one, then a direction counts, and then a condition.
  // `classes` start with the narrowest, and `direction` may be empty. For `access`, a class alone is a key
  // too.
  std::vector<ConditionalValue> values_of(std::string_view subject, std::span<const std::string_view> classes,
                                          std::string_view direction) const;
};

}  // namespace pathmill
