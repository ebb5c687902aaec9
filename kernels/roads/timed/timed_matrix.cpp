#include "kernels/roads/timed/timed_matrix.hpp"

#include <algorithm>
#include <mutex>

#include "kernels/roads/timed/core/core_arrivals.hpp"

namespace pathmill::timed {

// The cells between one root and some goals.
template <class Direction>
class TimedMatrix::Cells {
 public:
  explicit Cells(const TimedMatrix& matrix)
      : matrix_(matrix), search_(matrix.graph_, matrix.core_ ? &*matrix.core_ : nullptr) {}

  void search(Instant time, VertexId root, std::span<const VertexId> goals) {
    const Traffic traffic(matrix_.graph_.network(), time);
    start_ = Direction::on_clock(traffic.start());
    Allowance unlimited;
    static_cast<void>(search_.run(traffic, root, goals, NoPotential{}, unlimited));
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

class TimedMatrix::ForwardRows final : public RowSearch {
 public:
  explicit ForwardRows(const TimedMatrix& matrix) : matrix_(matrix), cells_(matrix) {}

  void fill(std::span<const VertexId> origins, MatrixRows& rows, const std::atomic<bool>& stop) override {
    const std::vector<Instant>& times = matrix_.times_.times;
    const std::size_t layers_each = rows.layer_count() / times.size();
    for (std::size_t row = 0; row < origins.size(); ++row) {
      for (std::size_t time = 0; time < times.size() && !stop; ++time) {
        cells_.search(times[time], origins[row], matrix_.destinations_);
        for (std::size_t layer = 0; layer < layers_each; ++layer) {
          for (std::size_t column = 0; column < rows.column_count(); ++column)
            rows.at(time * layers_each + layer, row, column) =
                cells_.value(matrix_.destinations_[column], layer);
        }
      }
    }
  }

 private:
  const TimedMatrix& matrix_;
  Cells<Forward> cells_;
};

// A backward search gives a column, and rows need them all. So the workers that come first share out the
// columns, and keep them.
struct TimedMatrix::ColumnStore {
  struct Column {
    std::mutex mutex;
    std::atomic<bool> is_done = false;
    std::vector<double> cells;  // for each origin, all layers
  };

  explicit ColumnStore(std::size_t count) : columns(count) {}

  std::vector<Column> columns;
  std::atomic<std::size_t> next = 0;
};

class TimedMatrix::BackwardRows final : public RowSearch {
 public:
  explicit BackwardRows(const TimedMatrix& matrix)
      : matrix_(matrix), store_(*matrix.columns_), cells_(matrix) {}

  void fill(std::span<const VertexId> origins, MatrixRows& rows, const std::atomic<bool>& stop) override {
    const std::size_t layers = rows.layer_count();
    for (std::size_t column = 0; !stop && (column = store_.next++) < rows.column_count();)
      complete(column, layers);
    std::vector<std::size_t> places;
    for (const VertexId origin : origins) {
      const auto found = std::lower_bound(matrix_.origins_.begin(), matrix_.origins_.end(), origin);
      places.push_back(static_cast<std::size_t>(found - matrix_.origins_.begin()));
    }
    for (std::size_t column = 0; column < rows.column_count() && !stop; ++column) {
      const std::vector<double>& cells = complete(column, layers);
      for (std::size_t row = 0; row < origins.size(); ++row) {
        for (std::size_t layer = 0; layer < layers; ++layer)
          rows.at(layer, row, column) = cells[places[row] * layers + layer];
      }
    }
  }

 private:
  const std::vector<double>& complete(std::size_t index, std::size_t layers) {
    ColumnStore::Column& column = store_.columns[index];
    if (column.is_done) return column.cells;
    const std::scoped_lock lock(column.mutex);
    const std::vector<Instant>& times = matrix_.times_.times;
    const std::size_t layers_each = layers / times.size();
    column.cells.resize(matrix_.origins_.size() * layers);
    for (std::size_t time = 0; time < times.size() && !column.is_done; ++time) {
      cells_.search(times[time], matrix_.destinations_[index], matrix_.origins_);
      for (std::size_t place = 0; place < matrix_.origins_.size(); ++place) {
        for (std::size_t layer = 0; layer < layers_each; ++layer)
          column.cells[place * layers + time * layers_each + layer] =
              cells_.value(matrix_.origins_[place], layer);
      }
    }
    column.is_done = true;
    return column.cells;
  }

  const TimedMatrix& matrix_;
  ColumnStore& store_;
  Cells<Backward> cells_;
};

TimedMatrix::TimedMatrix(const Network& network, const Topology& topology, ArrayStore* store,
                         std::span<const VertexId> origins, std::span<const VertexId> destinations,
                         MatrixTimes times, const SummedColumns& summed)
    : graph_(network, topology),
      times_(std::move(times)),
      summed_(summed),
      origins_(origins.begin(), origins.end()),
      destinations_(destinations.begin(), destinations.end()),
      columns_(std::make_unique<ColumnStore>(times_.are_deadlines ? destinations.size() : 0)) {
  std::sort(origins_.begin(), origins_.end());
  origins_.erase(std::unique(origins_.begin(), origins_.end()), origins_.end());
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

TimedMatrix::~TimedMatrix() = default;

std::unique_ptr<RowSearch> TimedMatrix::make_search() const {
  if (times_.are_deadlines) return std::make_unique<BackwardRows>(*this);
  return std::make_unique<ForwardRows>(*this);
}

}  // namespace pathmill::timed
