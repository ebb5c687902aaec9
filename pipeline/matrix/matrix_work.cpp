#include "pipeline/matrix/matrix_work.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "io/queries/settle_expression.hpp"
#include "io/tables/counts.hpp"
#include "pipeline/engine/optional_structures.hpp"
#include "pipeline/matrix/matrix_times.hpp"

namespace pathmill {
namespace {

Kernel matrix_kernel(const MatrixRequest& request, Kernel forced, bool has_index) {
  if (forced == Kernel::none) return best_matrix_kernel(request, has_index);
  const Kernel plain = request.is_timed() ? Kernel::timed_dijkstra : Kernel::dijkstra;
  if (forced == plain || forced == Kernel::hierarchy) return forced;
  throw InputError(fmt::format("--kernel cannot be '{}'. Give hierarchy or {}, the kernels for a matrix {}.",
                               name_of(forced), name_of(plain),
                               request.is_timed() ? "under the profiles" : "on the base weights"));
}

Places load_places(const Table& table, const NamedNetwork& named, PlaceSnapper& snapper,
                   const QueryOptions& options, MatrixLayout& layout, Observer& observer) {
  Places places = read_places(table, named, snapper, options);
  if (places.vertices.empty())
    throw InputError(table.label + ": the table has no rows. List one place a row.");
  observer.warn_all(places.warnings);
  layout.unplaced_count +=
      static_cast<std::uint64_t>(std::count(places.vertices.begin(), places.vertices.end(), no_id<VertexId>));
  return places;
}

void add_labels(const std::string& side, const Places& places, const PlaceSnapper& snapper,
                const IdColumn& vertex_ids, MatrixLayout& layout) {
  layout.labels.push_back(label_of_ids("lookup/" + side, places.ids));
  if (places.snaps.empty()) return;
  IdColumn snapped;
  snapped.form = vertex_ids.form;
  for (const VertexId place : places.vertices) {
    const VertexId vertex = snapper.vertex_near(place);
    const bool is_placed = vertex != no_id<VertexId>;
    snapped.is_text() ? snapped.texts.push_back(is_placed ? vertex_ids.texts[index_of(vertex)] : "")
                      : snapped.integers.push_back(is_placed ? vertex_ids.integers[index_of(vertex)] : -1);
  }
  layout.labels.push_back(label_of_ids("snap/" + side + "_vertex", snapped));
  layout.labels.push_back(label_of_numbers("snap/" + side + "_distance", places.snaps));
}

class OriginQueue final : public BlockQueue {
 public:
  OriginQueue(RowRange rows, std::size_t block_rows, Kernel kernel, std::vector<bool> is_done)
      : rows_(rows),
        next_(rows.first),
        block_rows_(block_rows),
        kernel_(kernel),
        is_done_(std::move(is_done)) {}

  std::optional<WorkBlock> next() override {
    while (next_ < rows_.end() && is_done(next_)) ++next_;
    const std::size_t first = next_;
    while (next_ < std::min(rows_.end(), first + block_rows_) && !is_done(next_)) ++next_;
    return next_ == first ? std::nullopt : std::optional(WorkBlock{first, next_ - first, kernel_});
  }
  std::uint64_t row_count() const override { return rows_.count; }

 private:
  bool is_done(std::size_t row) const { return !is_done_.empty() && is_done_[row]; }

  RowRange rows_;
  std::size_t next_;
  std::size_t block_rows_;
  Kernel kernel_;
  std::vector<bool> is_done_;
};

}  // namespace

std::unique_ptr<BlockQueue> origin_blocks(RowRange rows, std::size_t block_rows, Kernel kernel,
                                          std::vector<bool> is_done) {
  return std::make_unique<OriginQueue>(rows, block_rows, kernel, std::move(is_done));
}

MatrixWork::MatrixWork(LoadedNetwork network, const Table& origin_table, const Table* destination_table,
                       const MatrixOptions& options, Observer& observer)
    : network_(std::move(network)), terms_(options.terms) {
  const NamedNetwork& named = *network_.named;
  if (!named.network.edges)
    throw InputError(
        "a matrix needs edges, and this network has only contacts. Use 'run' with reach queries.");
  ExpressionSettler settler(named);
  terms_.avoid = settler.settle_option(terms_.avoid, ExpressionUse::avoid_edges, "--avoid");
  terms_.sum = settler.settle_option(terms_.sum, ExpressionUse::minimise, "--minimise");
  if (const std::string fault = terms_.fault_on(named.network); !fault.empty()) throw InputError(fault + ".");
  MatrixLayout layout;
  request_.objective = options.objective;
  request_.unreachable = layout.unreachable = options.unreachable;
  const NamedTimes times = read_matrix_times(options.queries, options.objective, named, observer);
  request_.when = times.when;
  terms_.days = times.days;
  QueryOptions sizes;
  for (const Field field : size_fields)
    sizes.defaults[index_of(field)] = options.queries.defaults[index_of(field)];
  terms_.vehicle = read_default_fields(sizes, named, Family::timed).fields;

  PlaceSnapper snapper(named, options.queries.snap);
  const Places origins = load_places(origin_table, named, snapper, options.queries, layout, observer);
  const Places destinations =
      destination_table ? load_places(*destination_table, named, snapper, options.queries, layout, observer)
                        : origins;
  points_ = snapper.points();
  origin_ids_ = origins.ids;
  destination_ids_ = destinations.ids;
  request_.origins = origins.vertices;
  request_.destinations = destinations.vertices;
  is_kernel_forced_ = options.queries.kernel != Kernel::none;
  request_.kernel = matrix_kernel(request_, options.queries.kernel, network_.has_index);

  layout.is_by_columns = request_.is_by_columns();
  layout.origin_count = origins.vertices.size();
  layout.destination_count = destinations.vertices.size();
  add_labels("origin", origins, snapper, named.vertex_ids.column(), layout);
  add_labels("destination", destinations, snapper, named.vertex_ids.column(), layout);
  layout.layers = {"cost", "time"};
  for (const ColumnToSum& column : summed_columns(named, options.sums)) {
    layout.layers.push_back(column.total);
    request_.summed.emplace_back(column.values.begin(), column.values.end());
  }
  if (!terms_.sum.empty()) layout.layers.emplace_back("objective");
  layout.layers = times.name_layers(layout.layers);
  layout.time_unit = named.time_frame.unit;
  parts_.emplace(std::move(layout));
  // Under the profiles both kernels give the same times but for rounding, so either may finish the other's
  // work.
  identity_ = {hash_text(named.hash), hash_text(origins.hash) + "-" + hash_text(destinations.hash),
               fmt::format("minimise={} unreachable={} kernel={}{}{}",
                           options.objective == Objective::cost ? "cost" : "time", options.unreachable,
                           name_of(request_.is_timed() ? Kernel::timed_dijkstra : request_.kernel),
                           times.identity(), identity_of_sums(named, options.sums))};
  if (!terms_.empty())
    identity_.options +=
        fmt::format(" avoid={} objective={}{}", terms_.avoid, terms_.sum, identity_of_columns(named));
  for_each_field(terms_.vehicle.given(), [&](Field field) {
    identity_.options += fmt::format(" {}={}", name_of(field), terms_.vehicle.number(field));
  });
}

SearchBudget MatrixWork::budget_on(const Machine& machine) const {
  constexpr std::size_t lanes = 8;             // origins that one sweep takes
  constexpr std::size_t blocks_in_flight = 3;  // one that a thread fills, and two that wait for the writer
  const MatrixLayout& layout = format().layout();
  const std::size_t row_bytes = layout.line_length() * layout.layers.size() * sizeof(double);
  const std::size_t search_bytes =
      named().network.vertex_count * lanes * (1 + request_.summed.size()) * sizeof(double);
  return {.threads = machine.threads,
          .delivers_in_order = true,
          .scratch = search_bytes + blocks_in_flight * layout.block_rows() * row_bytes};
}

SearchBudget MatrixWork::prepare(const Machine& machine, Observer& observer) {
  const SearchBudget budget = budget_on(machine);
  if (job_) return budget;
  Machine allowed = machine;
  allowed.may_omit_structures &= !is_kernel_forced_ && request_.kernel == Kernel::hierarchy;
  constexpr std::size_t core_bytes_per_edge = 1000;  // that the timed core may need beyond a hierarchy
  const std::size_t core_bytes =
      request_.is_timed() && !network_.has_index ? core_bytes_per_edge * named().network.edges->size() : 0;
  omit_what_does_not_fit(network_, allowed, core_bytes, !points_.empty(), observer);
  const Network& plain = network_.named->network;
  DrivableNetwork& roads =
      roads_.emplace(plain, ends_of_matrix(plain, points_, request_.origins, request_.destinations),
                     request_.is_timed() ? Clock::followed : Clock::ignored);
  MatrixRequest request = request_;
  for (IdVector<RowId, double>& column : request.summed) column = roads.column_of(column);
  terms_.add_cost_column(roads, request.summed);
  RoadView& view = view_.emplace(roads, terms_.spec(roads));
  ArrayStore& store = view.store_within(roads.store_within(network_.store));
  const MatrixJob& job = job_.emplace(view.network(), std::move(request), machine.instructions, store);
  observer.note(fmt::format("solving {} on {} with the kernel {}",
                            counted(request_.roots().size(), std::string(format().names().unit)),
                            counted(static_cast<std::uint64_t>(machine.threads), "thread"),
                            name_of(job.kernel())));
  if (const std::string why = why_no_hierarchy(store); !why.empty()) observer.note(why);
  return budget;
}

std::unique_ptr<BlockQueue> MatrixWork::blocks(Shard shard, std::vector<bool> is_done) const {
  const MatrixLayout& layout = format().layout();
  return origin_blocks(rows_of_shard(layout, shard), layout.block_rows(), job_.value().kernel(),
                       std::move(is_done));
}

BlockSolver MatrixWork::make_solver() const {
  return [&job = job_.value(), &view = terms_, search = std::shared_ptr<RowSearch>()](
             const WorkBlock& block, const Limits& limits) mutable {
    if (!search) search = job.make_search();
    auto solved = std::make_unique<MatrixBlock>();
    solved->first_row = block.first_row;
    solved->unreachable_count =
        job.solve(*search, block.first_row, block.row_count, solved->rows, *limits.stop);
    view.restore_cost(solved->rows);
    return solved;
  };
}

std::unique_ptr<MatrixWork> load_matrix(const SkimJob& job, Observer& observer, StageTimes& times) {
  NetworkInput input = job.network;
  input.import.edge_columns = job.options.sums;
  input.import.keeps_all_edge_columns |=
      !job.options.terms.empty() || std::ranges::any_of(size_fields, [&](Field field) {
        return !job.options.queries.defaults[index_of(field)].empty();
      });
  // The places are opened first, to learn which pairs of --column are theirs. A fault of the network is still
  // named first.
  std::unique_ptr<Table> origins;
  std::unique_ptr<Table> destinations;
  std::exception_ptr failure;
  try {
    const auto open = [&](const std::string& path) {
      std::unique_ptr<Table> table = open_places(path, job.options.queries.text, input.import.column_roles);
      for (const std::string& role : table->given_roles) input.import.roles_used_elsewhere.push_back(role);
      return table;
    };
    origins = open(job.origins);
    if (!job.destinations.empty()) destinations = open(job.destinations);
  } catch (const InputError&) {
    failure = std::current_exception();
    input.import.roles_used_elsewhere = input.import.column_roles;
  }
  LoadedNetwork network = load_network(input, observer);
  if (failure) std::rethrow_exception(failure);
  auto work =
      std::make_unique<MatrixWork>(std::move(network), *origins, destinations.get(), job.options, observer);
  times.end_stage("read");
  return work;
}

}  // namespace pathmill
