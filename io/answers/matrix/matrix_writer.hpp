// Writes origin-destination matrices as OMX files.
#pragma once

#include "io/answers/matrix/matrix_file.hpp"

namespace pathmill {

// Streams consecutive lines into a file. Failures throw IoError.
class MatrixWriter {
 public:
  // The file may get any number of the lines in `room`, from its first on. The layout must outlive the
  // writer.
  MatrixWriter(const std::filesystem::path& path, const std::filesystem::path& shown_as,
               const MatrixLayout& layout, RowRange room);

  // The same whole lines of each layer, one after another.
  void append(std::span<const std::span<const double>> layers);
  RowRange rows() const { return rows_; }

  // The file is whole only after this.
  void close(std::string_view format, const Provenance& provenance, std::uint64_t unreachable_count);

 private:
  const MatrixLayout& layout_;
  RowRange rows_;
  h5::Object file_;
  std::vector<h5::Object> layers_;
  MatrixChecksum checksum_;
  std::vector<double> transposed_;
};

}  // namespace pathmill
