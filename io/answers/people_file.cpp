#include "io/answers/people_file.hpp"

#include "io/answers/table_answer_writer.hpp"

namespace pathmill {

PeopleFile::PeopleFile(const std::filesystem::path& path) : file_(path, {"query", "id", "probability"}) {}

void PeopleFile::append(const AnswerRows& rows) {
  const std::optional<ListView> people = rows.find_list(List::people);
  if (!people) return;
  const AnswerCells ids = people->cells("id");
  const AnswerCells probabilities = people->cells("probability");
  for (std::size_t row = 0; row < rows.size(); ++row) {
    for (std::size_t entry = people->first(row); entry < people->first(row + 1); ++entry) {
      write_cell(file_.count(rows.query(row)), ids, entry).number(probabilities.number(entry)).end_row();
    }
  }
}

void PeopleFile::publish() { file_.publish(); }

}  // namespace pathmill
