#include "kernels/roads/timed/timed_matrix.hpp"

#include <algorithm>
#include <cstdint>
#include <iterator>
#include <utility>

#include "kernels/roads/timed/core/core_arrivals.hpp"

namespace pathmill::timed {

// The cells between one root and some goals.
template <class Direction>
class TimedMatrix::Cells {
 public:
  Cells(const TimedMatrix& matrix, std::span<const VertexId> goals)
      : matrix_(matrix), search_(matrix.graph_, matrix.core_ ? &*matrix.core_ : nullptr) {
    std::vector<VertexId> placed;
    std::ranges::remove_copy(goals, std::back_inserter(placed), no_id<VertexId>);
    search_.set_goals(placed);
  }

  // Goes as far as `radius`, and stops after the ties once is_enough(goal) says so.
  template <class IsEnough>
  void search(Instant time, VertexId root, Duration radius, const IsEnough& is_enough) {
    const Traffic traffic(matrix_.graph_.network(), time);
    start_ = Direction::on_clock(traffic.start());
    const auto with_ties = [&](Instant end) { return end + traffic.rounding_near(end); };
    Allowance unlimited;
    search_.set_root(root);
    static_cast<void>(search_.run(traffic, NoPotential{}, unlimited, with_ties(start_ + radius),
                                  [&](VertexId goal, Instant arrive) {
                                    return is_enough(goal) ? with_ties(arrive) : Instant::never();
                                  }));
    const std::size_t count = matrix_.summed_.size();
    sums_.assign(count * search_.steps().size(), 0);
    for (std::size_t index = 1; index < search_.steps().size() && count > 0; ++index) {
      const RouteStep& step = search_.steps()[id_at<StepId>(index)];
      for (std::size_t sum = 0; sum < count; ++sum)
        sums_[index * count + sum] =
            sums_[index_of(step.before) * count + sum] + matrix_.sum_along(step.path, sum);
    }
  }

  // For one of MatrixRows' layers.
  double value(VertexId goal, std::size_t layer) const {
    const StepId id = search_.step_to(goal);
    if (id == no_id<StepId>) return Duration::infinite().value;
    if (layer == MatrixRows::cost_layer) return search_.steps()[id].cost.value;
    if (layer == MatrixRows::time_layer) return (search_.steps()[id].arrive - start_).value;
    return sums_[index_of(id) * matrix_.summed_.size() + layer - MatrixRows::first_sum_layer];
  }

 private:
  const TimedMatrix& matrix_;
  CoreArrivals<Direction> search_;
  Instant start_;
  std::vector<double> sums_;  // for each step, one for each summed column
};

template <class Direction>
class TimedMatrix::WholeRows final : public RowSearch {
 public:
  WholeRows(const TimedMatrix& matrix, std::span<const VertexId> goals)
      : times_(matrix.times_.times), goals_(goals), cells_(matrix, goals) {}

  void fill(std::span<const VertexId> roots, MatrixRows& rows, const std::atomic<bool>& stop) override {
    const std::size_t layers_each = rows.layer_count() / times_.size();
    for (std::size_t row = 0; row < roots.size(); ++row) {
      for (std::size_t time = 0; time < times_.size() && !stop; ++time) {
        cells_.search(times_[time], roots[row], Duration::infinite(), [](VertexId) { return false; });
        for (std::size_t layer = 0; layer < layers_each; ++layer) {
          for (std::size_t column = 0; column < goals_.size(); ++column)
            rows.at(time * layers_each + layer, row, column) = cells_.value(goals_[column], layer);
        }
      }
    }
  }

 private:
  std::span<const Instant> times_;
  std::span<const VertexId> goals_;
  Cells<Direction> cells_;
};

template <class Direction>
class TimedMatrix::NearCells final : public PairSearch {
 public:
  NearCells(const TimedMatrix& matrix, std::span<const VertexId> goals, const PairLimits& limits)
      : matrix_(matrix),
        goals_(goals),
        limits_(limits),
        cells_(matrix, goals),
        first_column_(matrix.graph_.vertex_count(), no_column),
        next_column_(goals.size()) {
    for (std::uint32_t column = 0; column < goals.size(); ++column) {
      if (goals[column] != no_id<VertexId>)
        next_column_[column] = std::exchange(first_column_[goals[column]], column);
    }
  }

  const NearPairs& find(VertexId root, std::span<const std::uint32_t> own_columns) override {
    const Duration radius{limits_.within * (1 + duration_tolerance)};
    reached_.clear();
    cells_.search(matrix_.times_.times.front(), root, radius, [&](VertexId goal) {
      if (own_columns.empty() || goal != goals_[own_columns.front()]) {
        for (std::uint32_t column = first_column_[goal]; column != no_column; column = next_column_[column])
          reached_.push_back(column);
      }
      return own_columns.size() + reached_.size() >= limits_.nearest;
    });
    const std::size_t sum_count = matrix_.summed_.size();
    found_.pairs.clear();
    found_.sums.assign(sum_count, 0);
    for (const std::uint32_t column : own_columns) found_.pairs.push_back({{}, column, 0});
    for (const std::uint32_t column : reached_) {
      const auto value = [&](std::size_t layer) { return cells_.value(goals_[column], layer); };
      const Length length{value(MatrixRows::time_layer), value(MatrixRows::cost_layer)};
      if (length.first > radius.value) continue;
      found_.pairs.push_back({length, column, found_.sums.size()});
      for (std::size_t sum = 0; sum < sum_count; ++sum)
        found_.sums.push_back(value(MatrixRows::first_sum_layer + sum));
    }
    std::sort(found_.pairs.begin(), found_.pairs.end());
    found_.pairs.resize(std::min(found_.pairs.size(), limits_.nearest));
    return found_;
  }

 private:
  static constexpr std::uint32_t no_column = ~0U;

  const TimedMatrix& matrix_;
  std::span<const VertexId> goals_;
  const PairLimits& limits_;
  Cells<Direction> cells_;
  IdVector<VertexId, std::uint32_t> first_column_;  // the head of a list of those at the vertex
  std::vector<std::uint32_t> next_column_;
  std::vector<std::uint32_t> reached_;
  NearPairs found_;
};

TimedMatrix::TimedMatrix(const Network& network, const Topology& topology, ArrayStore* store,
                         MatrixTimes times, const SummedColumns& summed)
    : graph_(network, topology), times_(std::move(times)), summed_(summed) {
  if (store == nullptr || !may_have_core(Criteria::time, *store)) return;
  const TimedCore& core = core_.emplace(core_of(graph_, Criteria::time, store));
  for (std::size_t column = 0; column < summed.size(); ++column) {
    PathSums& sums = path_sums_.emplace_back();
    const auto sum_of = [&](PathHalves path) {
      return sum_along(path.first, column) + sum_along(path.second, column);
    };
    for (const FixedPath& path : core.fixed) sums.fixed.push_back(sum_of(path.halves));
    for (const PathHalves& path : core.varying) sums.varying.push_back(sum_of(path));
  }
}

double TimedMatrix::sum_along(PathId path, std::size_t column) const {
  if (path.is_arc()) return summed_[column][graph_.row_of(path.arc())];
  return (path.is_fixed() ? path_sums_[column].fixed : path_sums_[column].varying)[path.index()];
}

std::unique_ptr<RowSearch> TimedMatrix::make_search(std::span<const VertexId> goals) const {
  if (times_.are_deadlines) return std::make_unique<WholeRows<Backward>>(*this, goals);
  return std::make_unique<WholeRows<Forward>>(*this, goals);
}

std::unique_ptr<PairSearch> TimedMatrix::make_pair_search(std::span<const VertexId> goals,
                                                          const PairLimits& limits) const {
  if (times_.are_deadlines) return std::make_unique<NearCells<Backward>>(*this, goals, limits);
  return std::make_unique<NearCells<Forward>>(*this, goals, limits);
}

}  // namespace pathmill::timed
