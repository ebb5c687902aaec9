#include "kernels/roads/timed/matrix/timed_matrix.hpp"

#include <algorithm>
#include <mutex>

#include "kernels/roads/timed/matrix/chain_search.hpp"
#include "kernels/roads/timed/matrix/contract_chains.hpp"

namespace pathmill::timed {
namespace {

// Contracting takes as long as this many searches of the chains, which in a small graph is no time at all.
constexpr std::size_t searches_worth_a_core = 80;
constexpr std::size_t few_junctions = 2000;

ChainGraph chains_between(const TimedGraph& graph, const std::optional<Hierarchy>& hierarchy,
                          std::span<const VertexId> origins, std::span<const VertexId> destinations,
                          const MatrixTimes& times, const SummedColumns& summed) {
  const bool is_backward = times.are_deadlines;
  const std::size_t searches = times.times.size() * (is_backward ? destinations : origins).size();
  std::vector<VertexId> ends(origins.begin(), origins.end());
  ends.insert(ends.end(), destinations.begin(), destinations.end());
  std::optional<ArcFilter> filter;
  if (hierarchy) filter.emplace(graph, *hierarchy, origins, destinations);
  ChainGraph chains(graph, filter ? &*filter : nullptr, ends, is_backward, summed);
  if (hierarchy && (searches >= searches_worth_a_core || chains.size() < few_junctions))
    contract_chains(chains, graph.network(), ends, summed.size());
  return chains;
}

}  // namespace

class TimedMatrix::ForwardRows final : public RowSearch {
 public:
  explicit ForwardRows(const TimedMatrix& matrix)
      : matrix_(matrix), search_(matrix.graph_, matrix.destinations_, matrix.sum_count_) {}

  void fill(std::span<const VertexId> origins, MatrixRows& rows, const std::atomic<bool>& stop) override {
    const std::vector<Instant>& times = matrix_.times_.times;
    const std::size_t layers_each = rows.layer_count() / times.size();
    for (std::size_t row = 0; row < origins.size(); ++row) {
      for (std::size_t time = 0; time < times.size() && !stop; ++time) {
        search_.run(Traffic(matrix_.network_, times[time]), matrix_.graph_.junction[origins[row]]);
        for (std::size_t layer = 0; layer < layers_each; ++layer) {
          for (std::size_t column = 0; column < rows.column_count(); ++column)
            rows.at(time * layers_each + layer, row, column) =
                search_.value(matrix_.destinations_[column], layer);
        }
      }
    }
  }

 private:
  const TimedMatrix& matrix_;
  ChainSearch<Forward> search_;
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
      : matrix_(matrix),
        store_(*matrix.columns_),
        search_(matrix.graph_, matrix.origins_, matrix.sum_count_) {}

  void fill(std::span<const VertexId> origins, MatrixRows& rows, const std::atomic<bool>& stop) override {
    const std::size_t layers = rows.layer_count();
    for (std::size_t column = 0; !stop && (column = store_.next++) < rows.column_count();)
      complete(column, layers);
    std::vector<std::size_t> places;
    for (const VertexId origin : origins) {
      const auto found =
          std::lower_bound(matrix_.origins_.begin(), matrix_.origins_.end(), matrix_.graph_.junction[origin]);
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
      search_.run(Traffic(matrix_.network_, times[time]), matrix_.destinations_[index]);
      for (std::size_t place = 0; place < matrix_.origins_.size(); ++place) {
        for (std::size_t layer = 0; layer < layers_each; ++layer)
          column.cells[place * layers + time * layers_each + layer] =
              search_.value(matrix_.origins_[place], layer);
      }
    }
    column.is_done = true;
    return column.cells;
  }

  const TimedMatrix& matrix_;
  ColumnStore& store_;
  ChainSearch<Backward> search_;
};

TimedMatrix::TimedMatrix(const Network& network, const Topology& topology,
                         const std::optional<Hierarchy>& hierarchy, std::span<const VertexId> origins,
                         std::span<const VertexId> destinations, MatrixTimes times,
                         const SummedColumns& summed)
    : network_(network),
      times_(std::move(times)),
      sum_count_(summed.size()),
      graph_(chains_between(TimedGraph(network, topology), hierarchy, origins, destinations, times_, summed)),
      columns_(std::make_unique<ColumnStore>(times_.are_deadlines ? destinations.size() : 0)) {
  for (const VertexId origin : origins) origins_.push_back(graph_.junction[origin]);
  std::sort(origins_.begin(), origins_.end());
  origins_.erase(std::unique(origins_.begin(), origins_.end()), origins_.end());
  for (const VertexId destination : destinations) destinations_.push_back(graph_.junction[destination]);
}

TimedMatrix::~TimedMatrix() = default;

std::unique_ptr<RowSearch> TimedMatrix::make_search() const {
  if (times_.are_deadlines) return std::make_unique<BackwardRows>(*this);
  return std::make_unique<ForwardRows>(*this);
}

}  // namespace pathmill::timed
