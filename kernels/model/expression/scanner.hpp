// A position in the text of an expression, for the two parsers.
#pragma once

#include <algorithm>
#include <cstddef>
#include <string>
#include <string_view>

#include "kernels/model/expression/mistake.hpp"

namespace pathmill {

class ExpressionScanner {
 public:
  explicit ExpressionScanner(std::string_view whole) : text(whole) {
    if (text.size() > max_expression_bytes)
      fail(max_expression_bytes, "it is longer than " + std::to_string(max_expression_bytes) + " bytes");
  }

  std::string_view text;
  std::size_t at = 0;

  char letter(std::size_t offset) const { return offset < text.size() ? text[offset] : '\0'; }
  bool is_among(std::size_t offset, std::string_view letters) const {
    return offset < text.size() && letters.find(text[offset]) != std::string_view::npos;
  }
  // Both bytes of a no-break space count, since text that is pasted from a page has them.
  bool is_space(std::size_t offset) const {
    const auto is_no_break = [&](std::size_t first) {
      return first < text.size() && text.substr(first).starts_with("\u00A0");
    };
    return is_among(offset, " \t\r\n") || is_no_break(offset) || is_no_break(offset - 1);
  }
  bool is_quote(std::size_t offset) const { return is_among(offset, "'\"`"); }

  std::size_t past_spaces(std::size_t offset) const {
    while (is_space(offset)) ++offset;
    return offset;
  }
  std::size_t first_of(std::string_view letters, std::size_t offset) const {
    return std::min(text.find_first_of(letters, offset), text.size());
  }

  // Whether `word` stands at `offset`, in any case, before a space, a bracket, a quote or the end.
  bool has_word(std::size_t offset, std::string_view word) const {
    for (const char wanted : word) {
      if (letter(offset) != wanted && letter(offset) != wanted - 'a' + 'A') return false;
      ++offset;
    }
    return offset == text.size() || is_space(offset) || is_quote(offset) || text[offset] == '(';
  }

  // Without the spaces at its ends.
  std::string_view between(std::size_t first, std::size_t last) const {
    while (first < last && is_space(first)) ++first;
    while (first < last && is_space(last - 1)) --last;
    return text.substr(first, last - first);
  }

  // Skips spaces, and then `wanted` if it is next.
  bool take(char wanted) {
    at = past_spaces(at);
    if (at == text.size() || text[at] != wanted) return false;
    ++at;
    return true;
  }
  bool take_word(std::string_view word) {
    at = past_spaces(at);
    if (!has_word(at, word)) return false;
    at += word.size();
    return true;
  }

  std::string take_quoted_name() {
    const std::size_t close = text.find(text[at], at + 1);
    if (close == std::string_view::npos) fail(at, "this quote is never closed");
    if (close == at + 1) fail(at, "a column's name cannot be empty");
    const std::string_view name = text.substr(at + 1, close - at - 1);
    at = close + 1;
    return std::string(name);
  }

  [[noreturn]] void fail(std::size_t offset, const std::string& problem) const {
    throw ExpressionError(text, offset, problem);
  }
};

}  // namespace pathmill
