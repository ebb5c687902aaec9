// A matrix as the engine handles it: the results of a block, and the files that hold them. What the
// engine calls rows are the matrix's lines.
#pragma once

#include "kernels/roads/matrix/matrix_rows.hpp"
#include "pipeline/engine/work.hpp"

namespace pathmill {

struct MatrixBlock final : Solved {
  std::optional<std::uint64_t> next_row() const override { return first_row; }
  std::size_t bytes() const override { return rows.layer_count() * rows.layer(0).size_bytes(); }

  std::optional<std::uint64_t> first_row;  // nothing once it is written
  MatrixRows rows;
  std::uint64_t unreachable_count = 0;
};

// The lines of one shard: whole blocks, as evenly as they go.
RowRange rows_of_shard(const MatrixLayout& layout, Shard shard);

class MatrixParts final : public ResultFormat {
 public:
  explicit MatrixParts(MatrixLayout layout) : layout_(std::move(layout)) {}

  const MatrixLayout& layout() const { return layout_; }
  Names names() const override;
  std::uint64_t row_count() const override { return layout_.line_count(); }
  Summary summary_of(const ResultFile& result, const Tally& tally) const override {
    return {true, result.path, tally, layout_};
  }
  std::unique_ptr<PartWriter> start_part(const std::filesystem::path& path, const ResultFile& result,
                                         std::uint64_t first_row) const override;
  Contents inspect(const std::filesystem::path& part) const override;
  std::optional<Tally> join(std::vector<SortedFile> parts, std::uint64_t row_count,
                            const std::filesystem::path& path, ResultFile result,
                            const std::atomic<bool>& stop) const override;

 private:
  MatrixLayout layout_;
};

}  // namespace pathmill
