#include "io/answers/answer_format.hpp"

#include <fmt/format.h>
#include <hdf5.h>

#include <algorithm>
#include <utility>

#include "io/files/errors.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "kernels/model/vocabulary.hpp"

namespace pathmill {
namespace {

std::vector<std::string> enum_names(const h5::Handle& type) {
  std::vector<std::string> names;
  for (unsigned member = 0; std::cmp_less(member, H5Tget_nmembers(type.id())); ++member) {
    std::uint8_t code = 0;
    H5Tget_member_value(type.id(), member, &code);
    char* name = H5Tget_member_name(type.id(), member);
    names.resize(std::max<std::size_t>(names.size(), code + 1U));
    names[code] = name;
    H5free_memory(name);
  }
  return names;
}

// HDF5 lists a group by name, so each dataset carries its position. One without is none of pathmill's.
std::vector<AnswerColumn> read_answer_columns(const h5::Object& group) {
  std::map<double, AnswerColumn> by_position;
  for (const std::string& name : group.children()) {
    const h5::Object dataset = group.open(name);
    if (const std::optional<double> position = h5::number_attribute(dataset, "position")) {
      by_position[*position] = describe_answer_column(dataset, name);
      by_position[*position].is_kept = h5::has_attribute(dataset, "kept");
    }
  }
  std::vector<AnswerColumn> columns;
  columns.reserve(by_position.size());
  for (auto& [position, column] : by_position) columns.push_back(std::move(column));
  return columns;
}

void label_answer_columns(const h5::Object& group, const std::vector<AnswerColumn>& columns) {
  std::int64_t position = 0;
  for (const AnswerColumn& column : columns) {
    const h5::Object dataset = group.open(column.name);
    h5::set_integer(dataset, "position", position++);
    if (column.minus_one_is_blank) h5::set_integer(dataset, "blank", -1);
    if (column.is_kept) h5::set_integer(dataset, "kept", 1);
  }
}

}  // namespace

AnswerColumn describe_answer_column(const h5::Object& dataset, const std::string& name) {
  const h5::Lock lock;
  const h5::Handle type = dataset.type();
  const H5T_class_t sort = H5Tget_class(type.id());
  const std::size_t width = h5::size_of(type);
  if (sort == H5T_FLOAT) return {name, AnswerType::real};
  if (sort == H5T_ENUM && width == 1) return {name, AnswerType::name, 1, enum_names(type)};
  if (sort == H5T_STRING && H5Tis_variable_str(type.id()) == 0) return {name, AnswerType::text, width};
  if (sort == H5T_STRING && dataset.path().starts_with("/answers/")) return {name, AnswerType::long_text};
  if (sort != H5T_INTEGER) {
    throw InputError(fmt::format("{}: {} has a type that pathmill does not write. Name an unchanged file.",
                                 dataset.file_name(), dataset.path()));
  }
  const bool is_signed = H5Tget_sign(type.id()) == H5T_SGN_2;
  return {name,
          is_signed ? AnswerType::integer : AnswerType::unsigned_integer,
          is_signed && width <= 4 && name != "query" ? 4U : 8U,
          {},
          h5::has_attribute(dataset, "blank")};
}

h5::Handle type_of_column(const AnswerColumn& column) {
  if (column.type == AnswerType::real) return h5::float_type(column.width);
  if (column.type == AnswerType::text) return h5::fixed_text_type(column.width);
  if (column.type == AnswerType::long_text) return h5::variable_text_type();
  if (column.type != AnswerType::name)
    return h5::integer_type(column.width, column.type == AnswerType::integer);
  return h5::enum_type(std::vector<std::string_view>(column.names.begin(), column.names.end()));
}

void write_layout(const h5::Object& file, const AnswerLayout& layout) {
  label_answer_columns(file.open("answers"), layout.columns);
  if (layout.has_paths()) label_answer_columns(file.open("paths"), layout.step_columns);
  for (const ListLayout& list : layout.lists) label_answer_columns(file.open(list.name), list.columns);
  if (layout.has_all_people) h5::set_integer(file, "all_people", 1);
  h5::set_integer(file, "query_count", static_cast<std::int64_t>(layout.query_count));
  h5::set_text(file, "time_form", std::string(name_of(layout.time_form)));
  if (!layout.cost_unit.empty()) h5::set_text(file, "cost_unit", layout.cost_unit);
  if (!layout.time_frame.unit.empty()) h5::set_text(file, "time_unit", layout.time_frame.unit);
  if (!layout.time_frame.zone.empty()) h5::set_text(file, "time_zone", layout.time_frame.zone);
  const h5::Object defaults = file.create_group("defaults");
  for (const auto& [name, value] : layout.defaults) h5::set_text(defaults, name, value);
}

AnswerLayout read_layout(const h5::Object& file) {
  const auto text = [&](const char* name) { return h5::text_attribute(file, name).value_or(""); };
  AnswerLayout layout;
  layout.columns = read_answer_columns(file.open("answers"));
  if (file.has("paths")) layout.step_columns = read_answer_columns(file.open("paths"));
  for (const ListSpec& list : list_schema) {
    if (const std::string name(list.name); file.has(name))
      layout.lists.push_back({name, read_answer_columns(file.open(name))});
  }
  layout.has_all_people = h5::has_attribute(file, "all_people");
  const double query_count = h5::number_attribute(file, "query_count").value_or(-1);
  if (layout.columns.empty() || layout.columns.front() != AnswerColumn{"query", AnswerType::integer} ||
      !(query_count >= 0 && query_count < 0x1p53)) {
    throw InputError(file.file_name() +
                     ": /answers/query is not as pathmill wrote it. Name an unchanged file.");
  }
  layout.query_count = static_cast<std::uint64_t>(query_count);
  layout.cost_unit = text("cost_unit");
  layout.time_frame = {text("time_unit"), text("time_zone")};
  layout.time_form = from_name<TimeForm>(text("time_form")).value_or(TimeForm::number);
  const h5::Object defaults = file.open("defaults");
  for (const std::string& name : h5::attribute_names(defaults)) {
    layout.defaults[name] = h5::text_attribute(defaults, name).value_or("");
  }
  return layout;
}

void AnswerChecksum::add(const AnswerRows& rows) {
  if (rows.size() == 0) return;
  std::size_t next = 0;
  const auto add_bytes = [&](std::span<const std::byte> bytes) {
    if (next == columns_.size()) columns_.emplace_back();
    columns_[next++].add(bytes);
  };
  const auto add_entries = [&](const std::vector<CellBytes>& columns,
                               const std::vector<std::uint64_t>& offsets) {
    for (const CellBytes& bytes : columns) add_bytes(bytes);
    std::vector<std::uint64_t> lengths(rows.size());
    for (std::size_t row = 0; row < rows.size(); ++row) lengths[row] = offsets[row + 1] - offsets[row];
    add_bytes(std::as_bytes(std::span(lengths)));
  };
  for (const CellBytes& bytes : rows.columns) add_bytes(bytes);
  add_entries(rows.step_columns, rows.offsets);
  for (const ListCells& list : rows.lists) add_entries(list.columns, list.offsets);
}

std::string AnswerChecksum::text_of_rows(const AnswerLayout& layout) const {
  Checksum all;
  for (const Checksum& column : std::span(columns_).first(std::min(columns_.size(), layout.columns.size())))
    all.add(hash_text(column.value()));
  return hash_text(all.value());
}

std::string AnswerChecksum::text() const {
  Checksum all;
  for (const Checksum& column : columns_) all.add(hash_text(column.value()));
  return hash_text(all.value());
}

}  // namespace pathmill
