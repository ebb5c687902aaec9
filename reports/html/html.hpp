// The pieces of the page. Arguments and results are HTML: the user's own text goes through escaped() first.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "reports/html/digest.hpp"

namespace pathmill::report {

std::string escaped(std::string_view text);
std::string short_text(std::string_view text);  // escaped, and cut if it would swamp a table

std::string format_amount(double value);  // 0.0123, 45.6, 12,345
std::string format_share(double part, double whole);

std::string format_query(const RowName& name);  // its id, or else its number
std::string format_ends(const RowName& name);

// The unit in which durations or costs of a typical size read best.
struct ShownUnit {
  static ShownUnit for_durations(double typical, const TimeFrame& frame);
  static ShownUnit for_costs(double typical, const AnswerLayout& layout);
  std::string format(double value) const;
  std::string title(std::string_view quantity) const;

  double size = 1;  // in the file's units
  std::string name;
};

class HtmlTable {
 public:
  // A heading that starts with '>' is that of a column of numbers.
  explicit HtmlTable(std::vector<std::string> headings) : headings_(std::move(headings)) {}
  void add_row(const std::vector<std::string>& cells);
  std::string html() const;  // empty without rows

 private:
  std::vector<std::string> headings_;
  std::string rows_;
};

std::string bar(double part, double whole, std::string_view style = "");
std::string tile(std::string_view value, std::string_view label, std::string_view style = "");
std::string badge(std::string_view status);
std::string remark(std::string_view text);

// These are empty if their body is.
std::string card(std::string_view title, std::string_view body, std::string_view style = "");
std::string section(std::string_view title, std::string_view cards);

// All up to and including the page's heading.
std::string page_start(std::string_view title, std::string_view subtitle, std::string_view more_style = "");

}  // namespace pathmill::report
