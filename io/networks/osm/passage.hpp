// Works out from access tags, limits and their conditional forms who may pass a way in one direction, or a
// node.
#pragma once

#include <cmath>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/networks/osm/tags.hpp"

namespace pathmill {

enum class Access : std::uint8_t { no, destination, yes };

// Of a list the most generous counts. Any other word, such as `taxi` or `permit`, names somebody else.
Access access_of(std::string_view value);

struct Passage {
  Access access = Access::yes;
  ByDimension<double> limits{{NAN, NAN, NAN, NAN, NAN, NAN}};
  std::vector<std::string> closures = {};  // the texts of closure rules
  bool has_toll = false;

  bool is_free() const;

  // `values` are those of the access tags.
  void add_access(std::vector<ConditionalValue> values);
  // `direction` is "forward", "backward" or empty.
  void add_limits(const Tags& tags, std::span<const std::string_view> classes, std::string_view direction);
  // Closes it while a value holds that `closes` is true of. Without any value it is open.
  void close_under(std::vector<ConditionalValue> values, const std::function<bool(std::string_view)>& closes);

 private:
  void add_limit(Dimension dimension, const std::vector<ConditionalValue>& values);
  // For values that are `yes` or `no`. What holds at all times becomes the access or a limit.
  void add_closure(const std::vector<ConditionalValue>& values);
};

}  // namespace pathmill
