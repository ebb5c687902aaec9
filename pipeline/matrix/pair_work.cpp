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

class PairTableWriter final : public AnswerWriter {
 public:
  PairTableWriter(const std::filesystem::path& path, const std::filesystem::path& shown_as,
                  const AnswerLayout& whole) {
    layout_ = PairParts::shown_layout(whole);
    writer_ = make_table_answer_writer(path, shown_as, layout_);
  }

  void append(const AnswerRows& rows) override { writer_->append(PairParts::shown_rows(rows, layout_)); }

  void close(std::string_view format, const Provenance& provenance) override {
    writer_->close(format, provenance);
  }

 private:
  AnswerLayout layout_;
  std::unique_ptr<AnswerWriter> writer_;
};

const MatrixLabel& label_named(const MatrixLayout& layout, std::string_view path) {
  return *std::find_if(layout.labels.begin(), layout.labels.end(),
                       [&](const MatrixLabel& label) { return label.column.name == path; });
}

AnswerLayout pair_layout(const MatrixLayout& matrix) {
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
  layout.query_count = matrix.origin_count;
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

AnswerLayout PairParts::shown_layout(const AnswerLayout& whole) {
  AnswerLayout shown;
  shown.columns.assign(whole.columns.begin() + pair_origin, whole.columns.end());
  return shown;
}

AnswerRows PairParts::shown_rows(const AnswerRows& rows, const AnswerLayout& shown) {
  AnswerRows pairs(*rows.layout);
  const AnswerCells statuses = rows.cells("status");
  for (std::size_t row = 0; row < rows.size(); ++row) {
    if (statuses.integer(row) == static_cast<std::int64_t>(Status::optimal)) pairs.append(rows, row, row + 1);
  }
  pairs.layout = &shown;
  pairs.columns.erase(pairs.columns.begin(), pairs.columns.begin() + pair_origin);
  return pairs;
}

ResultFormat::Names PairParts::names() const {
  Names own = AnswerParts::names();
  own.unit = "origin";
  own.units = "origins";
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
      origins_(label_named(matrix_->format().layout(), "lookup/origin")),
      destinations_(label_named(matrix_->format().layout(), "lookup/destination")),
      parts_(pair_layout(matrix_->format().layout())) {
  if (matrix_->request().when.times.size() > 1 && (nearest || !within.empty()))
    throw InputError("--within and --nearest go with one time, since each would keep other pairs. Give one.");
}

std::unique_ptr<Work> work_of(std::unique_ptr<MatrixWork> matrix, const SkimJob& job) {
  if (!job.is_sparse) return matrix;
  return std::make_unique<PairWork>(std::move(matrix), job.within, job.nearest);
}

WorkIdentity PairWork::identity() const {
  WorkIdentity identity = matrix_->identity();
  identity.options += fmt::format(" within={} nearest={}", limits_.within, limits_.nearest);
  return identity;
}

SearchBudget PairWork::prepare(const Machine& machine, Observer& observer) {
  SearchBudget budget = matrix_->prepare(machine, observer);
  const MatrixLayout& layout = matrix_->format().layout();
  // Backward searches give columns, so no origin's pairs are known before the last. How many lie within a
  // limit cannot be foreseen.
  if (layout.is_by_columns && !std::isfinite(limits_.within))
    budget.pending += layout.origin_count * std::min(limits_.nearest, layout.destination_count) *
                      (layout.layers.size() + 2) * sizeof(double);
  job_.emplace(matrix_->job(), limits_);
  return budget;
}

std::unique_ptr<BlockQueue> PairWork::blocks(Shard shard, std::vector<bool> is_done) const {
  MatrixLayout by_rows = matrix_->format().layout();
  by_rows.is_by_columns = false;
  return origin_blocks(rows_of_shard(by_rows, shard), by_rows.block_rows(), matrix_->job().kernel(),
                       std::move(is_done));
}

BlockSolver PairWork::make_solver() const {
  return [this, search = std::make_shared<PairJob::Search>(job_.value().make_search())](
             const WorkBlock& block, const Limits& limits) {
    AnswerRows rows(parts_.layout());
    std::uint64_t origin = block.first_row;
    for (KeptPairs& pairs : job_->solve(*search, block.first_row, block.row_count, *limits.stop))
      append(origin++, pairs, rows);
    return std::make_unique<AnswerBlock>(std::move(rows));
  };
}

void PairWork::append(std::uint64_t origin, KeptPairs& pairs, AnswerRows& rows) const {
  matrix_->view_options().restore_cost(pairs.cells);
  const bool has_pairs = !pairs.columns.empty();
  for (std::size_t place = 0; place < std::max<std::size_t>(pairs.columns.size(), 1); ++place) {
    append_cell(rows.columns[pair_query], origin);
    append_cell(rows.columns[pair_status], has_pairs ? Status::optimal : Status::none);
    append_cell(rows.columns[pair_reason], Reason::none);
    append_cell(rows.columns[pair_kernel], matrix_->job().kernel());
    append_label(rows.columns[pair_origin], origins_, origin);
    append_label(rows.columns[pair_destination], destinations_, has_pairs ? pairs.columns[place] : 0);
    for (std::size_t layer = 0; layer < pairs.cells.layer_count(); ++layer)
      append_cell(rows.columns[pair_layers + layer], has_pairs ? pairs.cells.at(layer, 0, place) : not_given);
    rows.offsets.push_back(0);
  }
}

}  // namespace pathmill
