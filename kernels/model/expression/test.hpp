// Tests on the columns of a row, as `avoid` and --where take them.
//
//   test       = all {"or" all}
//   all        = part {"and" part}
//   part       = {"not"} ("(" test ")" | comparison)
//   comparison = column ("<" | "<=" | ">" | ">=" | "=" | "==" | "!=") value
//              | column ["not"] "in" "(" value {"," value} ")"
//              | column ["not"] "contains" value
//
// Names and values may hold spaces, and a name may end with a unit in brackets. Otherwise `and`, `or` and
// brackets always mean themselves, and a text that holds them needs quotes.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/model/expression/mistake.hpp"

namespace pathmill {

// `in` is `equal` to one of several values.
enum class Relation : std::uint8_t { equal, less, at_most, greater, at_least, contains };

constexpr bool is_ordering(Relation relation) {
  return relation != Relation::equal && relation != Relation::contains;
}

// False if either is NaN. Not for `contains`.
constexpr bool are_related(double cell, Relation relation, double value) {
  switch (relation) {
    case Relation::less:
      return cell < value;
    case Relation::at_most:
      return cell <= value;
    case Relation::greater:
      return cell > value;
    case Relation::at_least:
      return cell >= value;
    default:
      return cell == value;
  }
}

struct TestValue {
  std::string text;  // without its quotes
  std::size_t offset = 0;
  bool is_quoted = false;
  std::size_t end = 0;  // past it, and its quotes
};

// An empty cell is related to no value but ''. So it passes the negated comparisons alone.
struct ColumnComparison {
  std::string column;
  std::size_t offset = 0;  // in the text, of the column's name
  std::size_t end = 0;     // past that name
  Relation relation = Relation::equal;
  bool is_negated = false;
  std::vector<TestValue> values;
};

struct Predicate {
  struct Node {
    enum class Sort : std::uint8_t { comparison, all, any, negation };
    Sort sort = Sort::comparison;
    std::size_t comparison = 0;
    std::vector<Node> parts{};
  };

  std::string text;
  std::vector<ColumnComparison> comparisons;
  Node root;

  std::vector<std::string> columns() const;
  // A text that is the same for tests that differ only in spaces, in the case of keywords and in spare
  // brackets.
  std::string canonical() const;

  // is_related(i) tells whether the row's cell is related to a value of comparisons[i], negated or not.
  // It is asked from left to right, and only as far as needed.
  template <class IsRelated>
  bool holds(const IsRelated& is_related) const {
    return holds(root, is_related);
  }

 private:
  template <class IsRelated>
  bool holds(const Node& node, const IsRelated& is_related) const {
    const auto part_holds = [&](const Node& part) { return holds(part, is_related); };
    switch (node.sort) {
      case Node::Sort::all:
        return std::all_of(node.parts.begin(), node.parts.end(), part_holds);
      case Node::Sort::any:
        return std::any_of(node.parts.begin(), node.parts.end(), part_holds);
      case Node::Sort::negation:
        return !part_holds(node.parts[0]);
      default:
        return is_related(node.comparison) != comparisons[node.comparison].is_negated;
    }
  }
};

// The items of a cell such as "['motorway', 'trunk']", which OSMnx writes for an edge that it has joined from
// several ways. None for any other cell. Such a cell is related to a value if one of its items is.
std::vector<std::string_view> list_items(std::string_view cell);

// Throws ExpressionError.
Predicate parse_test(std::string_view text);

}  // namespace pathmill
