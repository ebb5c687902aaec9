#include "pipeline/batch/answer_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <deque>

#include "io/answers/answer_reader.hpp"
#include "io/answers/answer_writer.hpp"
#include "io/tables/counts.hpp"
#include "reports/export/answer_map.hpp"

namespace pathmill {
namespace {

// Enough to spread the cost of a write, and little enough to stay in the processor's cache.
constexpr std::size_t bytes_in_a_write = std::size_t{256} << 10;

class AnswerPartWriter final : public PartWriter {
 public:
  AnswerPartWriter(std::unique_ptr<AnswerWriter> writer, const AnswerLayout& layout)
      : writer_(std::move(writer)), rows_(layout) {}

  void take_next(Solved& solved) override { take_run(solved); }

  std::uint64_t take_run(Solved& solved) override {
    const std::uint64_t count = static_cast<AnswerBlock&>(solved).move_run_to(rows_);
    if (rows_.bytes() >= bytes_in_a_write) flush();
    return count;
  }

  Tally close(std::string_view format, const Provenance& provenance) override {
    flush();
    writer_->close(format, provenance);
    return tally_;
  }

 private:
  void flush() {
    writer_->append(rows_);
    tally_.add(rows_);
    rows_.clear();
  }

  std::unique_ptr<AnswerWriter> writer_;
  AnswerRows rows_;
  Tally tally_;
};

}  // namespace

AnswerBlock::AnswerBlock(AnswerRows rows)
    : rows_(std::move(rows)), bytes_(sizeof *this + rows_.offsets.capacity() * sizeof(std::uint64_t)) {
  constexpr std::size_t column_overhead = 56;
  for (const auto* columns : {&rows_.columns, &rows_.step_columns}) {
    for (const CellBytes& cells : *columns) bytes_ += column_overhead + cells.capacity();
  }
  for (const ListCells& list : rows_.lists) {
    for (const CellBytes& cells : list.columns) bytes_ += 2 * column_overhead + cells.capacity();
  }
}

std::optional<std::uint64_t> AnswerBlock::next_row() const {
  return written_ < rows_.size() ? std::optional(rows_.query(written_)) : std::nullopt;
}

void AnswerBlock::move_next_to(AnswerRows& rows) {
  const std::size_t first = written_;
  while (written_ < rows_.size() && rows_.query(written_) == rows_.query(first)) ++written_;
  rows.append(rows_, first, written_);
}

std::uint64_t AnswerBlock::move_run_to(AnswerRows& rows) {
  constexpr std::uint64_t most_steps = 16384;  // a longer run would only leave the cache
  const std::size_t first = written_;
  std::uint64_t last_query = rows_.query(first);
  while (++written_ < rows_.size()) {
    const std::uint64_t query = rows_.query(written_);
    if (query == last_query) continue;
    if (query != last_query + 1 || rows_.offsets[written_] - rows_.offsets[first] > most_steps) break;
    last_query = query;
  }
  rows.append(rows_, first, written_);
  return last_query - rows_.query(first) + 1;
}

ResultFormat::Names AnswerParts::names() const {
  return {answers_format, shard_format, checkpoint_format, "query", "queries"};
}

std::unique_ptr<PartWriter> AnswerParts::start_part(const std::filesystem::path& path,
                                                    const ResultFile& result,
                                                    std::uint64_t /*first_row*/) const {
  return std::make_unique<AnswerPartWriter>(make_hdf5_answer_writer(path, result.path, layout_), layout_);
}

bool AnswerParts::is_written_as_parts_are(const ResultFile& result) const {
  return !names_table_of_answers(result.path) && !writes_lists(result);
}

bool AnswerParts::writes_lists(const ResultFile& result) const {
  return !lists_.empty() && result.format == answers_format;
}

ResultFormat::Contents AnswerParts::inspect(const std::filesystem::path& part) const {
  AnswerReader reader(part);
  if (!reader.layout().has_columns_of(layout_)) throw DamagedFile(part, "it has other columns");
  Contents contents;
  while (reader.next()) {
    contents.tally.add(reader.rows());
    const AnswerCells reasons = reader.rows().cells("reason");
    for (std::size_t row = 0; row < reader.rows().size(); ++row) {
      const std::uint64_t query = reader.rows().query(row);
      if (contents.rows.empty() || contents.rows.back() != query) contents.rows.push_back(query);
      if (reasons.integer(row) == static_cast<std::int64_t>(Reason::out_of_memory))
        contents.lacked_memory.push_back(query);
    }
  }
  return contents;
}

void AnswerParts::copy_rows(const std::filesystem::path& part, const std::vector<std::uint64_t>& rows,
                            const std::filesystem::path& path) const {
  AnswerReader reader(part);
  const std::unique_ptr<AnswerWriter> writer = make_hdf5_answer_writer(path, part, layout_);
  for (AnswerRows kept(layout_); reader.next(); kept.clear()) {
    for (std::size_t row = 0; row < reader.rows().size(); ++row) {
      if (std::binary_search(rows.begin(), rows.end(), reader.rows().query(row)))
        kept.append(reader.rows(), row, row + 1);
    }
    writer->append(kept);
  }
  writer->close(checkpoint_format, reader.provenance());
}

std::unique_ptr<AnswerWriter> AnswerParts::make_result_writer(const std::filesystem::path& path,
                                                              const ResultFile& result) const {
  if (network_ == nullptr) refuse_map_of_shards(result.path);
  if (names_a_map(result.path) && !network_->network.vertices.lon.empty())
    return make_map_answer_writer(path, result.path, layout_, *network_);
  return (names_table_of_answers(result.path) ? make_table_answer_writer : make_hdf5_answer_writer)(
      path, result.path, layout_);
}

std::optional<Tally> AnswerParts::join(std::vector<SortedFile> parts, std::uint64_t row_count,
                                       const std::filesystem::path& path, ResultFile result,
                                       const std::atomic<bool>& stop) const {
  const Stopwatch watch;
  std::deque<ListFile> lists;
  for (const auto& [list, file] : writes_lists(result) ? lists_ : ListFiles())
    lists.emplace_back(list, file, layout_);
  const std::unique_ptr<AnswerWriter> writer = make_result_writer(path, result);
  Tally tally;
  const std::optional<std::uint64_t> merged_count =
      merge_answers(parts, layout_, [&](const AnswerRows& rows) {
        writer->append(rows);
        for (ListFile& list : lists) list.append(rows);
        tally.add(rows);
        return !stop;
      });
  if (!merged_count) return std::nullopt;
  if (*merged_count != row_count) {
    throw InputError(fmt::format("{}: its parts answer {} queries, and not {}. Remove them and start again.",
                                 result.path.string(), with_commas(*merged_count), with_commas(row_count)));
  }
  result.provenance.stage_seconds["merge"] += watch.elapsed();
  writer->close(result.format, result.provenance);
  for (ListFile& list : lists) list.publish();
  return tally;
}

}  // namespace pathmill
