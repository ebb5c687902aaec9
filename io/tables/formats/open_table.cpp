#include "io/tables/formats/open_table.hpp"

#include <fmt/format.h>

#include <filesystem>

#include "io/files/errors.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/tables/column_names.hpp"
#include "io/tables/formats/hdf5/hdf5_table.hpp"
#include "io/tables/formats/joined_columns.hpp"
#include "io/tables/formats/text/text_table.hpp"
#include "io/tables/formats/text/unpacker.hpp"
#include "io/tables/gdal/gdal_formats.hpp"
#include "io/tables/map_places.hpp"
#include "io/tables/memory_table.hpp"
#include "io/tables/table_path.hpp"
#include "io/tables/unread_columns.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

std::unique_ptr<Table> with_hints(std::unique_ptr<MemoryTable> table, const TableHints& hints) {
  if (!hints.columns.empty()) rename_columns(*table, hints.columns);
  leave_out_columns(*table, hints.ignored);
  if (ignores_places(hints.ignored)) table->lines.reset();
  add_columns_of_places(*table);
  return with_joined_columns(std::move(table), hints.roles);
}

std::unique_ptr<Table> open_with_gdal(const TablePath& where, const GdalFormat& format,
                                      const TableHints& hints) {
  auto table = std::make_unique<MemoryTable>();
  table->label = where.file + (where.inner.empty() ? "" : ":" + where.inner);
  table->is_text = true;
  read_with_gdal(where, format, hints, *table);
  return with_hints(std::move(table), hints);
}

// `name` is that of a file that would be read as text, perhaps from an archive.
void refuse_other_format(const std::filesystem::path& name) {
  if (is_one_of(lower_case_ending(name), ".xls .xlsb"))
    throw InputError(name.string() + ": this format of Excel's is not read; save the workbook as .xlsx");
  const GdalFormat* const format = gdal_format_of(lower_case_ending(name) == ".gz" ? name.stem() : name);
  if (format == nullptr) return;
  throw InputError(
      fmt::format("{}: {} is read only from a plain file; unpack it first", name.string(), format->name));
}

std::unique_ptr<Table> open_text(const RawInput& input, const std::string& member, const TableHints& hints) {
  refuse_other_format(input.label() + (member.empty() ? "" : ":" + member));
  std::unique_ptr<Table> table = open_text_table(input, member, hints);
  const bool claims_hdf5 = table->label.ends_with(".h5") || table->label.ends_with(".hdf5");
  if (claims_hdf5 && std::none_of(table->names.begin(), table->names.end(), is_usual_name)) {
    table->refuse(
        "this is not an HDF5 file, nor a text table with known columns; check that it is the right file");
  }
  return with_joined_columns(std::move(table), hints.roles);
}

bool is_prose(const std::filesystem::path& file) {
  const std::string stem = name_key(file.stem().string());
  return stem.starts_with("readme") || is_one_of(stem, "license licence copying citation") ||
         is_one_of(lower_case(file.extension().string()), ".md .pdf .html .docx");
}

}  // namespace

std::unique_ptr<Table> open_table(const std::string& path, std::string_view usual_paths,
                                  const TableHints& hints) {
  if (const auto given = hints.in_memory.find(path); given != hints.in_memory.end())
    return with_hints(std::make_unique<MemoryTable>(*given->second), hints);
  const TablePath where = split_table_path(path);
  if (const GdalFormat* const format = gdal_format_of(where.file))
    return open_with_gdal(where, *format, hints);
  if (!h5::is_hdf5(where.file)) return open_text(RawInput(where.file), where.inner, hints);
  const h5::Object file = h5::Object::open_file(where.file);
  std::string inner = where.inner.empty() ? find_hdf5_table(file, usual_paths).value_or("") : where.inner;
  if (inner.empty())
    inner = only_hdf5_table(file, fmt::format("/{}", usual_paths.substr(0, usual_paths.find(' '))));
  return with_joined_columns(open_hdf5_table(file, inner, hints), hints.roles);
}

std::vector<std::unique_ptr<Table>> open_text_tables(const std::string& path, const TableHints& hints,
                                                     std::vector<std::string>& skipped) {
  const TablePath where = split_table_path(path);
  std::vector<std::unique_ptr<Table>> tables;
  if (const GdalFormat* const format = gdal_format_of(where.file)) {
    tables.push_back(open_with_gdal(where, *format, hints));
    return tables;
  }
  const RawInput input(where.file);
  if (!where.inner.empty() || files_in(input).size() <= 1) {
    tables.push_back(open_text(input, where.inner, hints));
    return tables;
  }
  // In memory, since a compressed tar would have to be unpacked from its start for each of its files.
  const std::vector<RawInput> files = unpack_files(input);
  for (const RawInput& file : files) refuse_other_format(file.label());
  for (const RawInput& file : files) {
    if (is_prose(file.label()) || file.known_size() == 0) {
      skipped.push_back(file.label());
    } else {
      tables.push_back(open_text(file, "", hints));
    }
  }
  return tables;
}

std::vector<std::string> archive_members(const std::string& file) {
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(file, ignored) || h5::is_hdf5(file) ||
      gdal_format_of(file) != nullptr)
    return {};
  std::vector<std::string> members = files_in(RawInput(file));
  std::erase(members, "");
  for (std::string& member : members) member.insert(0, file + ":");
  return members;
}

void require_names(const Table& table, std::string_view option, std::string_view example) {
  if (table.has_names) return;
  const std::string remedy = option.empty() ? "add a header that names them"
                                            : fmt::format("give them in order, as in {} {}", option, example);
  table.refuse(fmt::format("its {} columns have no names; {}", table.names.size(), remedy));
}

}  // namespace pathmill
