#pragma once

#include <bitset>
#include <cstdint>
#include <memory>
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
enum class Figure : std::uint8_t { objective, size, upper_bound, size_error, size_median, size_p95 };
inline constexpr auto figure_names = std::to_array<std::string_view>(
    {"objective", "size", "upper_bound", "size_error", "size_median", "size_p95"});
using FigureSet = std::bitset<figure_names.size()>;

// NaN where a figure does not apply.
class Figures {
 public:
  Figures() { values_.fill(not_given); }
  double& operator[](Figure figure) { return values_[index_of(figure)]; }
  double operator[](Figure figure) const { return values_[index_of(figure)]; }

 private:
  std::array<double, figure_names.size()> values_;
};

// What the runs of an `outbreak` came to, beyond its figures.
struct OutbreakSpread {
  std::vector<std::pair<std::uint32_t, std::uint32_t>> sizes;  // rising, each with its number of runs
  std::vector<std::pair<VertexId, double>> people;             // by falling probability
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
  std::shared_ptr<const OutbreakSpread> spread;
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
