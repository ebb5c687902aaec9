// All that a report shows of the answers, gathered in one pass and in bounded memory.
#pragma once

#include <limits>
#include <map>
#include <optional>

#include "io/answers/answer_view.hpp"
#include "io/answers/tally.hpp"
#include "reports/html/sample.hpp"

namespace pathmill::report {

// How the page names a row. These are the user's texts, and not yet HTML.
struct RowName {
  RowName(const AnswerView& view, std::size_t row);

  std::uint64_t query;
  std::string id;
  std::string source;
  std::string target;
  std::string kept;  // the first few cells of --keep
};

// The finite values of a column. Past a million, only the count and the extremes are exact.
struct Distribution {
  void add(double value);
  bool empty() const { return values.seen() == 0; }
  double median() const;  // 0 if it is empty

  Sample<double> values{1'000'000};
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();
};

struct Outcome {
  std::string status;
  std::string reason;
  std::vector<RowName> first_rows;
};

struct Path {
  RowName name;
  double cost;
  double time;
  std::vector<std::string> vertices;   // from the source on
  std::vector<double> departures;      // of each step, if it is timed
  std::string start;                   // the first of those, spelled out
  std::vector<std::size_t> rows = {};  // of each step
};

struct Front {
  RowName name;
  std::vector<std::pair<double, double>> points;  // time and cost
};

struct Outbreak {
  RowName name;
  bool is_backward = false;  // the query asks who can reach its target
  std::uint64_t size = 0;
  std::uint64_t undecided = 0;
  double most_hops = 0;
};

class Digest {
 public:
  void add(const AnswerView& view);
  void end_query();  // also after the last block

  std::uint64_t count_of(Status status) const;
  bool is_about_contacts() const { return has_contact_rows_ && !has_road_rows_; }
  std::string path_word() const { return is_about_contacts() ? "chain" : "path"; }

  Tally tally;
  std::map<std::pair<std::int64_t, std::int64_t>, Outcome> outcomes;  // by the keys of the tally
  std::map<std::string, std::uint64_t> rows_by_kind;
  std::map<std::string, std::uint64_t> rows_by_kernel;

  Distribution route_costs;
  Distribution route_times;
  Distribution route_hops;
  std::map<std::string, Distribution> route_totals;  // by column: `objective`, `toll_paid`, and each sum_NAME
  Sample<Path> routes{30};
  Distribution front_sizes;
  Sample<Front> fronts{5};

  Distribution chain_times;
  Distribution chain_hops;
  Sample<Path> long_chains{10};  // of several contacts
  Sample<Path> direct_chains{10};
  Distribution outbreak_sizes;
  Greatest<Outbreak> largest_outbreaks{8};

 private:
  void count_row(const AnswerView& view, std::size_t row);
  void add_path(const AnswerView& view, std::size_t row);
  void add_to_outbreak(const AnswerView& view, std::size_t row);

  bool has_contact_rows_ = false;
  bool has_road_rows_ = false;
  std::uint64_t query_ = 0;
  std::optional<Front> front_;
  std::optional<Outbreak> outbreak_;
};

}  // namespace pathmill::report
