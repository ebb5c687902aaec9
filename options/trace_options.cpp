#include "options/trace_options.hpp"

#include <fmt/format.h>

#include "io/files/errors.hpp"
#include "options/import_options.hpp"
#include "options/query_options.hpp"

namespace pathmill {

OptionGroup onset_option_group() {
  return {"The cases",
          {{"incubation", "MIN,MAX",
            "a case was infected this long before its onset: 2d,14d, gamma:5d,2d or lognormal:5d,2d"},
           {"infectious-before", "DURATION", "it is infectious from this long before"},
           {"infectious-after", "DURATION", "and until this long after"},
           {"show", "COLUMNS", "of the cases or the people, for the report to show beside each id"},
           {"tests", "FILE", "a laboratory's rows of id, date and result; a first positive makes a case"},
           {"test-delay", "MIN,MAX", "the onset lies this long before a first positive test (default 0,0)"},
           {"same", "COLUMN", "link only the cases that agree in it, such as a genome cluster"}}};
}

OptionGroup infector_option_group() {
  return {"Who infected whom (with --incubation; what is not given is fitted)",
          {{"probability", "SHARE", "that one instant contact infects"},
           {"rate", "RATE", "at which a contact that lasts infects, as in 0.2/d"},
           {"reported", "SHARE", "of all infections, how many are on the list"},
           {"importation", "RATE", "at which each person is infected from outside, as in 0.001/d"},
           {"snps", "FILE", "genetic distances between the cases, as pairs or as a square table"},
           {"snp-mean", "N", "the mean distance between a case and its source"},
           {"draws", "N", "histories to average over (default: 100 to 15000, by the size of the outbreak)"},
           {"no-links", "", "only rank the sources, and do not search for the possible links"}}};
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
  const auto refuse_without = [&](const std::string& option, const std::string& needed) {
    if (arguments.has(option) && arguments.text(needed).empty())
      throw InputError(fmt::format("--{} needs --{}. Give that too, or leave it out.", option, needed));
  };
  for (const Option& option : infector_option_group().options) refuse_without(option.name, "incubation");
  refuse_without("tests", "incubation");
  refuse_without("test-delay", "tests");
  refuse_without("snp-mean", "snps");
  return {
      arguments.text("incubation"),
      arguments.text("infectious-before"),
      arguments.text("infectious-after"),
      import.column_roles,
      import.text,
      arguments.text("show"),
      arguments.text("tests"),
      arguments.text("test-delay"),
      arguments.text("snps"),
      arguments.text("same"),
      {arguments.text("probability"), arguments.text("rate"), arguments.text("reported"),
       arguments.text("importation"), arguments.text("snp-mean"), arguments.count("draws", 2).value_or(0)}};
}

void limit_to_chains(QueryOptions& options) {
  options.kind = Kind::restless;
  for (const Field field : {Field::probability, Field::rate}) options.defaults[index_of(field)].clear();
}

}  // namespace pathmill
