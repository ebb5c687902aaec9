#include "kernels/model/expression/test.hpp"

#include <utility>

#include "kernels/model/expression/scanner.hpp"

namespace pathmill {
namespace {

class TestParser : ExpressionScanner {
 public:
  using ExpressionScanner::ExpressionScanner;

  Predicate parse() {
    test_.text = text;
    test_.root = any();
    if (take(')')) fail(at - 1, "this bracket was never opened");
    if (at < text.size()) fail(at, "'and' or 'or' must come before " + cited(text.substr(at)));
    return std::move(test_);
  }

 private:
  using Node = Predicate::Node;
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
    bool is_negated = false;
    while (take_word("not")) is_negated = !is_negated;
    Node inner = letter(at) == '(' ? take_group([this] { return any(); }) : comparison();
    if (!is_negated) return inner;
    Node negation{Node::Sort::negation};
    negation.parts.push_back(std::move(inner));
    return negation;
  }

  bool starts_word(std::size_t offset) const {
    return offset > 0 && !is_space(offset) && is_space(offset - 1);
  }

  bool has_relation_word(std::size_t offset) const {
    if (!starts_word(offset)) return false;
    if (has_word(offset, "not")) offset = past_spaces(offset + 3);
    return has_word(offset, "contains") || (has_word(offset, "in") && letter(past_spaces(offset + 2)) == '(');
  }

  bool has_connective(std::size_t offset) const {
    return (starts_word(offset) || is_among(offset - 1, "<>=(,")) &&
           (has_word(offset, "and") || has_word(offset, "or"));
  }

  Node comparison() {
    ColumnComparison result;
    result.offset = at;
    result.column = take_name([this](std::size_t offset) {
      return is_among(offset, signs) || has_relation_word(offset) || has_connective(offset);
    });
    result.end = at;
    result.is_negated = take_word("not");
    if (take_word("in")) {
      take_list(result);
    } else if (take_word("contains")) {
      result.relation = Relation::contains;
      result.values.push_back(value(""));
    } else {
      take_sign(result);
      result.values.push_back(value(""));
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
      fail(start, "one of <, <=, >, >=, =, !=, 'in (...)' and 'contains' must follow " +
                      cited(result.column) +
                      (test_.comparisons.empty() ? ""
                                                 : "; write several values as in 'highway in (motorway, "
                                                   "trunk)', and put a text with 'and' or 'or' in quotes"));
    result.is_negated = sign == "!=";
  }

  void take_list(ColumnComparison& result) {
    if (!take('(')) fail(at, "a list in brackets must follow 'in'");
    const std::size_t open = at - 1;
    do {
      result.values.push_back(value(","));
    } while (take(','));
    if (has_connective(past_spaces(at)))
      fail(past_spaces(at), "commas separate the values of a list; put a value with 'and' or 'or' in quotes");
    if (!take(')')) fail(open, "this bracket is never closed");
  }

  TestValue value(std::string_view separators) {
    TestValue result{"", at = past_spaces(at), is_quote(at)};
    if (result.is_quoted) result.text = take_quoted();
    for (; !result.is_quoted && at < text.size(); ++at) {
      if (text[at] == ')' || is_among(at, separators) || has_connective(at)) break;
      if (is_among(at, "<>=&|("))
        fail(at, cited(text.substr(at, 1)) +
                     " cannot stand here; join tests with 'and' or 'or', or put the value in quotes");
    }
    if (!result.is_quoted) result.text = between(result.offset, at);
    if (!result.is_quoted && result.text.empty())
      fail(result.offset, has_connective(at) ? "a value is missing; put 'and' or 'or' in quotes if it is one"
                                             : "a value is missing");
    result.end = at;
    return result;
  }

  Predicate test_;
};

void format_test_node(const Predicate& test, const Predicate::Node& node, std::string& result) {
  const auto append_text = [&](const std::string& text) {
    result += std::to_string(text.size()) + ":" + text;
  };
  result += "(" + std::to_string(static_cast<int>(node.sort));
  for (const Predicate::Node& part : node.parts) format_test_node(test, part, result);
  if (node.sort == Predicate::Node::Sort::comparison) {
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

std::vector<std::string_view> list_items(std::string_view cell) {
  if (!cell.starts_with('[') || !cell.ends_with(']')) return {};
  std::vector<std::string_view> items;
  for (std::size_t at = 1; (at = cell.find_first_not_of(", ", at)) + 1 < cell.size();) {
    const bool is_quoted = cell[at] == '\'' || cell[at] == '"';
    const std::size_t end = is_quoted ? cell.find(cell[at], at + 1) : cell.find_first_of(",]", at + 1);
    if (end == std::string_view::npos) return {};
    items.push_back(is_quoted ? cell.substr(at + 1, end - at - 1) : cell.substr(at, end - at));
    at = is_quoted ? end + 1 : end;
  }
  return items;
}

Predicate parse_test(std::string_view text) { return TestParser(text).parse(); }

std::vector<std::string> Predicate::columns() const {
  std::vector<std::string> names;
  names.reserve(comparisons.size());
  for (const ColumnComparison& comparison : comparisons) names.push_back(comparison.column);
  return names;
}

std::string Predicate::canonical() const {
  std::string result;
  format_test_node(*this, root, result);
  return result;
}

}  // namespace pathmill
