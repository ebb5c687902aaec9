#include "io/answers/answer_format.hpp"
#include "io/answers/answer_lists.hpp"
#include "io/answers/answer_writer.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "io/files/hdf5/column_writer.hpp"
#include "kernels/model/vocabulary.hpp"

namespace pathmill {
namespace {

class Hdf5AnswerWriter final : public AnswerWriter {
 public:
  Hdf5AnswerWriter(const std::filesystem::path& path, const std::filesystem::path& shown_as,
                   const AnswerLayout& layout)
      : layout_(layout), file_(h5::Object::create_file(path, shown_as)) {
    for (const AnswerColumn& column : layout.columns) {
      writers_.emplace_back(file_, "answers/" + column.name, type_of_column(column));
    }
    for (const AnswerColumn& column : layout.step_columns) {
      writers_.emplace_back(file_, "paths/" + column.name, type_of_column(column));
    }
    for (const ListLayout& list : layout.lists) lists_.emplace_back(file_, list);
    if (!layout.has_paths()) return;
    writers_.emplace_back(file_, "paths/offset", h5::type_of<std::int64_t>());
    writers_.back().append_one(steps_written_);
  }

  void append(const AnswerRows& rows) override {
    checksum_.add(rows);
    const AnswerCells reasons = rows.cells("reason");
    for (std::size_t row = 0; row < rows.size() && !lacks_memory_; ++row)
      lacks_memory_ = reasons.integer(row) == static_cast<std::int64_t>(Reason::out_of_memory);
    auto writer = writers_.begin();
    for (std::size_t place = 0; place < rows.columns.size(); ++place, ++writer) {
      if (layout_.columns[place].type != AnswerType::long_text) writer->append_bytes(rows.columns[place]);
      for (std::size_t row = 0; row < rows.long_texts[place].size(); ++row)
        writer->append_text(rows.long_texts[place][row]);
    }
    for (const CellBytes& bytes : rows.step_columns) (writer++)->append_bytes(bytes);
    for (std::size_t i = 0; i < lists_.size(); ++i) lists_[i].append(rows.lists[i]);
    if (!layout_.has_paths()) return;
    for (std::size_t row = 1; row <= rows.size(); ++row)
      writer->append_one(steps_written_ + rows.offsets[row]);
    steps_written_ += rows.step_count();
  }

  void close(std::string_view format, const Provenance& provenance) override {
    for (h5::ColumnWriter& writer : writers_) writer.finish();
    for (AnswerListWriter& list : lists_) list.finish();
    write_layout(file_, layout_);
    Provenance own = provenance;
    if (!lacks_memory_) own.scarce_memory = 0;
    write_provenance(file_, own);
    h5::set_text(file_, "rows_checksum", checksum_.text_of_rows(layout_));
    h5::set_text(file_, "checksum", checksum_.text());
    h5::stamp_format(file_, std::string(format));
    file_.close();
  }

 private:
  const AnswerLayout& layout_;
  h5::Object file_;
  std::vector<h5::ColumnWriter> writers_;  // the columns, the step columns, the offsets
  std::vector<AnswerListWriter> lists_;
  std::uint64_t steps_written_ = 0;
  bool lacks_memory_ = false;
  AnswerChecksum checksum_;
};

}  // namespace

std::unique_ptr<AnswerWriter> make_hdf5_answer_writer(const std::filesystem::path& path,
                                                      const std::filesystem::path& shown_as,
                                                      const AnswerLayout& layout) {
  return std::make_unique<Hdf5AnswerWriter>(path, shown_as, layout);
}

}  // namespace pathmill
