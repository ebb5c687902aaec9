#include "kernels/model/expression/sum.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <optional>
#include <utility>

#include "kernels/model/columns.hpp"
#include "kernels/model/expression/scanner.hpp"

namespace pathmill {
namespace {

class SumParser : ExpressionScanner {
 public:
  using ExpressionScanner::ExpressionScanner;

  ColumnSum parse() {
    ColumnSum result{std::string(text), sum()};
    if (take(')')) fail(at - 1, "this bracket was never opened");
    if (at < text.size()) fail(at, "+, -, * or / must come before " + cited(text.substr(at)));
    return result;
  }

 private:
  using Terms = std::vector<SumTerm>;

  static void scale(Terms& terms, const SumTerm& by) {
    for (SumTerm& term : terms) {
      term.factor *= by.factor;
      term.divisor *= by.divisor;
    }
  }

  // Nothing if some term has a column.
  static std::optional<SumTerm> constant_of(const Terms& terms) {
    SumTerm total{0};
    for (const SumTerm& term : terms) {
      if (!term.column.empty()) return std::nullopt;
      total.factor += term.factor / term.divisor;
    }
    return terms.size() == 1 ? terms[0] : total;
  }

  Terms sum() {
    Terms terms;
    double sign = 1;
    do {
      Terms next = product();
      scale(next, {sign});
      terms.insert(terms.end(), next.begin(), next.end());
      sign = take('+') ? 1 : take('-') ? -1 : 0;
    } while (sign != 0);
    return terms;
  }

  Terms product() {
    const std::size_t start = past_spaces(at);
    Terms terms;     // of the factor that has columns
    SumTerm number;  // the product of the others
    for (bool divides = false, has_more = true; has_more;
         divides = take('/'), has_more = divides || take('*')) {
      const std::size_t place = past_spaces(at);
      Terms next = factor();
      const std::optional<SumTerm> constant = constant_of(next);
      if (!constant && divides) fail(place, "a number must follow '/'; put a name that holds one in quotes");
      if (!constant && !terms.empty()) fail(place, "a column can be multiplied by numbers only");
      if (!constant) {
        terms = std::move(next);
        continue;
      }
      if (divides && constant->factor == 0) fail(place, "it divides by 0");
      number.factor *= divides ? constant->divisor : constant->factor;
      number.divisor *= divides ? constant->factor : constant->divisor;
    }
    if (terms.empty()) terms.emplace_back();
    scale(terms, number);
    for (const SumTerm& term : terms) {
      if (term.divisor == 0 || !std::isfinite(term.divisor) || !std::isfinite(term.factor / term.divisor))
        fail(start, "the numbers of this term are out of range");
    }
    return terms;
  }

  Terms factor() {
    const double sign = take('-') ? -1 : 1;
    at = past_spaces(at);
    if (is_among(at, "0123456789.")) return {{sign * number()}};
    if (letter(at) == '(') {
      Terms terms = take_group([this] { return sum(); });
      scale(terms, {sign});
      return terms;
    }
    if (at == text.size() || is_among(at, "+-*/)")) fail(at, "a column or a number is missing");
    SumTerm term{.factor = sign, .offset = at};
    term.column = take_name([this](std::size_t offset) { return is_among(offset, "+-*/"); });
    term.end = at;
    return {term};
  }

  double number() {
    double value = 0;
    const auto [end, error] = std::from_chars(text.data() + at, text.data() + text.size(), value);
    if (error != std::errc{}) fail(at, cited(between(at, first_of("+*/ ", at))) + " is no usable number");
    at = static_cast<std::size_t>(end - text.data());
    return value;
  }
};

// A name with a unit is another quantity than the column, until io/queries/settle_expression.hpp has
// rewritten it.
bool is_term_of(const SumTerm& term, std::string_view column) {
  return is_same_column_name(term.column, column) && (term.column == column || !has_unit(term.column));
}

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
    if (is_term_of(term, column)) total += term.factor / term.divisor;
  }
  return total;
}

ColumnSum ColumnSum::without(std::string_view column) const {
  ColumnSum rest = *this;
  std::erase_if(rest.terms, [&](const SumTerm& term) { return is_term_of(term, column); });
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
