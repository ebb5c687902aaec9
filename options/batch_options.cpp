#include "options/batch_options.hpp"

#include <fmt/format.h>

#include "io/files/errors.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/tables/words.hpp"
#include "io/tables/writing/table_writer.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/output_options.hpp"
#include "options/query_options.hpp"

namespace pathmill {

OptionGroup everyone_option_group() {
  return {"In place of QUERIES", {{"everyone", "source|target", "one query for each vertex, as that end"}}};
}

OptionGroup solve_option_group() {
  return {"Solving",
          {{"index", "FILE", "use the structures that 'pathmill prepare' stored"},
           {"no-paths", "", "write the answers without their paths"},
           {"sum", "COLUMNS", "add up these edge columns along each path: toll,length", true},
           {"keep", "COLUMNS", "copy these columns of the queries to the answers, or all", true},
           {"effort", "N", "operations allowed for one query before it is undecided (default 1e10)"},
           {"memory", "SIZE", "the memory to stay within, as in 8G (default: all that is allocated)"}}};
}

OptionGroup outbreak_option_group() {
  return {"Outbreaks",
          {{"people", "FILE.csv", "write each person's probability of being infected"},
           {"incidence", "FILE.csv", "write the new infections of each day, with their mean and quantiles"}}};
}

ListFiles list_files(const Arguments& arguments) {
  const auto place_of = [](const std::filesystem::path& path) {
    return std::filesystem::weakly_canonical(std::filesystem::absolute(path));
  };
  ListFiles files;
  for (const List list : {List::people, List::incidence}) {
    const std::string option(name_of(list));
    const std::filesystem::path path = arguments.text(option);
    if (path.empty()) continue;
    if (!names_a_table(path)) arguments.refuse(option, "the name of a table, such as one that ends in .csv");
    require_table_name(path);
    if (place_of(path) == place_of(arguments.text("output")))
      arguments.refuse(option, "another file than that of the answers");
    if (!files.empty() && place_of(path) == place_of(files.begin()->second))
      arguments.refuse(option, "a file of its own");
    check_output(path, files_read_by(arguments));
    files[list] = path;
  }
  return files;
}

BatchOptions batch_options(const Arguments& arguments) {
  const std::string output = arguments.text("output");
  BatchOptions options{query_options(arguments), arguments.list("sum"),
                       names_a_map(output) || (!arguments.has("no-paths") && !names_a_table(output)),
                       arguments.count("effort", 1).value_or(default_effort)};
  for (const Option& option : query_option_group().options) {
    if (arguments.has(option.name))
      options.typed_defaults[option.name] = typed_default(arguments, option.name);
  }
  if (arguments.has("keep"))
    options.typed_defaults["keep"] = fmt::format("{}", fmt::join(options.queries.kept, ","));
  if (arguments.has("ignore"))
    options.typed_defaults["ignore"] = fmt::format("{}", fmt::join(arguments.list("ignore"), ","));
  return options;
}

BatchJob batch_job(const Arguments& arguments, const std::string& queries) {
  return {network_input(arguments, arguments.operands.front()), queries, batch_options(arguments),
          claim_machine(arguments)};
}

BatchJob batch_job_for_operands(const Arguments& arguments, bool names_queries) {
  const bool asks_everyone =
      arguments.choice("everyone", std::to_array<std::string_view>({"source", "target"})).has_value();
  if (asks_everyone && names_queries)
    throw InputError("--everyone stands for the file of queries. Give one of them.");
  if (!asks_everyone && !names_queries)
    throw InputError("a file is missing. Give NETWORK QUERIES, or the NETWORK and --everyone source.");
  BatchJob job = batch_job(arguments, names_queries ? arguments.operands[1] : "");
  job.options.list_files = list_files(arguments);
  job.options.keeps_all_people = job.options.list_files.contains(List::people);
  if (asks_everyone) job.options.typed_defaults["everyone"] = job.everyone = arguments.text("everyone");
  return job;
}

}  // namespace pathmill
