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
    return offset == text.size() || is_space(offset) || is_quote(offset) || is_among(offset, "()");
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

  // The text between the quote at `at` and its partner. Within it, that quote is written twice.
  std::string take_quoted() {
    const char quote = text[at];
    std::string inner;
    for (std::size_t next = at + 1; next < text.size(); ++next) {
      if (text[next] == quote && letter(++next) != quote) {
        at = next;
        return inner;
      }
      inner += text[next];
    }
    fail(at, "this quote is never closed");
  }

  // A column's name: in quotes, or up to where `ends_name` holds, with perhaps a unit in brackets at its end.
  template <class EndsName>
  std::string take_name(EndsName ends_name) {
    const std::size_t start = at;
    if (is_quote(at)) {
      std::string name = take_quoted();
      if (name.empty()) fail(start, "a column's name cannot be empty");
      return name;
    }
    while (at < text.size() && !is_among(at, "()[") && !ends_name(at)) ++at;
    if (at == start) fail(start, "a column's name is missing");
    if (is_among(at, "([")) {
      const std::size_t close = first_of("()[]+*<>=", at + 1);
      if (!is_among(close, ")]"))
        fail(at,
             "only a unit can follow a name in brackets; add the missing sign, or put the name in quotes");
      at = close + 1;
    }
    return std::string(between(start, at));
  }

  // Calls `read` for what stands in the brackets that open at `at`.
  template <class Read>
  auto take_group(Read read) {
    const std::size_t open = at++;
    if (++depth_ > max_expression_nesting)
      fail(open, "brackets nest more than " + std::to_string(max_expression_nesting) + " deep");
    auto inner = read();
    if (!take(')')) fail(open, "this bracket is never closed");
    --depth_;
    return inner;
  }

  [[noreturn]] void fail(std::size_t offset, const std::string& problem) const {
    throw ExpressionError(text, offset, problem);
  }

 private:
  int depth_ = 0;
};

}  // namespace pathmill
