// pandas keeps names in pickles of protocol 0, which are lines of text. They are searched, never run.
#include <absl/strings/escaping.h>
#include <fmt/format.h>

#include "io/files/encoding.hpp"
#include "io/files/errors.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "io/tables/cells/time_zone.hpp"
#include "io/tables/formats/hdf5/hdf5_forms.hpp"
#include "io/tables/limits.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

std::string attribute_or_empty(const h5::Object& object, const std::string& name) {
  return h5::text_attribute(object, name).value_or("");
}

// A pickle's text is Latin-1, with \uXXXX for other letters.
std::string unpickled_text(std::string_view line) {
  std::string text = decode(line, "LATIN1").value_or("");
  absl::CUnescape(std::string(text), &text);
  return text;
}

// The strings and numbers that a pickle spells out, in order.
std::vector<std::string> pickled_names(std::string_view pickle) {
  std::vector<std::string> names;
  for (const std::string& line : split_list(pickle, '\n')) {
    const std::size_t opcode = line.find_first_not_of("(ast");
    if (opcode == std::string::npos) continue;
    const std::string_view rest = std::string_view(line).substr(opcode + 1);
    if (line[opcode] == 'V' || line[opcode] == 'I' || line[opcode] == 'F')
      names.push_back(unpickled_text(rest));
    if (line[opcode] == 'S' && rest.size() >= 2) names.emplace_back(rest.substr(1, rest.size() - 2));
  }
  return names;
}

void mark_ticks(Hdf5Column& column, const std::string& type) {
  if (type.starts_with("datetime64") || type.starts_with("timedelta64")) column.tick_type = type;
}

// `description` is a zone's name, or a pickle that may hold one.
void mark_zone(Hdf5Column& column, const std::string& description, std::string& zone) {
  if (description.empty() || description == "N." || !column.tick_type.starts_with("datetime64")) return;
  column.is_utc = true;
  std::vector<std::string> names = pickled_names(description);
  names.push_back(description);
  for (const std::string& name : names) {
    if (zone.empty() && !name.empty() && TimeZone::find(name)) zone = name;
  }
}

Hdf5Column fixed_array(const h5::Object& group, const std::string& key, std::size_t rank, std::string& zone) {
  Hdf5Column column;
  column.dataset = open_shared(group, key);
  const h5::Object& dataset = *column.dataset;
  mark_ticks(column, attribute_or_empty(dataset, rank == 2 ? "value_type" : "kind"));
  mark_zone(column, attribute_or_empty(dataset, "tz"), zone);
  if (h5::has_attribute(dataset, "PSEUDOATOM") || !dataset.is_dataset() || dataset.shape().size() != rank) {
    column.refusal =
        "pandas has stored it as pickled objects; write it with "
        "to_hdf(..., format=\"table\", data_columns=True)";
  }
  column.name = attribute_or_empty(dataset, "name");
  if (column.name.empty() || column.name == "N.") column.name = "index";
  return column;
}

std::size_t count_attribute(const h5::Object& group, const std::string& name) {
  const double count = h5::number_attribute(group, name).value_or(0);
  return count > 0 && count <= max_table_columns ? static_cast<std::size_t>(count) : 0;
}

// The dictionary that the `info` pickle holds for one field, if it says anything.
std::string field_info(const std::string& info, const std::string& field) {
  const std::size_t name = info.find("V" + field + "\np");
  const std::size_t open = name == std::string::npos ? name : info.find("(dp", name);
  const std::size_t first = open == std::string::npos ? open : info.find('\n', open);
  if (first == std::string::npos || info[first + 1] == 's') return {};
  const std::string entries = info.substr(first + 1, info.find("\nss", first) - first);
  const bool has_only_none = entries.find("\nNs") != std::string::npos || field == "index";
  return has_only_none && entries.find('/') == std::string::npos && entries.find("UTC") == std::string::npos
             ? ""
             : entries;
}

}  // namespace

std::string pandas_encoding(const h5::Object& group) {
  const std::string encoding = attribute_or_empty(group, "encoding");
  if (lower_case(encoding).starts_with("utf") && encoding.find('8') == std::string::npos) {
    throw InputError(fmt::format("{}:{}: its strings are in {}; write it again without encoding=",
                                 group.file_name(), group.path(), in_quotes(encoding)));
  }
  return encoding == "N." ? "" : encoding;  // a pickled None
}

std::vector<Hdf5Column> pandas_fixed_columns(const h5::Object& group, std::string& zone) {
  std::vector<Hdf5Column> columns;
  for (std::size_t level = 0; level < count_attribute(group, "axis1_nlevels"); ++level) {
    Hdf5Column codes = fixed_array(group, fmt::format("axis1_label{}", level), 1, zone);
    codes.categories =
        std::make_shared<Hdf5Column>(fixed_array(group, fmt::format("axis1_level{}", level), 1, zone));
    codes.name = codes.categories->name;
    columns.push_back(std::move(codes));
  }
  if (columns.empty()) columns.push_back(fixed_array(group, "axis1", 1, zone));
  for (std::size_t block = 0; block < count_attribute(group, "nblocks"); ++block) {
    Hdf5Column column = fixed_array(group, fmt::format("block{}_values", block), 2, zone);
    for (const std::string& name : read_names(open_shared(group, fmt::format("block{}_items", block)))) {
      column.name = name;
      columns.push_back(column);
      ++column.element;
    }
  }
  // An empty frame is stored as one dummy row, with its true shape in an attribute.
  for (Hdf5Column& column : columns) column.is_empty = h5::has_attribute(*columns[0].dataset, "shape");
  return columns;
}

std::vector<Hdf5Column> pandas_table_columns(const h5::Object& group, std::string& zone) {
  const SharedObject table = open_shared(group, "table");
  const std::string info = attribute_or_empty(group, "info");
  std::vector<Hdf5Column> columns = compound_columns(table);
  std::map<std::string, std::size_t> widths;
  for (const Hdf5Column& column : columns) ++widths[column.member];
  std::string kind;
  std::vector<std::string> names;
  for (Hdf5Column& column : columns) {
    const std::string& field = column.member;
    if (column.element == 0) names = pickled_names(kind = attribute_or_empty(*table, field + "_kind"));
    if (field.starts_with("values_block_")) {
      if (names.size() != widths[field]) {
        throw InputError(column.label() +
                         ": some column's name is neither a string nor a plain number; write it "
                         "again after frame.columns = frame.columns.map(str)");
      }
      column.name = names[column.element];
    }
    column.missing_text = attribute_or_empty(group, "nan_rep");
    mark_ticks(column, field == "index" ? kind : attribute_or_empty(*table, field + "_dtype"));
    const std::string entries = field_info(info, field);
    mark_zone(column, entries, zone);
    if (const std::size_t key = info.find("Vindex_name\n"); field == "index" && key != std::string::npos) {
      const std::vector<std::string> after = pickled_names(info.substr(key, info.find("\ns", key) - key));
      if (after.size() == 2) column.name = after[1];
    }
    if (attribute_or_empty(*table, field + "_meta") != "category") continue;
    const std::string path = "meta/" + field + "/meta/table";
    const auto levels =
        group.has(path) ? compound_columns(open_shared(group, path)) : std::vector<Hdf5Column>();
    if (levels.size() == 2) {
      column.categories = std::make_shared<Hdf5Column>(levels[1]);
    } else {
      column.refusal = "its categories are missing; store it as strings";
    }
  }
  return columns;
}

}  // namespace pathmill
