// OMX 0.2 files. A shard or a checkpoint has the same form, and holds a range of the lines: the rows, or in a
// matrix that is filled by columns those.
#pragma once

#include <array>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <vector>

#include "io/answers/answer_rows.hpp"
#include "io/files/checksum.hpp"
#include "io/files/hdf5/provenance.hpp"
#include "io/tables/id_column.hpp"

namespace pathmill {

inline constexpr std::string_view matrix_format = "pathmill-matrix";
inline constexpr std::string_view matrix_shard_format = "pathmill-matrix-shard";
inline constexpr std::string_view matrix_checkpoint_format = "pathmill-matrix-checkpoint";

// A value for each origin or for each destination. The column's name is its path in the file.
struct MatrixLabel {
  AnswerColumn column;
  CellBytes cells;
};

MatrixLabel label_of_ids(const std::string& path, const IdColumn& ids);
MatrixLabel label_of_numbers(const std::string& path, std::span<const double> numbers);

// What all files of one matrix have in common.
struct MatrixLayout {
  std::size_t origin_count = 0;
  std::size_t destination_count = 0;
  std::vector<std::string> layers;  // under /data
  std::vector<MatrixLabel> labels;
  double unreachable = 0;            // the value of a cell without a route
  std::uint64_t unplaced_count = 0;  // the origins and destinations that could not be snapped
  std::string time_unit;
  bool is_by_columns = false;

  std::size_t line_count() const { return is_by_columns ? destination_count : origin_count; }
  std::size_t line_length() const { return is_by_columns ? origin_count : destination_count; }
  // The shape of a layer that has so many lines.
  std::array<std::size_t, 2> shape_of(std::size_t lines) const {
    return is_by_columns ? std::array{origin_count, lines} : std::array{lines, destination_count};
  }
  // The lines that are solved, written and dealt to shards together. A multiple of 8.
  std::size_t block_rows() const;
};

struct RowRange {
  std::size_t first = 0;
  std::size_t count = 0;

  std::size_t end() const { return first + count; }
};

// Covers the labels and the cells, however the cells are cut into blocks of lines.
class MatrixChecksum {
 public:
  explicit MatrixChecksum(const MatrixLayout& layout);
  void add(std::size_t layer, std::span<const double> cells) { sums_[layer].add(std::as_bytes(cells)); }
  std::string text() const;

 private:
  std::vector<Checksum> sums_;
};

// Copies rows of `length` cells to the columns of a matrix whose rows start `stride` cells apart.
void transpose(std::span<const double> rows, std::size_t length, double* first_column, std::size_t stride);

// Throws InputError if the name promises another format than OMX.
void check_matrix_name(const std::filesystem::path& path);

}  // namespace pathmill
