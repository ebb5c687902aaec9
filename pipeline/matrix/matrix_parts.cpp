#include "pipeline/matrix/matrix_parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

#include "io/answers/matrix/matrix_reader.hpp"
#include "io/answers/matrix/matrix_writer.hpp"
#include "io/tables/counts.hpp"

namespace pathmill {
namespace {

class MatrixPartWriter final : public PartWriter {
 public:
  MatrixPartWriter(const std::filesystem::path& path, const ResultFile& result, const MatrixLayout& layout,
                   std::uint64_t first_row)
      : writer_(path, result.path, layout,
                {first_row, rows_of_shard(layout, result.provenance.shard).end() - first_row}) {}

  bool can_take(std::uint64_t row) const override { return row == writer_.rows().end(); }

  void take_next(Solved& solved) override {
    auto& block = static_cast<MatrixBlock&>(solved);
    std::vector<std::span<const double>> layers(block.rows.layer_count());
    for (std::size_t layer = 0; layer < layers.size(); ++layer) layers[layer] = block.rows.layer(layer);
    writer_.append(layers);
    unreachable_count_ += block.unreachable_count;
    block.first_row.reset();
  }

  bool copy(const MatrixReader& part, const std::atomic<bool>& stop) {
    unreachable_count_ += part.unreachable_count();
    return part.read([&](std::span<const std::span<const double>> layers) {
      writer_.append(layers);
      return !stop;
    });
  }

  Tally close(std::string_view format, const Provenance& provenance) override {
    writer_.close(format, provenance, unreachable_count_);
    return {writer_.rows().count, unreachable_count_};
  }

 private:
  MatrixWriter writer_;
  std::uint64_t unreachable_count_ = 0;
};

void refuse_misfit(const MatrixReader& part, const std::filesystem::path& path, const MatrixLayout& layout,
                   bool has_right_rows) {
  if (has_right_rows && part.layout().layers == layout.layers &&
      part.layout().is_by_columns == layout.is_by_columns &&
      part.layout().line_length() == layout.line_length()) {
    return;
  }
  throw DamagedFile(path, path.string() + " does not fit the other parts. Compute it again.");
}

}  // namespace

RowRange rows_of_shard(const MatrixLayout& layout, Shard shard) {
  const std::size_t block_count = (layout.line_count() + layout.block_rows() - 1) / layout.block_rows();
  const auto first_row = [&](std::size_t index) {
    return std::min(layout.line_count(), block_count * index / shard.count * layout.block_rows());
  };
  return {first_row(shard.index), first_row(shard.index + 1) - first_row(shard.index)};
}

ResultFormat::Names MatrixParts::names() const {
  return {matrix_format, matrix_shard_format, matrix_checkpoint_format,
          layout_.is_by_columns ? "destination" : "origin",
          layout_.is_by_columns ? "destinations" : "origins"};
}

std::unique_ptr<PartWriter> MatrixParts::start_part(const std::filesystem::path& path,
                                                    const ResultFile& result, std::uint64_t first_row) const {
  return std::make_unique<MatrixPartWriter>(path, result, layout_, first_row);
}

ResultFormat::Contents MatrixParts::inspect(const std::filesystem::path& part) const {
  const MatrixReader reader(part);
  const RowRange rows = reader.rows();
  const RowRange room = rows_of_shard(layout_, reader.provenance().shard);
  refuse_misfit(reader, part, layout_, rows.first >= room.first && rows.end() <= room.end());
  reader.read([](auto /*layers*/) { return true; });
  Contents contents{std::vector<std::uint64_t>(rows.count), {rows.count, reader.unreachable_count()}};
  std::iota(contents.rows.begin(), contents.rows.end(), rows.first);
  return contents;
}

std::optional<Tally> MatrixParts::join(std::vector<SortedFile> parts, std::uint64_t row_count,
                                       const std::filesystem::path& path, ResultFile result,
                                       const std::atomic<bool>& stop) const {
  check_matrix_name(result.path);
  const Stopwatch watch;
  std::stable_sort(parts.begin(), parts.end(),
                   [](const SortedFile& a, const SortedFile& b) { return a.first_query < b.first_query; });
  const RowRange room = rows_of_shard(layout_, result.provenance.shard);
  MatrixPartWriter writer(path, result, layout_, room.first);
  for (const SortedFile& file : parts) {
    const MatrixReader part(file.path);
    refuse_misfit(part, file.path, layout_,
                  writer.can_take(part.rows().first) && part.rows().end() <= room.end());
    if (!writer.copy(part, stop)) return std::nullopt;
  }
  if (!writer.can_take(room.first + row_count)) {
    throw InputError(fmt::format("{}: its parts do not hold all {}. Remove them and start again.",
                                 result.path.string(), counted(row_count, "row")));
  }
  result.provenance.stage_seconds["merge"] += watch.elapsed();
  return writer.close(result.format, result.provenance);
}

}  // namespace pathmill
