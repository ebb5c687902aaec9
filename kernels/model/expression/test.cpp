#include "kernels/model/expression/test.hpp"

#include <utility>

#include "kernels/model/expression/scanner.hpp"

namespace pathmill {
namespace {

class TestParser : ExpressionScanner {
 public:
  TestParser(std::string_view whole, const std::function<bool(std::string_view)>& is_column)
      : ExpressionScanner(whole), is_column_(&is_column) {}

  RowTest parse() {
    test_.text = text;
    test_.root = any();
    if (take(')')) fail(at - 1, "this bracket was never opened");
    if (at < text.size()) fail(at, "'and' or 'or' must come before " + cited(text.substr(at)));
    return std::move(test_);
  }

 private:
  using Node = RowTest::Node;
  static constexpr std::string_view signs = "<>=!";

  template <class Part>
  Node joined(Node::Sort sort, std::string_view word, Part next) {
    Node node{sort};
    do {
      node.parts.push_back(next());
    } while (take_word(word));
    if (node.parts.size() == 1) return std::move(node.parts[0]);
    return node;
  }
  Node any() {
    return joined(Node::Sort::any, "or", [this] { return all(); });
  }
  Node all() {
    return joined(Node::Sort::all, "and", [this] { return part(); });
  }

  Node part() {
    at = past_spaces(at);
    const bool is_negated = has_word(at, "not") && opens_group(past_spaces(at + 3));
    if (is_negated) at = past_spaces(at + 3);
    if (!opens_group(at)) return comparison();
    const std::size_t open = at++;
    if (++depth_ > max_expression_nesting)
      fail(open, "brackets nest more than " + std::to_string(max_expression_nesting) + " deep");
    Node inner = any();
    if (!take(')')) fail(open, "this bracket is never closed");
    --depth_;
    if (!is_negated) return inner;
    Node negation{Node::Sort::negation};
    negation.parts.push_back(std::move(inner));
    return negation;
  }

  // A bracket that closes before the comparison's sign is part of a name, as in "(net) weight > 3".
  bool opens_group(std::size_t offset) const {
    if (letter(offset) != '(') return false;
    int open = 0;
    for (; offset < text.size() && !is_among(offset, signs) && !has_relation_word(offset); ++offset) {
      if (is_quote(offset)) return true;
      open += text[offset] == '(' ? 1 : text[offset] == ')' ? -1 : 0;
      if (open == 0) return false;
    }
    return true;
  }

  bool starts_word(std::size_t offset) const {
    return offset > 0 && !is_space(offset) && is_space(offset - 1);
  }

  bool has_relation_word(std::size_t offset) const {
    if (!starts_word(offset)) return false;
    if (has_word(offset, "not")) offset = past_spaces(offset + 3);
    return has_word(offset, "contains") || (has_word(offset, "in") && letter(past_spaces(offset + 2)) == '(');
  }

  // The length of the "and" or "or" at `offset`, or 0.
  std::size_t connective_at(std::size_t offset) const {
    return has_word(offset, "and") ? 3 : has_word(offset, "or") ? 2 : 0;
  }

  // Where a name without quotes ends: at a sign, a keyword or the end.
  std::size_t end_of_name(std::size_t start) const {
    std::size_t end = start;
    while (end < text.size() && !is_among(end, signs) &&
           (end == start || !(has_relation_word(end) || (starts_word(end) && connective_at(end) > 0)))) {
      ++end;
    }
    return end;
  }

  bool comparison_follows(std::size_t offset) const {
    while (is_space(offset) || letter(offset) == '(' || has_word(offset, "not"))
      offset += has_word(offset, "not") ? 3U : 1U;
    const std::size_t close = is_quote(offset) ? text.find(text[offset], offset + 1) : std::string_view::npos;
    const std::size_t end = end_of_name(close == std::string_view::npos ? offset : close);
    if (is_among(end, signs)) return text[end] != '!' || letter(end + 1) == '=';
    return has_relation_word(end) && (!*is_column_ || (*is_column_)(between(offset, end)));
  }

  std::string name() {
    if (is_quote(at)) return take_quoted_name();
    const std::size_t start = at;
    at = end_of_name(start);
    if (*is_column_ && !is_among(at, signs)) {
      const std::size_t sign = first_of(signs, at);
      if (sign < text.size() && (*is_column_)(between(start, sign))) at = sign;
    }
    if (at == start) fail(start, "a column's name is missing");
    return std::string(between(start, at));
  }

  Node comparison() {
    ColumnComparison result;
    result.offset = at;
    result.column = name();
    result.is_negated = take_word("not");
    if (take_word("in")) {
      take_list(result);
    } else if (take_word("contains")) {
      result.relation = Relation::contains;
      result.values.push_back(value(Place::after_word));
    } else {
      take_sign(result);
      result.values.push_back(value(Place::after_sign));
    }
    test_.comparisons.push_back(std::move(result));
    return {Node::Sort::comparison, test_.comparisons.size() - 1};
  }

  void take_sign(ColumnComparison& result) {
    const std::size_t start = at;
    while (is_among(at, signs)) ++at;
    const std::string_view sign = between(start, at);
    result.relation = sign == "<"    ? Relation::less
                      : sign == "<=" ? Relation::at_most
                      : sign == ">"  ? Relation::greater
                      : sign == ">=" ? Relation::at_least
                                     : Relation::equal;
    if (result.is_negated ||
        (result.relation == Relation::equal && sign != "=" && sign != "==" && sign != "!="))
      fail(start,
           "one of <, <=, >, >=, =, !=, 'in (...)' and 'contains' must follow " + cited(result.column));
    result.is_negated = sign == "!=";
  }

  void take_list(ColumnComparison& result) {
    if (!take('(')) fail(at, "a list in brackets must follow 'in'");
    const std::size_t open = at - 1;
    do {
      result.values.push_back(value(Place::in_list));
    } while (take(','));
    if (!take(')')) fail(open, "this bracket is never closed");
  }

  enum class Place : std::uint8_t { after_sign, after_word, in_list };

  TestValue value(Place place) {
    at = past_spaces(at);
    if (is_among(at, "'\"")) {
      // A quote inside, as in 'O'Brien', is told from the closing one by what follows it.
      for (std::size_t close = at; (close = text.find(text[at], close + 1)) != std::string_view::npos;) {
        if (!ends_quoted_value(past_spaces(close + 1), place)) continue;
        const std::string_view inner = text.substr(at + 1, close - at - 1);
        const bool is_doubtful = inner.find(std::string{text[at], ' '}) != std::string_view::npos;
        return {std::string(inner), std::exchange(at, close + 1), true, is_doubtful};
      }
      // After a sign it may be an apostrophe, as in 't Zandt.
      if (place != Place::after_sign) fail(at, "this quote is never closed, or more follows the value");
    }
    return bare_value(place);
  }

  bool ends_quoted_value(std::size_t next, Place place) const {
    if (next == text.size()) return true;
    if (place == Place::in_list) return is_among(next, ",)");
    return (depth_ > 0 && text[next] == ')') || has_word(next, "and") ||
           (has_word(next, "or") && comparison_follows(next + 2));
  }

  TestValue bare_value(Place place) {
    TestValue result{"", at, false, is_among(at, "'\"")};
    int open = 0;
    char open_quote = 0;
    for (; at < text.size(); ++at) {
      if (text[at] == ')' && open == 0 && (depth_ > 0 || place == Place::in_list)) break;
      if (place == Place::in_list) {
        if (text[at] == ',' && open == 0) break;
      } else if (const std::size_t length = starts_word(at) ? connective_at(at) : 0; length > 0) {
        const bool is_plain_and = length == 3 && letter(at + 3) == ' ' && open_quote == 0;
        if (is_plain_and || comparison_follows(at + length)) break;
        result.is_doubtful = result.is_doubtful || at > result.offset;
      }
      if (is_among(at, "<>=&|"))
        fail(at, cited(text.substr(at, 1)) +
                     " cannot stand here; join tests with 'and' or 'or', or put the value in quotes");
      if (is_among(at, "'\""))
        open_quote = open_quote == 0 ? text[at] : open_quote == text[at] ? '\0' : open_quote;
      open += text[at] == '(' ? 1 : text[at] == ')' ? -1 : 0;
    }
    result.text = between(result.offset, at);
    result.is_doubtful = result.is_doubtful || open != 0;
    if (result.text.empty()) fail(result.offset, "a value is missing");
    return result;
  }

  const std::function<bool(std::string_view)>* is_column_;
  RowTest test_;
  int depth_ = 0;
};

void spell_test_node(const RowTest& test, const RowTest::Node& node, std::string& result) {
  const auto append_text = [&](const std::string& text) {
    result += std::to_string(text.size()) + ":" + text;
  };
  result += "(" + std::to_string(static_cast<int>(node.sort));
  for (const RowTest::Node& part : node.parts) spell_test_node(test, part, result);
  if (node.sort == RowTest::Node::Sort::comparison) {
    const ColumnComparison& comparison = test.comparisons[node.comparison];
    result += std::to_string(static_cast<int>(comparison.relation)) + (comparison.is_negated ? "!" : " ");
    append_text(comparison.column);
    for (const TestValue& value : comparison.values) {
      result += value.is_quoted ? '"' : ' ';
      append_text(value.text);
    }
  }
  result += ")";
}

}  // namespace

RowTest parse_test(std::string_view text, const std::function<bool(std::string_view)>& is_column) {
  return TestParser(text, is_column).parse();
}

std::string doubt_about(const TestValue& value) {
  return "no cell holds " + cited(value.text) +
         ", which is read as one value; check its quotes and brackets, and write several as in 'highway in "
         "(motorway, trunk)'";
}

std::vector<std::string> RowTest::columns() const {
  std::vector<std::string> names;
  names.reserve(comparisons.size());
  for (const ColumnComparison& comparison : comparisons) names.push_back(comparison.column);
  return names;
}

std::string RowTest::canonical() const {
  std::string result;
  spell_test_node(*this, root, result);
  return result;
}

}  // namespace pathmill
