// A batch of queries as a table of columns, and one of its rows as the searches get it.
#pragma once

#include <array>
#include <cmath>
#include <cstdint>
#include <limits>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "kernels/model/edge_point.hpp"
#include "kernels/model/ids.hpp"
#include "kernels/model/quantities.hpp"
#include "kernels/model/query_schema.hpp"
#include "kernels/model/tour.hpp"

namespace pathmill {

inline constexpr double not_given = std::numeric_limits<double>::quiet_NaN();

// A row's values by field, in the network's own units. A row has few of the schema's fields, so only those
// take room, and a longer schema makes no query larger.
class Fields {
 public:
  bool has(Field field) const { return contains(given_, field); }
  FieldSet given() const { return given_; }
  // Setting `not_given` removes the field.
  void set(Field field, double value) {
    const std::size_t place = place_of(field);
    const std::size_t count = size_of(given_);
    if (std::isnan(value)) {
      if (!has(field)) return;
      for (std::size_t later = place + 1; later < count; ++later) slot(later - 1) = slot(later);
      if (count > first_.size()) further_.pop_back();
      given_ &= ~set_of(field);
      return;
    }
    if (!has(field)) {
      if (count >= first_.size()) further_.emplace_back();
      for (std::size_t later = count; later > place; --later) slot(later) = slot(later - 1);
      given_ |= set_of(field);
    }
    slot(place) = value;
  }
  double number(Field field) const {
    if (!has(field)) return not_given;
    const std::size_t place = place_of(field);
    return place < first_.size() ? first_[place] : further_[place - first_.size()];
  }
  double number_or(Field field, double otherwise) const { return has(field) ? number(field) : otherwise; }
  Duration duration_or(Field field, Duration otherwise) const { return {number_or(field, otherwise.value)}; }
  Instant instant_or(Field field, Instant otherwise) const { return {number_or(field, otherwise.value)}; }

 private:
  std::size_t place_of(Field field) const { return size_of(given_ & (set_of(field) - 1)); }
  double& slot(std::size_t place) {
    return place < first_.size() ? first_[place] : further_[place - first_.size()];
  }

  FieldSet given_ = 0;
  std::array<double, 6> first_{};  // the values in the schema's order; most rows need no more
  std::vector<double> further_;
};

// The most that a route's total of an edge column may be.
struct Limit {
  std::string_view column;  // `cost`, `time`, `hops`, or the exact name of a further one
  double most = 0;
};

// One row of a batch with its kind settled and the defaults applied.
struct Query {
  QueryId id{};
  Kind kind = Kind::shortest;
  VertexId source = no_id<VertexId>;  // no_id: left open, which only `reach` allows
  VertexId target = no_id<VertexId>;
  Kernel forced_kernel = Kernel::none;
  Reason defect = Reason::none;  // why the row is invalid
  Fields fields;
  std::vector<Limit> limits = {};  // those of Field::max; the column `max_hops` is a field of its own
  std::span<const std::string> texts = {};  // the batch's; equal texts have equal numbers
  const Tour* tour = nullptr;               // for the kind `tour`: the one that has this row as a stop

  // For closures by date: the local time at the row's time 0, in seconds since 1970. NaN if it has no date.
  double clock_origin = not_given;
  // So many days' closures are worked out. It grows if the answer lies beyond them.
  std::uint16_t days_in_view = 2;

  // Whether its search starts at the target, and on the clock at `arrive_by`.
  bool runs_backward() const {
    return kind == Kind::latest || (kind == Kind::reach && source == no_id<VertexId>);
  }

  std::string_view text(Field field) const {
    return fields.has(field) ? texts[static_cast<std::size_t>(fields.number(field))] : std::string_view();
  }
};

// A column max_NAME, a default for it, or both.
struct LimitColumn {
  std::string column;
  IdVector<QueryId, double> cells = {};
  double fallback = not_given;
};

// What a row asks. The catalogue decides that once, from which cells are filled, and before their times are
// read.
struct Question {
  Kind kind = Kind::shortest;
  Family family = Family::routes;
  // Set if the kind lacks a cell or a table that it needs, or has no use for one of the row's cells.
  Reason defect = Reason::none;
  FieldSet fields = 0;  // the row's own, and the defaults that reach it

  bool operator==(const Question&) const = default;
};

// A batch as it was read. A column that the table lacks is empty.
struct QueryTable {
  std::size_t row_count = 0;
  IdVector<QueryId, VertexId> source;  // no_id for a blank cell, and for an unknown id (a defect)
  IdVector<QueryId, VertexId> target;
  std::vector<EdgePoint> points;  // those among the sources and targets that lie along edges
  std::array<IdVector<QueryId, double>, field_count> fields;  // not_given for a blank cell
  std::vector<LimitColumn> limits;
  std::vector<std::string> texts;  // those of the defaults too
  IdVector<QueryId, std::optional<Kind>> kind;
  IdVector<QueryId, double> clock_origin;  // as Query has it; empty unless the network has closures by time
  IdVector<QueryId, Kernel> kernel;
  IdVector<QueryId, QueryId> baseline;  // the row that the cell `baseline` names; no_id if there is none such
  IdVector<QueryId, Reason> defect;     // what the reader found wrong with a row
  std::vector<Tour> tours;
  IdVector<QueryId, std::uint32_t> tour_of;  // empty unless the rows are stops
  IdVector<QueryId, Question> question;      // empty until the rows are classified
};

// What the command line supplies to the rows that leave a cell empty.
struct QueryDefaults {
  Fields fields;
  std::optional<Kind> kind;
  Kernel kernel = Kernel::none;
};

}  // namespace pathmill
