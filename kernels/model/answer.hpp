// The answer to one query, as the searches give it: its status, totals, path and further lists.
#pragma once

#include <algorithm>
#include <array>
#include <bitset>
#include <cstdint>
#include <initializer_list>
#include <span>
#include <string_view>
#include <utility>
#include <vector>

#include "kernels/model/allowance.hpp"
#include "kernels/model/query.hpp"

namespace pathmill {

struct Step {
  RowId row;
  VertexId vertex;  // where the step arrives
  bool operator==(const Step&) const = default;
};

// The numeric columns of /answers that only some batches have. They are written in this order.
enum class Figure : std::uint8_t {
  objective,
  size,
  upper_bound,
  size_error,
  size_median,
  size_p95,
  elapsed,
  arrive_charge,
  wait,
  late_by,
  ongoing,
  major,
  probability,
  rate,
  isolated_days,
  quarantined_days,
  closed_days,
  difference,
  difference_error,
  toll_paid
};
inline constexpr auto figure_names = std::to_array<std::string_view>(
    {"objective",        "size",          "upper_bound",   "size_error",       "size_median", "size_p95",
     "elapsed",          "arrive_charge", "wait",          "late_by",          "ongoing",     "major",
     "probability",      "rate",          "isolated_days", "quarantined_days", "closed_days", "difference",
     "difference_error", "toll_paid"});
// Those from this one on follow the columns that are kept from the queries, which so keep their places.
inline constexpr Figure first_trailing_figure = Figure::ongoing;
using FigureSet = std::bitset<figure_names.size()>;

// NaN where a figure does not apply. Most answers have none, and then take no room for them.
class Figures {
 public:
  double& operator[](Figure figure) {
    if (values_.empty()) values_.assign(figure_names.size(), not_given);
    return values_[index_of(figure)];
  }
  double operator[](Figure figure) const { return values_.empty() ? not_given : values_[index_of(figure)]; }

 private:
  std::vector<double> values_;
};

// The tables in which an answer has any number of entries. Each is a group of the answers file.
enum class List : std::uint8_t { sizes, people, pauses, incidence, fringe };

struct ListColumn {
  enum class Type : std::uint8_t { count, number, vertex, instant };
  std::string_view name;
  Type type;
};

struct ListSpec {
  std::string_view name;
  std::span<const ListColumn> columns;
};

namespace list_columns {
using enum ListColumn::Type;
// Each size that an outbreak reached, rising, with its number of runs.
inline constexpr auto sizes = std::to_array<ListColumn>({{"size", count}, {"runs", count}});
// Whom it infected, the likeliest first.
inline constexpr auto people = std::to_array<ListColumn>({{"id", vertex}, {"probability", number}});
// Each break or charge of a route, with the step that it comes before.
inline constexpr auto pauses = std::to_array<ListColumn>(
    {{"step", count}, {"vertex", vertex}, {"length", number}, {"is_break", count}, {"charged", number}});
enum PauseColumn : std::size_t { pause_step, pause_vertex, pause_length, pause_is_break, pause_charged };
// Its new infections on each day since its start: their mean over the runs, and quantiles.
inline constexpr auto incidence = std::to_array<ListColumn>({{"day", count},
                                                             {"mean", number},
                                                             {"p05", count},
                                                             {"p25", count},
                                                             {"median", count},
                                                             {"p75", count},
                                                             {"p95", count}});
// The edges of which a `reach` on roads drives only a part: from the share `start` to `end`, counted from
// `vertex`.
inline constexpr auto fringe =
    std::to_array<ListColumn>({{"row", count}, {"vertex", vertex}, {"start", number}, {"end", number}});
}  // namespace list_columns

// In the order of List. The encoder, the files and the Python module follow from it.
inline constexpr auto list_schema = std::to_array<ListSpec>({{"sizes", list_columns::sizes},
                                                             {"people", list_columns::people},
                                                             {"pauses", list_columns::pauses},
                                                             {"incidence", list_columns::incidence},
                                                             {"fringe", list_columns::fringe}});
using ListSet = std::bitset<list_schema.size()>;

constexpr const ListSpec& spec_of(List list) { return list_schema[index_of(list)]; }
constexpr std::string_view name_of(List list) { return spec_of(list).name; }

class AnswerLists {
 public:
  // One number for each of the list's columns. A vertex is given by its index.
  void add(List list, std::initializer_list<double> entry) {
    add(list, std::span(entry.begin(), entry.end()));
  }
  void add(List list, std::span<const double> entry) {
    cells_.resize(std::max(cells_.size(), index_of(list) + 1));
    cells_[index_of(list)].insert(cells_[index_of(list)].end(), entry.begin(), entry.end());
  }
  std::size_t size(List list) const {
    return index_of(list) < cells_.size() ? cells_[index_of(list)].size() / spec_of(list).columns.size() : 0;
  }
  double cell(List list, std::size_t entry, std::size_t column) const {
    return cells_[index_of(list)][entry * spec_of(list).columns.size() + column];
  }

 private:
  std::vector<std::vector<double>> cells_;  // by list, entry after entry; empty for most answers
};

// One row of /answers with its path, in the network's own units.
struct Answer {
  QueryId query{};
  VertexId source = no_id<VertexId>;
  VertexId target = no_id<VertexId>;
  Status status = Status::undecided;
  Reason reason = Reason::none;
  Kernel kernel = Kernel::none;
  std::uint32_t hops = 0;
  Cost cost{not_given};
  Duration time{not_given};
  Instant depart{not_given};
  Instant arrive{not_given};
  Cost lower_bound{not_given};
  Duration least_time{not_given};
  Figures figures;
  std::vector<Step> steps;
  std::vector<Instant> departures;  // one for each step of a timed query, else empty
  AnswerLists lists;
  // For a trip between points along edges: how much of its first and its last edge is driven, and how much of
  // the first lies before its start.
  double source_share = 1;
  double target_share = 1;
  double source_offset = 0;

  double share_of_step(std::size_t step) const {
    return step == 0 ? source_share : step + 1 == steps.size() ? target_share : 1;
  }
};

inline constexpr std::array<std::pair<const char*, double Answer::*>, 3> share_columns{
    {{"source_share", &Answer::source_share},
     {"target_share", &Answer::target_share},
     {"source_offset", &Answer::source_offset}}};

inline Answer blank_answer(const Query& query, Kernel kernel) {
  Answer answer;
  answer.query = query.id;
  answer.source = query.source;
  answer.target = query.target;
  answer.kernel = kernel;
  return answer;
}

inline Reason reason_for(Halt halt) {
  return halt == Halt::memory ? Reason::out_of_memory : Reason::out_of_effort;
}

}  // namespace pathmill
