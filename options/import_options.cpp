#include "options/import_options.hpp"

#include "options/contact_options.hpp"
#include "options/road_options.hpp"
#include "options/table_options.hpp"

namespace pathmill {

OptionGroup import_option_group() {
  OptionGroup group{
      "Reading the network",
      {{"columns", "NAMES", "name the columns of a table without a header; _ skips one"},
       {"column", "ROLE=NAME",
        "map one column of a table with a header, as in source=caller or source=house+member", true},
       {"edges", "", "the rows are edges"},
       {"contacts", "", "the rows are contacts"},
       {"directed", "", "a row leads from its source to its target only"},
       {"undirected", "", "a row leads both ways"},
       {"where", "TEST", "keep only the rows that pass, as in 'distance <= 10'", true},
       {"vertices", "FILE", "a table of vertices", true},
       {"vertex-columns", "NAMES", "as --columns, for the table of vertices"},
       {"time-unit", "UNIT", "what a plain time of 1 means: s, min, 20s"},
       {"time-zone", "ZONE", "what local time means: Europe/Paris, +01:00"}}};
  for (const std::vector<Option>& more :
       {road_import_options(), contact_import_options(), text_table_options()})
    group.options.insert(group.options.end(), more.begin(), more.end());
  return group;
}

ImportOptions import_options(const Arguments& arguments) {
  ImportOptions options;
  options.columns = arguments.text("columns");
  options.column_roles = arguments.texts("column");
  if (const std::optional<bool> are_edges = arguments.either_flag("edges", "contacts")) {
    options.rows = *are_edges ? RowKind::edges : RowKind::contacts;
  }
  options.directed = arguments.either_flag("directed", "undirected");
  options.where = arguments.texts("where");
  options.vertices = arguments.texts("vertices");
  options.vertex_columns = arguments.text("vertex-columns");
  options.time_unit = arguments.text("time-unit");
  options.time_zone = arguments.text("time-zone");
  options.text = text_options(arguments);
  read_road_options(arguments, options);
  read_contact_options(arguments, options);
  return options;
}

NetworkInput network_input(const Arguments& arguments, const std::string& path) {
  const bool has_index = !arguments.text("index").empty();
  return {path, import_options(arguments), arguments.text(has_index ? "index" : "prepared"), has_index};
}

std::shared_ptr<const NamedNetwork> load_optional_network(const Arguments& arguments, Observer& observer,
                                                          bool keeps_all_columns) {
  if (arguments.text("network").empty()) return nullptr;
  NetworkInput input = network_input(arguments, arguments.text("network"));
  input.import.keeps_all_edge_columns |= keeps_all_columns;
  return load_network(input, observer).named;
}

}  // namespace pathmill
