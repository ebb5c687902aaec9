// Writes answers files, in the format that their name asks for.
#pragma once

#include <filesystem>
#include <memory>
#include <string_view>

#include "io/answers/answer_rows.hpp"
#include "io/files/hdf5/provenance.hpp"

namespace pathmill {

// Streams rows into a file. Failures throw IoError.
class AnswerWriter {
 public:
  virtual ~AnswerWriter() = default;
  virtual void append(const AnswerRows& rows) = 0;
  // The file is whole only after this. `format` is one of those in answer_format.hpp.
  virtual void close(std::string_view format, const Provenance& provenance) = 0;
};

// The layout must outlive the writer. Messages call the file `shown_as`.
std::unique_ptr<AnswerWriter> make_hdf5_answer_writer(const std::filesystem::path& path,
                                                      const std::filesystem::path& shown_as,
                                                      const AnswerLayout& layout);
// Holds /answers alone: neither the paths nor the provenance.
std::unique_ptr<AnswerWriter> make_table_answer_writer(const std::filesystem::path& path,
                                                       const std::filesystem::path& shown_as,
                                                       const AnswerLayout& layout);

// Whether answers under this name are a table, such as CSV, and not HDF5. Throws InputError if the name
// promises a format that cannot be written.
bool names_table_of_answers(const std::filesystem::path& path);
// Shards are merged without the network, and so cannot be drawn.
void refuse_map_of_shards(const std::filesystem::path& path);

}  // namespace pathmill
