#include "kernels/model/expression/sum.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "kernels/model/columns.hpp"
#include "kernels/model/expression/scanner.hpp"

namespace pathmill {
namespace {

class SumParser : ExpressionScanner {
 public:
  using ExpressionScanner::ExpressionScanner;

  ColumnSum parse() {
    ColumnSum sum{std::string(text), {}};
    double sign = 1;
    do {
      sum.terms.push_back(term(sign));
      sign = take('+') ? 1 : take('-') ? -1 : 0;
    } while (sign != 0);
    if (at < text.size()) fail(at, "+, -, * or / must come before " + cited(text.substr(at)));
    return sum;
  }

 private:
  SumTerm term(double sign) {
    SumTerm result;
    result.factor = sign;
    const std::size_t start = past_spaces(at);
    do {
      multiply(result);
      while (take('/')) divide(result);
    } while (take('*'));
    if (result.divisor == 0 || !std::isfinite(result.divisor) ||
        !std::isfinite(result.factor / result.divisor))
      fail(start, "the numbers of this term are out of range");
    return result;
  }

  bool is_at_number() {
    at = past_spaces(at);
    return is_among(at, "0123456789.");
  }

  double number() {
    double value = 0;
    const auto [end, error] = std::from_chars(text.data() + at, text.data() + text.size(), value);
    if (error != std::errc{}) fail(at, cited(between(at, first_of("+*/ ", at))) + " is no usable number");
    at = static_cast<std::size_t>(end - text.data());
    return value;
  }

  void divide(SumTerm& into) {
    if (!is_at_number()) fail(at, "a number must follow '/'; put a name that holds one in quotes");
    const std::size_t start = at;
    const double divisor = number();
    if (divisor == 0) fail(start, "it divides by 0");
    into.divisor *= divisor;
  }

  void multiply(SumTerm& into) {
    if (take('-')) into.factor = -into.factor;
    if (is_at_number()) {
      into.factor *= number();
      return;
    }
    const std::size_t end = first_of("+-*/", at);
    if (at == end) fail(at, "a column or a number is missing");
    if (!into.column.empty()) fail(at, "a column can be multiplied by numbers only");
    into.offset = at;
    if (is_quote(at)) {
      into.column = take_quoted_name();
      return;
    }
    const std::string_view name = between(at, end);
    into.column = name;
    into.has_stray_bracket =
        std::count(name.begin(), name.end(), '(') != std::count(name.begin(), name.end(), ')');
    at = end;
  }
};

std::string shortest_spelling(double number) {
  std::array<char, 32> digits{};
  return {digits.data(), std::to_chars(digits.data(), digits.data() + digits.size(), number).ptr};
}

}  // namespace

ColumnSum parse_sum(std::string_view text) { return SumParser(text).parse(); }

std::vector<std::string> ColumnSum::columns() const {
  std::vector<std::string> names;
  for (const SumTerm& term : terms) {
    if (!term.column.empty()) names.push_back(term.column);
  }
  return names;
}

double ColumnSum::factor_of(std::string_view column) const {
  double total = 0;
  for (const SumTerm& term : terms) {
    if (is_same_column_name(term.column, column)) total += term.factor / term.divisor;
  }
  return total;
}

ColumnSum ColumnSum::without(std::string_view column) const {
  ColumnSum rest = *this;
  std::erase_if(rest.terms, [&](const SumTerm& term) { return is_same_column_name(term.column, column); });
  return rest;
}

std::string ColumnSum::canonical() const {
  std::string result;
  for (const SumTerm& term : terms) {
    result += "+" + shortest_spelling(term.factor) + "/" + shortest_spelling(term.divisor) + "*" +
              std::to_string(term.column.size()) + ":" + term.column;
  }
  return result;
}

}  // namespace pathmill
