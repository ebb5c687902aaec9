#include "pipeline/matrix/pair_work.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

#include "io/answers/answer_writer.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/tables/cells/time_scale.hpp"
#include "io/tables/writing/table_writer.hpp"

namespace pathmill {
namespace {

// The columns before the layers. The first four are what every file of answers has.
enum PairColumn : std::size_t {
  pair_query,
  pair_status,
  pair_reason,
  pair_kernel,
  pair_origin,
  pair_destination,
  pair_layers
};

// Parts that go by destination end with this column: the position of the origin in its table.
constexpr const char* origin_position = "origin_position";

bool goes_by_destination(const AnswerLayout& layout) { return layout.columns.back().name == origin_position; }

class PairTableWriter final : public AnswerWriter {
 public:
  PairTableWriter(const std::filesystem::path& path, const std::filesystem::path& shown_as,
                  const AnswerLayout& whole)
      : pairs_(
            whole, [this](const AnswerRows& rows) { writer_->append(rows); }, path.string() + ".runs",
            shown_as),
        writer_(make_table_answer_writer(path, shown_as, pairs_.layout())) {}

  void append(const AnswerRows& rows) override { pairs_.append(rows); }

  void close(std::string_view format, const Provenance& provenance) override {
    pairs_.finish();
    writer_->close(format, provenance);
  }

 private:
  ShownPairs pairs_;
  std::unique_ptr<AnswerWriter> writer_;
};

const MatrixLabel& label_named(const MatrixLayout& layout, std::string_view path) {
  return *std::find_if(layout.labels.begin(), layout.labels.end(),
                       [&](const MatrixLabel& label) { return label.column.name == path; });
}

AnswerLayout pair_layout(const MatrixLayout& matrix, bool is_by_destination) {
  const auto names = [](const char* name, const auto& all) {
    return AnswerColumn{name, AnswerType::name, 1, {all.begin(), all.end()}};
  };
  AnswerLayout layout;
  layout.columns = {{"query", AnswerType::integer},
                    names("status", status_names),
                    names("reason", reason_names),
                    names("kernel", kernel_names)};
  for (const std::string side : {"origin", "destination"})
    layout.columns.emplace_back(label_named(matrix, "lookup/" + side).column).name = side;
  for (const std::string& layer : matrix.layers) layout.columns.push_back({layer});
  if (is_by_destination)
    layout.columns.push_back({origin_position, AnswerType::integer, sizeof(std::uint32_t)});
  layout.query_count = is_by_destination ? matrix.destination_count : matrix.origin_count;
  layout.defaults = {{"destinations", std::to_string(matrix.destination_count)},
                     {"unplaced", std::to_string(matrix.unplaced_count)}};
  return layout;
}

double read_within(const std::string& text, const MatrixWork& matrix) {
  if (text.empty()) return PairLimits{}.within;
  const Value value = parse_value(text);
  const bool is_by_time = matrix.request().objective == Objective::time;
  const bool is_duration = is_by_time && value.is_time() && !value.is_date();
  if (!(value.number >= 0) || (value.form != Value::Form::number && !is_duration) ||
      text.find(',') != std::string::npos) {
    throw InputError(fmt::format("--within cannot be '{}'. Give a number of at least 0{}.", text,
                                 is_by_time ? ", or a duration such as 30min" : ""));
  }
  const TimeScale scale(matrix.named().time_frame);
  if (is_duration && !scale.has_unit())
    throw InputError(fmt::format("--within '{}' {}", text, TimeScale::needs_unit));
  return is_duration ? scale.to_units(value.number) : value.number;
}

template <class T>
void append_cell(CellBytes& cells, const T& value) {
  const auto bytes = std::as_bytes(std::span(&value, 1));
  cells.insert(cells.end(), bytes.begin(), bytes.end());
}

void append_label(CellBytes& cells, const MatrixLabel& label, std::size_t place) {
  const std::byte* const first = label.cells.data() + place * label.column.width;
  cells.insert(cells.end(), first, first + label.column.width);
}

}  // namespace

bool PairParts::describes(const AnswerLayout& layout) {
  return layout.columns.size() > pair_layers && layout.columns[pair_status].name == "status" &&
         layout.columns[pair_origin].name == "origin";
}

ShownPairs::ShownPairs(const AnswerLayout& of_parts, Take take, const std::filesystem::path& scratch,
                       const std::filesystem::path& shown_as)
    : take_(std::move(take)) {
  layout_.columns.assign(of_parts.columns.begin() + pair_origin, of_parts.columns.end());
  if (!goes_by_destination(of_parts)) return;
  layout_.columns.pop_back();
  sorter_.emplace(layout_, scratch, shown_as);
}

void ShownPairs::append(const AnswerRows& rows) {
  AnswerRows pairs(*rows.layout);
  const AnswerCells statuses = rows.cells("status");
  const auto has_route = [&](std::size_t row) {
    return statuses.integer(row) == static_cast<std::int64_t>(Status::optimal);
  };
  for (std::size_t first = 0, last = 0; first < rows.size(); first = ++last) {
    while (last < rows.size() && has_route(last)) ++last;
    if (first < last) pairs.append(rows, first, last);
  }
  std::vector<std::uint32_t> origins;
  if (sorter_) {
    const AnswerCells positions = pairs.cells(origin_position);
    for (std::size_t row = 0; row < pairs.size(); ++row)
      origins.push_back(static_cast<std::uint32_t>(positions.integer(row)));
    pairs.columns.pop_back();
  }
  pairs.layout = &layout_;
  pairs.columns.erase(pairs.columns.begin(), pairs.columns.begin() + pair_origin);
  sorter_ ? sorter_->append(pairs, origins) : take_(pairs);
}

void ShownPairs::finish() {
  if (sorter_) sorter_->finish(take_);
}

ResultFormat::Names PairParts::names() const {
  Names own = AnswerParts::names();
  own.unit = goes_by_destination(layout()) ? "destination" : "origin";
  own.units = goes_by_destination(layout()) ? "destinations" : "origins";
  return own;
}

Summary PairParts::summary_of(const ResultFile& result, const Tally& tally) const {
  const auto count_named = [&](const char* name) {
    std::uint64_t count = 0;
    if (const auto found = layout().defaults.find(name); found != layout().defaults.end())
      std::from_chars(found->second.data(), found->second.data() + found->second.size(), count);
    return count;
  };
  Summary summary{true, result.path, tally, MatrixLayout{}};
  summary.matrix->destination_count = count_named("destinations");
  summary.matrix->unplaced_count = count_named("unplaced");
  summary.matrix->is_by_columns = goes_by_destination(layout());
  summary.is_sparse = true;
  std::erase_if(summary.tally.by_status_and_reason, [](const auto& entry) {
    return entry.first.first != static_cast<std::int64_t>(Status::optimal);
  });
  summary.tally.row_count = 0;
  for (const auto& [codes, count] : summary.tally.by_status_and_reason) summary.tally.row_count += count.rows;
  summary.tally.unreachable_count = tally.row_count - summary.tally.row_count;
  return summary;
}

std::unique_ptr<AnswerWriter> PairParts::make_result_writer(const std::filesystem::path& path,
                                                            const ResultFile& result) const {
  if (is_written_as_parts_are(result)) return AnswerParts::make_result_writer(path, result);
  if (!names_a_table(result.path))
    throw InputError(result.path.string() +
                     ": a sparse matrix is a table. Give -o a name that ends in .csv.");
  return std::make_unique<PairTableWriter>(path, result.path, layout());
}

PairWork::PairWork(std::unique_ptr<MatrixWork> matrix, const std::string& within,
                   std::optional<std::uint64_t> nearest)
    : matrix_(std::move(matrix)),
      limits_{read_within(within, *matrix_), nearest.value_or(PairLimits{}.nearest)},
      is_by_destination_(PairJob::goes_by_destination(matrix_->request(), limits_)),
      origins_(label_named(matrix_->format().layout(), "lookup/origin")),
      destinations_(label_named(matrix_->format().layout(), "lookup/destination")),
      parts_(pair_layout(matrix_->format().layout(), is_by_destination_)) {
  if (matrix_->request().when.times.size() > 1 && (nearest || !within.empty()))
    throw InputError("--within and --nearest go with one time, since each would keep other pairs. Give one.");
  matrix_->expect_near_pairs(limits_);
}

std::unique_ptr<Work> work_of(std::unique_ptr<MatrixWork> matrix, const SkimJob& job) {
  if (!job.is_sparse) return matrix;
  return std::make_unique<PairWork>(std::move(matrix), job.within, job.nearest);
}

WorkIdentity PairWork::identity() const {
  WorkIdentity identity = matrix_->identity();
  identity.options += fmt::format(" within={} nearest={}", limits_.within, limits_.nearest);
  if (is_by_destination_) identity.options += " by=destination";
  return identity;
}

SearchBudget PairWork::prepare(const Machine& machine, Observer& observer) {
  SearchBudget budget = matrix_->prepare(machine, observer);
  const MatrixLayout& layout = matrix_->format().layout();
  // No origin's nearest are known before the last backward search. How many lie within a limit cannot be
  // foreseen.
  if (layout.is_by_columns && !is_by_destination_ && !std::isfinite(limits_.within))
    budget.pending += layout.origin_count * std::min(limits_.nearest, layout.destination_count) *
                      (layout.layers.size() + 2) * sizeof(double);
  job_.emplace(matrix_->job(), limits_);
  return budget;
}

std::unique_ptr<BlockQueue> PairWork::blocks(Shard shard, std::vector<bool> is_done) const {
  MatrixLayout lines = matrix_->format().layout();
  lines.is_by_columns = is_by_destination_;
  return origin_blocks(rows_of_shard(lines, shard), lines.block_rows(), matrix_->job().kernel(),
                       std::move(is_done));
}

BlockSolver PairWork::make_solver() const {
  return [this, search = std::make_shared<PairJob::Search>(job_.value().make_search())](
             const WorkBlock& block, const Limits& limits) {
    AnswerRows rows(parts_.layout());
    std::uint64_t line = block.first_row;
    for (KeptPairs& pairs : job_->solve(*search, block.first_row, block.row_count, *limits.stop))
      append(line++, pairs, rows);
    return std::make_unique<AnswerBlock>(std::move(rows));
  };
}

void PairWork::append(std::uint64_t line, KeptPairs& pairs, AnswerRows& rows) const {
  matrix_->view_options().restore_cost(pairs.cells);
  const bool has_pairs = !pairs.columns.empty();
  for (std::size_t place = 0; place < std::max<std::size_t>(pairs.columns.size(), 1); ++place) {
    const std::uint32_t other = has_pairs ? pairs.columns[place] : 0;
    append_cell(rows.columns[pair_query], line);
    append_cell(rows.columns[pair_status], has_pairs ? Status::optimal : Status::none);
    append_cell(rows.columns[pair_reason], Reason::none);
    append_cell(rows.columns[pair_kernel], matrix_->job().kernel());
    append_label(rows.columns[pair_origin], origins_, is_by_destination_ ? other : line);
    append_label(rows.columns[pair_destination], destinations_, is_by_destination_ ? line : other);
    if (is_by_destination_) append_cell(rows.columns.back(), other);
    for (std::size_t layer = 0; layer < pairs.cells.layer_count(); ++layer)
      append_cell(rows.columns[pair_layers + layer], has_pairs ? pairs.cells.at(layer, 0, place) : not_given);
    rows.offsets.push_back(0);
  }
}

}  // namespace pathmill
