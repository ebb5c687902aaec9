#include "options/trace_options.hpp"

#include "options/import_options.hpp"
#include "options/query_options.hpp"

namespace pathmill {

OptionGroup onset_option_group() {
  return {"The cases",
          {{"incubation", "MIN,MAX", "a case was infected this long before its onset, as in 2d,14d"},
           {"infectious-before", "DURATION", "it is infectious from this long before"},
           {"infectious-after", "DURATION", "and until this long after"},
           {"show", "COLUMNS", "of the cases or the people, for the report to show beside each id"}}};
}

OptionGroup chain_option_group() {
  OptionGroup group{"Limits of a chain", {}};
  for (const Option& option : query_option_group().options) {
    for (const Field field : all_fields) {
      if (option.name == option_name(field) &&
          contains(fields_used_by(Family::contacts, Kind::restless), field))
        group.options.push_back(option);
    }
  }
  return group;
}

OptionGroup trace_search_option_group() {
  return {
      "Solving",
      {{"effort", "N", "operations allowed for one case before its open pairs are undecided (default 1e10)"},
       {"memory", "SIZE", "the memory to stay within, as in 8G (default: all that is allocated)"}}};
}

LineListOptions line_list_options(const Arguments& arguments) {
  const ImportOptions import = import_options(arguments);
  return {arguments.text("incubation"),
          arguments.text("infectious-before"),
          arguments.text("infectious-after"),
          import.column_roles,
          import.text,
          arguments.text("show")};
}

}  // namespace pathmill
