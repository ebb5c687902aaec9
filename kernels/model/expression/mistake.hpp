// What tests and sums have in common: their limits, and how a mistake is told.
#pragma once

#include <cstddef>
#include <stdexcept>
#include <string>
#include <string_view>

namespace pathmill {

inline constexpr std::size_t max_expression_bytes = 200'000;
inline constexpr int max_expression_nesting = 32;

// what() reads as in "at character 12: a value must follow '>'". The caller adds whose text it is.
class ExpressionError : public std::runtime_error {
 public:
  ExpressionError(std::string_view text, std::size_t offset, const std::string& problem);

  std::size_t character() const { return character_; }  // counted from 1
  const std::string& problem() const { return problem_; }

 private:
  ExpressionError(std::size_t character, const std::string& problem);

  std::size_t character_;
  std::string problem_;
};

// Whether a column's name ends with a unit in brackets.
constexpr bool has_unit(std::string_view name) { return name.ends_with(')') || name.ends_with(']'); }

// A part of an expression for a message: in quotes, cut short, with no control characters.
std::string cited(std::string_view part);

}  // namespace pathmill
