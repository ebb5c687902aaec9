// The General Modeling Network Specification: a folder with link.csv, node.csv, config.csv and link_tod.csv.
#include <fmt/format.h>

#include <cmath>
#include <filesystem>

#include "io/networks/formats/road_formats.hpp"
#include "io/networks/import/speeds.hpp"
#include "io/tables/formats/open_table.hpp"
#include "io/tables/table_path.hpp"
#include "io/tables/words.hpp"

namespace pathmill {
namespace {

bool is_named_link(const std::string& path) {
  return lower_case(std::filesystem::path(path).filename().string()) == "link.csv";
}

std::string first_cell(const Table& table, std::string_view name) {
  std::string text;
  if (const auto column = ColumnFinder(table).lookup(name)) {
    table.scan({*column}, [&](const Block& block) {
      text = block.columns[*column].spelling(0);
      return false;
    });
  }
  return text;
}

double typical_length(Importer& importer, const Table& links, std::size_t column) {
  std::vector<double> lengths;
  links.scan({column}, [&](const Block& block) {
    NumberColumn reader = importer.numbers(links, column, Measure::plain);
    for (const double length : reader.read(block)) {
      if (length > 0) lengths.push_back(length);
    }
    return false;
  });
  std::sort(lengths.begin(), lengths.end());
  return lengths.empty() ? 0 : lengths[lengths.size() / 2];
}

void adopt_units(Importer& importer, const Table& config, Table& links) {
  const ColumnFinder finder(links);
  ImportOptions& options = importer.options;
  if (options.speed_unit.empty()) options.speed_unit = first_cell(config, "speed");
  importer.short_length_unit = first_cell(config, "short_length");
  const auto length = finder.lookup("length");
  if (!length || !options.length_unit.empty()) return;
  options.length_unit = first_cell(config, "long_length");
  // Published networks exist whose lengths are in the short unit, against the specification.
  constexpr double longest_typical_link = 100'000;
  const double typical = typical_length(importer, links, *length);
  const std::string& short_unit = importer.short_length_unit;
  if (typical * metres_in(options.length_unit) <= longest_typical_link || metres_in(short_unit) == 0) return;
  importer.note(
      fmt::format("{}: a typical link would be {} {} long, so lengths are read in {}, the short_length "
                  "of {}; --length-unit overrides this",
                  links.label, typical, options.length_unit, short_unit, config.label));
  options.length_unit = short_unit;
}

void read_use_groups(Importer& importer, const Table& table) {
  ColumnFinder finder(table);
  const std::size_t group = finder.require("use_group");
  const std::size_t uses = finder.require("uses");
  std::multimap<std::string, std::string> members;
  importer.scan(table, finder, "groups of uses", [&](const Block& block) {
    for (std::size_t row = 0; row < block.size; ++row)
      members.emplace(block.columns[group].spelling(row), block.columns[uses].spelling(row));
  });
  importer.uses.add_groups(members);
}

// Puts `path` first among `paths`, unless the user has named it already.
void add_sibling(const std::string& path, std::vector<std::string>& paths,
                 const std::vector<std::string>& operands) {
  const auto is_same = [&](const std::string& other) {
    std::error_code ignored;
    return path == other || std::filesystem::equivalent(path, other, ignored);
  };
  if (!path.empty() && std::none_of(paths.begin(), paths.end(), is_same) &&
      std::none_of(operands.begin(), operands.end(), is_same))
    paths.insert(paths.begin(), path);
}

}  // namespace

std::string file_beside(const std::string& path, const std::string& name) {
  const std::string sibling = std::filesystem::path(path).replace_filename(name).string();
  const TablePath where = split_table_path(sibling);
  std::error_code ignored;
  if (where.inner.empty()) return std::filesystem::is_regular_file(sibling, ignored) ? sibling : "";
  const std::vector<std::string> members = archive_members(where.file);
  return std::count(members.begin(), members.end(), sibling) > 0 ? sibling : "";
}

std::string link_table_in(const std::string& path) {
  std::error_code ignored;
  std::vector<std::string> found = archive_members(path);
  if (std::filesystem::is_directory(path, ignored)) found = {file_beside(path + "/", "link.csv")};
  std::erase_if(found, [](const std::string& file) { return !is_named_link(file); });
  return found.size() == 1 ? found[0] : path;
}

bool is_gmns_link_table(const Table& table) {
  const ColumnFinder finder(table);
  return table.is_text && finder.has("link_id") && finder.has("to_node_id");
}

bool is_link_time_table(const Table& table) { return ColumnFinder(table).has("time_day", "timedayid"); }

std::vector<std::string> gmns_siblings(const std::string& path) {
  std::vector<std::string> files;
  for (const char* const name :
       {"node.csv", "config.csv", "link_tod.csv", "time_set_definitions.csv", "use_group.csv", "movement.csv",
        "movement_tod.csv", "lane.csv", "lane_tod.csv", "segment.csv", "segment_tod.csv", "segment_lane.csv",
        "segment_lane_tod.csv"}) {
    if (is_named_link(path) && !file_beside(path, name).empty()) files.push_back(file_beside(path, name));
  }
  return files;
}

void adopt_gmns_folder(Importer& importer, const std::string& path, Table& links,
                       const std::vector<std::string>& operands) {
  links.dialect = Dialect::gmns;
  if (!is_named_link(path)) return;
  const TableHints hints = companion_hints(importer.options.text);
  if (const std::string config = file_beside(path, "config.csv"); !config.empty())
    adopt_units(importer, *open_table(config, "config", hints), links);
  if (const std::string groups = file_beside(path, "use_group.csv"); !groups.empty())
    read_use_groups(importer, *open_table(groups, "use_group", hints));
  add_sibling(file_beside(path, "node.csv"), importer.options.vertices, operands);
  add_sibling(file_beside(path, "link_tod.csv"), importer.options.time_profiles, {});
}

}  // namespace pathmill
