// Writes who was infected in simulated outbreaks.
#pragma once

#include <filesystem>

#include "io/answers/answer_rows.hpp"
#include "io/tables/writing/table_writer.hpp"

namespace pathmill {

// The table of --people: `query`, `id` and `probability` for everyone whom an outbreak ever infected.
class PeopleFile {
 public:
  explicit PeopleFile(const std::filesystem::path& path);

  void append(const AnswerRows& rows);
  void publish();

 private:
  TableFile file_;
};

}  // namespace pathmill
