#include "io/answers/matrix/matrix_file.hpp"

#include <algorithm>

#include "io/files/outputs/pending_file.hpp"
#include "io/tables/writing/table_writer.hpp"

namespace pathmill {
namespace {

template <class T>
CellBytes bytes_of_cells(std::span<const T> values) {
  const std::span<const std::byte> bytes = std::as_bytes(values);
  return {bytes.begin(), bytes.end()};
}

}  // namespace

MatrixLabel label_of_ids(const std::string& path, const IdColumn& ids) {
  if (!ids.is_text()) {
    const AnswerType type = ids.form == IdForm::integer ? AnswerType::integer : AnswerType::unsigned_integer;
    return {{path, type}, bytes_of_cells<std::int64_t>(ids.integers)};
  }
  std::size_t width = 1;
  for (std::size_t row = 0; row < ids.size(); ++row) width = std::max(width, ids.texts[row].size());
  std::string padded;
  for (std::size_t row = 0; row < ids.size(); ++row) padded.append(ids.texts[row]).resize((row + 1) * width);
  return {{path, AnswerType::text, width}, bytes_of_cells<char>(padded)};
}

MatrixLabel label_of_numbers(const std::string& path, std::span<const double> numbers) {
  return {{path, AnswerType::real}, bytes_of_cells(numbers)};
}

std::size_t MatrixLayout::block_rows() const {
  constexpr std::size_t cells_worth_a_write = 32768;
  constexpr std::size_t blocks_to_share_out = 256;
  const std::size_t rows = std::min(cells_worth_a_write / std::max<std::size_t>(line_length(), 1),
                                    line_count() / blocks_to_share_out);
  return std::max<std::size_t>(rows / 8, 1) * 8;
}

MatrixChecksum::MatrixChecksum(const MatrixLayout& layout) : sums_(layout.layers.size() + 1) {
  for (const MatrixLabel& label : layout.labels) sums_.back().add(label.cells);
}

std::string MatrixChecksum::text() const {
  Checksum all;
  for (const Checksum& sum : sums_) all.add(hash_text(sum.value()));
  return hash_text(all.value());
}

void transpose(std::span<const double> rows, std::size_t length, double* first_column, std::size_t stride) {
  for (std::size_t row = 0; row * length < rows.size(); ++row) {
    for (std::size_t cell = 0; cell < length; ++cell)
      first_column[cell * stride + row] = rows[row * length + cell];
  }
}

void check_matrix_name(const std::filesystem::path& path) {
  const std::string ending = lower_case_ending(path);
  const auto others = {".tsv", ".txt", ".gz", ".zip", ".html", ".xls", ".xlsm"};
  if (path == "-" || names_a_table(path) || std::find(others.begin(), others.end(), ending) != others.end())
    throw InputError(path.string() + ": a matrix goes to an OMX file. Give -o a name that ends in .omx.");
}

}  // namespace pathmill
