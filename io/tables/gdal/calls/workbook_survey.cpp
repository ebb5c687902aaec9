#include "io/tables/gdal/calls/workbook_survey.hpp"

#include <absl/strings/str_replace.h>
#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <memory>
#include <new>
#include <string_view>

#include "io/files/errors.hpp"
#include "io/tables/formats/text/unpacker.hpp"
#include "io/tables/limits.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

std::size_t leading_count(std::string_view digits) {
  std::uint32_t count = 0;
  const auto failure = std::from_chars(digits.data(), digits.data() + digits.size(), count).ec;
  return failure == std::errc::result_out_of_range ? UINT32_MAX : count;
}

// From one '<' of an XML file up to the next. Names are without their namespaces.
struct XmlTag {
  explicit XmlTag(std::string_view given) : whole(given) {
    is_end = whole.starts_with("</");
    name = whole.substr(0, whole.find_first_of(" \t\r\n/>", 2))
               .substr(std::min<std::size_t>(is_end ? 2 : 1, whole.size()));
    name.remove_prefix(name.find(':') + 1);
  }

  bool opens(std::string_view wanted) const { return !is_end && name == wanted; }
  bool closes(std::string_view wanted) const { return is_end && name == wanted; }
  std::string_view text() const { return whole.substr(whole.find('>') + 1); }
  std::string_view operator[](std::string_view attribute) const {
    for (std::size_t at = 0; (at = whole.find(attribute, at + 1)) != std::string_view::npos;) {
      const std::string_view rest = whole.substr(at + attribute.size());
      if ((whole[at - 1] > ' ' && whole[at - 1] != ':') || rest.size() < 2 || rest[0] != '=') continue;
      return rest.substr(2, rest.find(rest[1], 2) - 2);
    }
    return {};
  }
  std::size_t times(std::string_view attribute) const {
    return std::max<std::size_t>(1, leading_count((*this)[attribute]));
  }

  std::string_view whole;
  std::string_view name;
  bool is_end;
};

std::string unescaped(std::string_view text) {
  return absl::StrReplaceAll(
      std::string(text), {{"&amp;", "&"}, {"&lt;", "<"}, {"&gt;", ">"}, {"&quot;", "\""}, {"&apos;", "'"}});
}

// Of a reference such as "B7".
std::size_t column_of_reference(std::string_view cell) {
  std::size_t column = 0;
  for (std::size_t at = 0; at < std::min<std::size_t>(cell.size(), 6) && is_letter(cell[at]); ++at)
    column = column * 26 + static_cast<std::size_t>(lower_case(cell[at]) - 'a' + 1);
  return std::max<std::size_t>(column, 1) - 1;
}
std::size_t row_of_reference(std::string_view cell) {
  return leading_count(cell.substr(std::min(cell.size(), cell.find_first_of("0123456789"))));
}

class WorkbookSurvey {
 public:
  explicit WorkbookSurvey(std::string file) : file_(std::move(file)) {}

  WorkbookFacts run() {
    Unpacker unpacker{RawInput(file_)};
    while (const std::optional<std::string> name = unpacker.next_file()) {
      if (name->empty())
        refuse("it is no workbook, or it has a password; save it as .xlsx or .ods without one");
      if (name->starts_with("/xl/externalLinks/")) refuse_links();
      part_ = *name;
      start_sheet(part_.substr(part_.rfind('/') + 1));
      read_part(unpacker);
    }
    for (const auto& [index, uses] : uses_of_texts_)
      add_bytes(index < text_sizes_.size()
                    ? static_cast<double>(uses) * static_cast<double>(text_sizes_[index])
                    : 0);
    // XlsxWriter stores 0 for every formula, and asks for all to be worked out on opening.
    if (asks_for_calculation_ && has_formula_of_zero_) refuse_formulas();
    std::map<std::string, std::vector<MergedCells>> by_name;
    for (const auto& [name, relation] : relations_of_sheets_) by_name[name] = merged_[targets_[relation]];
    facts_.merged = relations_of_sheets_.empty() ? merged_ : by_name;
    return std::move(facts_);
  }

 private:
  [[noreturn]] void refuse(std::string_view problem) const {
    throw InputError(fmt::format("{}: {}", file_, problem));
  }
  [[noreturn]] void refuse_formulas() const {
    refuse("it has formulas that were never worked out; open and save it in a spreadsheet");
  }
  [[noreturn]] void refuse_links() const {
    refuse(
        "it refers to another file, and only the file itself is read; break its links, or paste the values "
        "into a new workbook");
  }

  void add_bytes(double bytes) {
    bytes_ += bytes;
    if (bytes_ > static_cast<double>(max_workbook_bytes))
      refuse(
          fmt::format("the workbook unpacks to over {} MB; save the sheet as CSV", max_workbook_bytes >> 20));
  }

  void read_part(Unpacker& unpacker) {
    const bool is_xml = part_.ends_with(".xml") || part_.ends_with(".rels");
    std::string xml;
    for (std::string_view piece = unpacker.read(); !piece.empty(); piece = unpacker.read()) {
      add_bytes(static_cast<double>(piece.size()));
      if (!is_xml) continue;
      std::size_t start = 0;
      std::size_t end = std::max<std::size_t>(xml.size(), 1);
      for (xml += piece; (end = xml.find('<', end)) != std::string::npos; start = end++) {
        const XmlTag tag(std::string_view(xml).substr(start, end - start));
        part_ == "/content.xml" ? read_open_document_tag(tag) : read_excel_tag(tag);
      }
      xml.erase(0, start);
    }
  }

  void start_sheet(std::string name) {
    sheet_ = std::move(name);
    earlier_cells_ +=
        static_cast<double>(std::exchange(height_, 0)) * static_cast<double>(std::exchange(width_, 0));
    row_ = column_ = 0;
    repeats_ = 1;
  }

  // GDAL sets memory aside for the whole rectangle up to a sheet's last cell.
  void reach(std::size_t row_count, std::size_t column_count) {
    height_ = std::max(height_, row_count);
    width_ = std::max(width_, column_count);
    if (earlier_cells_ + static_cast<double>(height_) * static_cast<double>(width_) <= max_workbook_cells)
      return;
    refuse(fmt::format(
        "its sheets span over {} million cells; delete their unused rows and columns, or save the "
        "sheet as CSV",
        max_workbook_cells / 1'000'000));
  }

  void note_text(std::string_view text) {
    text = trimmed(text);
    if (text.size() < 5 || text.size() > 23 ||
        text.find_first_not_of("0123456789+-./: ") != std::string_view::npos)
      return;
    if (text[text.size() - 4] == '.' || text[4] == '/') facts_.lookalike_texts.emplace(text);
  }

  void read_excel_tag(const XmlTag& tag) {
    if (tag.opens("t") || (tag.opens("v") && cell_type_ == "str")) note_text(tag.text());
    if (tag.opens("c")) {
      const std::string_view place = tag["r"];
      column_ = (place.empty() ? column_ : column_of_reference(place)) + 1;
      reach(row_, column_);
      cell_type_ = tag["t"];
      awaits_value_ = false;
    } else if (tag.opens("v")) {
      if (cell_type_ == "s") ++uses_of_texts_[leading_count(tag.text())];
      has_formula_of_zero_ |= awaits_value_ && tag.text() == "0";
      awaits_value_ &= tag.text().empty();
    } else if (tag.opens("f")) {
      awaits_value_ = cell_type_ != "str";
    } else if (tag.closes("c")) {
      if (awaits_value_) refuse_formulas();
    } else if (tag.opens("row")) {
      row_ = std::max(row_ + 1, leading_count(tag["r"]));
      column_ = 0;
    } else if (part_.ends_with("/sharedStrings.xml")) {
      if (tag.opens("si")) text_sizes_.push_back(0);
      if (tag.opens("t") && !text_sizes_.empty()) text_sizes_.back() += tag.text().size();
    } else if (tag.opens("mergeCell")) {
      const std::string_view cells = tag["ref"];
      merged_[sheet_].push_back({column_of_reference(cells), row_of_reference(cells),
                                 row_of_reference(cells.substr(cells.find(':') + 1))});
    } else if (part_ == "/xl/_rels/workbook.xml.rels" && tag.opens("Relationship")) {
      targets_[std::string(tag["Id"])] = tag["Target"].substr(tag["Target"].rfind('/') + 1);
    } else if (part_ == "/xl/workbook.xml") {
      if (tag.opens("sheet")) relations_of_sheets_[unescaped(tag["name"])] = tag["id"];
      asks_for_calculation_ |= is_one_of(tag["fullCalcOnLoad"], "1 true");
      facts_.counts_from_1904 |= is_one_of(tag["date1904"], "1 true");
    }
  }

  void read_open_document_tag(const XmlTag& tag) {
    if (tag.opens("table")) start_sheet(unescaped(tag["name"]));
    if (tag.opens("table-source") || tag.opens("cell-range-source")) refuse_links();
    if (tag.opens("table-row")) {
      row_ += repeats_;
      repeats_ = tag.times("number-rows-repeated");
      column_ = 0;
    } else if (tag.opens("table-cell") || tag.opens("covered-table-cell")) {
      if (const std::size_t rows = tag.times("number-rows-spanned"); rows > 1)
        merged_[sheet_].push_back({column_, row_, row_ + rows - 1});
      const std::size_t columns = tag.times("number-columns-repeated");
      column_ += columns;
      cell_type_ = tag["value-type"];
      const bool is_filled = !tag["value-type"].empty() || !tag["formula"].empty();
      copies_ = is_filled ? static_cast<double>(columns) * static_cast<double>(repeats_) - 1 : 0;
      if (is_filled) reach(row_ + repeats_, column_);
      add_bytes(copies_ * static_cast<double>(tag["string-value"].size()));
    } else if (tag.name == "p" || tag.name == "span") {
      if (cell_type_ == "string") note_text(tag.text());
      add_bytes(copies_ * static_cast<double>(tag.text().size()));
    }
  }

  WorkbookFacts facts_;
  std::string file_, part_, sheet_, cell_type_;
  std::size_t row_ = 0, column_ = 0, height_ = 0, width_ = 0;
  std::size_t repeats_ = 1;  // of the row
  double copies_ = 0;        // of the cell
  double bytes_ = 0;
  double earlier_cells_ = 0;
  bool awaits_value_ = false;
  bool has_formula_of_zero_ = false;
  bool asks_for_calculation_ = false;
  std::vector<std::size_t> text_sizes_;
  std::map<std::size_t, std::size_t> uses_of_texts_;
  std::map<std::string, std::string> relations_of_sheets_, targets_;
  std::map<std::string, std::vector<MergedCells>> merged_;
};

// Two of the formats that ECMA-376 numbers, in section 18.8.30 of part 1.
constexpr std::size_t excel_day_format = 14;
constexpr std::size_t excel_moment_format = 22;

// One of those two, or 0 for a format that shows no time.
std::size_t plain_format_of(std::string_view code) {
  std::string letters;
  for (std::size_t at = 0; at < code.size(); ++at) {
    const bool is_elapsed = is_one_of(lower_case(code.substr(at, 3)), "[h] [hh [m] [mm [s] [ss");
    if (is_elapsed) return excel_moment_format;
    if (code[at] == '"' || code[at] == '[') {
      at = std::min(code.size(), code.find(code[at] == '"' ? '"' : ']', at + 1));
    } else if (code[at] == '\\' || code[at] == '_' || code[at] == '*') {
      ++at;
    } else {
      letters += lower_case(code[at]);
    }
  }
  if (letters.find("general") != std::string::npos || letters.find_first_of("#?") != std::string::npos)
    return 0;
  if (letters.find_first_of("hs") != std::string::npos) return excel_moment_format;
  return letters.find_first_of("ymd") != std::string::npos ? excel_day_format : 0;
}

std::string with_plain_formats(std::string_view styles, bool keeps_days) {
  std::map<std::size_t, std::size_t> plain;
  for (std::size_t id = 14; id <= 58; ++id) {
    const bool has_clock = (id >= 18 && id <= 22) || (id >= 32 && id <= 35) || (id >= 45 && id <= 47);
    if (has_clock || id <= 17 || (id >= 27 && id <= 36) || id >= 50)
      plain[id] = has_clock ? excel_moment_format : excel_day_format;
  }
  std::string changed;
  for (std::size_t start = 0, end = 0; start < styles.size(); start = end) {
    end = std::min(styles.size(), styles.find('<', start + 1));
    const XmlTag tag(styles.substr(start, end - start));
    const std::string_view id = tag["numFmtId"];
    if (tag.opens("numFmt")) plain[leading_count(id)] = plain_format_of(unescaped(tag["formatCode"]));
    changed += tag.whole;
    if (!tag.opens("xf") || id.empty()) continue;
    const std::size_t format = plain[leading_count(id)];
    changed.replace(changed.size() - static_cast<std::size_t>(styles.data() + end - id.data()), id.size(),
                    std::to_string(format == 0 || keeps_days ? format : excel_moment_format));
  }
  return changed;
}

}  // namespace

WorkbookFacts survey_workbook(const std::string& file) { return WorkbookSurvey(file).run(); }

std::string with_plain_dates(const std::string& file, bool keeps_days) {
  std::string copy;
  const auto append = [](archive* /*zip*/, void* to, const void* bytes, std::size_t size) -> la_ssize_t {
    try {
      static_cast<std::string*>(to)->append(static_cast<const char*>(bytes), size);
      return static_cast<la_ssize_t>(size);
    } catch (const std::bad_alloc&) {
      return ARCHIVE_FATAL;
    }
  };
  const auto check = [](la_ssize_t status) {
    if (status < ARCHIVE_WARN) throw std::bad_alloc();
  };
  const std::unique_ptr<archive, int (*)(archive*)> zip(archive_write_new(), archive_write_free);
  archive_write_set_format_zip(zip.get());
  archive_write_zip_set_compression_store(zip.get());
  archive_write_set_bytes_per_block(zip.get(), 0);
  check(archive_write_open(zip.get(), &copy, nullptr, append, nullptr));
  Unpacker unpacker{RawInput(file)};
  while (const std::optional<std::string> name = unpacker.next_file()) {
    if (!name->ends_with(".xml") && !name->ends_with(".rels")) continue;
    std::string xml;
    for (std::string_view piece = unpacker.read(); !piece.empty(); piece = unpacker.read()) xml += piece;
    if (*name == "/xl/workbook.xml") absl::StrReplaceAll({{" date1904=", " unused="}}, &xml);
    if (*name == "/xl/styles.xml") xml = with_plain_formats(xml, keeps_days);
    const std::unique_ptr<archive_entry, void (*)(archive_entry*)> entry(archive_entry_new(),
                                                                         archive_entry_free);
    archive_entry_set_pathname(entry.get(), name->c_str() + 1);
    archive_entry_set_filetype(entry.get(), AE_IFREG);
    archive_entry_set_size(entry.get(), std::ssize(xml));
    check(archive_write_header(zip.get(), entry.get()));
    check(archive_write_data(zip.get(), xml.data(), xml.size()));
  }
  check(archive_write_close(zip.get()));
  return copy;
}

}  // namespace pathmill
