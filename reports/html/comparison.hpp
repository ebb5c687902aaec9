// What changed between two runs. Rows are matched by their `id` if both files have one, and else by their
// ends, so the batches need not have the same order. A front counts as its cheapest route.
#pragma once

#include "io/answers/answer_reader.hpp"
#include "reports/html/digest.hpp"

namespace pathmill::report {

struct Change {
  RowName name;
  double before;
  double after;
};

// One column, over the rows that have a path in both runs.
struct ColumnChanges {
  static constexpr double large_share = 0.25;  // of the earlier value

  void add(const AnswerView& view, std::size_t row, double before, double after);

  std::uint64_t rises = 0;
  std::uint64_t falls = 0;
  std::uint64_t large_count = 0;
  double total_before = 0;
  double total_after = 0;
  Greatest<Change> greatest{8};  // by their share of the earlier value
};

struct StatusChange {
  std::uint64_t count = 0;
  std::vector<RowName> first_rows;
};

class Comparison {
 public:
  Comparison(AnswerReader& earlier, const AnswerLayout& later);
  void add(const AnswerView& view);

  std::uint64_t gone_count() const { return earlier_rows_.size() - matched_count; }

  std::string earlier_name;
  bool is_by_id;
  std::uint64_t matched_count = 0;
  std::uint64_t unchanged_count = 0;
  std::uint64_t new_count = 0;
  std::map<std::pair<std::string, std::string>, StatusChange> status_changes;  // before and after
  ColumnChanges costs;
  ColumnChanges times;
  ColumnChanges sizes;

 private:
  struct EarlierRow {
    std::uint64_t key;
    double cost;
    double time;
    double size;
    std::uint32_t taken;  // in the first row of a key: how many of its rows are matched
    std::uint8_t status;
  };

  std::optional<std::uint64_t> key_of(const AnswerView& view, std::size_t row);
  const EarlierRow* take_match(std::uint64_t key);

  std::vector<EarlierRow> earlier_rows_;  // by key, and then in the file's order
  std::vector<std::string> earlier_statuses_;
  std::optional<std::uint64_t> last_query_;
};

}  // namespace pathmill::report
