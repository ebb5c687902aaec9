#include "kernels/model/expression/mistake.hpp"

#include <algorithm>

namespace pathmill {
namespace {

bool starts_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) != 0x80U; }

std::size_t characters_in(std::string_view text) {
  return static_cast<std::size_t>(std::count_if(text.begin(), text.end(), starts_character));
}

}  // namespace

ExpressionError::ExpressionError(std::string_view text, std::size_t offset, const std::string& problem)
    : ExpressionError(characters_in(text.substr(0, offset)) + 1, problem) {}

ExpressionError::ExpressionError(std::size_t character, const std::string& problem)
    : std::runtime_error("at character " + std::to_string(character) + ": " + problem),
      character_(character),
      problem_(problem) {}

std::string cited(std::string_view part) {
  std::size_t shown = std::min<std::size_t>(part.size(), 40);
  while (shown > 0 && shown < part.size() && !starts_character(part[shown])) --shown;
  std::string result = "'";
  for (const char byte : part.substr(0, shown)) result += static_cast<unsigned char>(byte) < ' ' ? '?' : byte;
  return result + (shown < part.size() ? "...'" : "'");
}

}  // namespace pathmill
