#include "options/matrix_options.hpp"

#include <fmt/format.h>

#include <charconv>

#include "io/files/errors.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/tables/words.hpp"
#include "io/tables/writing/table_writer.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/query_options.hpp"

namespace pathmill {
namespace {

double unreachable_option(const Arguments& arguments) {
  if (!arguments.has("unreachable")) return not_given;
  const std::string text = arguments.text("unreachable");
  double value = 0;
  const std::from_chars_result read = std::from_chars(text.data(), text.data() + text.size(), value);
  if (read.ec != std::errc() || read.ptr != text.data() + text.size())
    arguments.refuse("unreachable", "a number, inf or nan");
  return value;
}

}  // namespace

OptionGroup matrix_option_group() {
  return {"The matrix",
          {{"unreachable", "VALUE", "what a cell without a route holds (default nan)"},
           {"within", "LIMIT", "in CSV, only the pairs within this time, or whatever is minimised"},
           {"nearest", "K", "in CSV, only so many nearest destinations of each origin"}}};
}

OptionGroup matrix_search_option_group() {
  OptionGroup group{
      "Solving",
      {{"minimise", "SUM", "which route the cells describe: time (the default), cost, or a sum of columns"},
       {"avoid", "TEST", "use no edge that passes this test, as in 'toll > 0'"},
       {"depart", "TIMES", "leave at this time, under the profiles; 07:00,08:00 gives layers for each"},
       {"arrive-by", "TIMES", "leave as late as arrives by this time, or by each of several"},
       {"sum", "COLUMNS", "add up these edge columns along each route: toll,length", true},
       {"snap", "MODE", snap_help},
       {"max-snap", "METRES", "coordinates farther than this from the network get no routes"},
       {"index", "FILE", "use the structures that 'pathmill prepare' stored"},
       {"kernel", "NAME", "force hierarchy or dijkstra"},
       {"memory", "SIZE", "the memory to stay within, as in 8G (default: all that is allocated)"}}};
  for (const Field field : size_fields) group.options.push_back(option_for(field));
  return group;
}

Option demand_option() {
  return {"demand", "FILE", "the trips: OMX, or a table of origin, destination and weight"};
}

MatrixOptions matrix_options(const Arguments& arguments) {
  const std::string minimise(trimmed(arguments.text("minimise")));
  const bool is_by_time = minimise.empty() || lower_case(minimise) == "time";
  const bool is_sum = !is_by_time && lower_case(minimise) != "cost";
  return {query_options(arguments),
          arguments.list("sum"),
          is_by_time ? Objective::time : Objective::cost,
          unreachable_option(arguments),
          {arguments.text("avoid"), is_sum ? minimise : ""}};
}

SkimJob skim_job(const Arguments& arguments) {
  const bool has_output = arguments.has("output") || !(arguments.has("flows") || arguments.has("demand"));
  const bool is_sparse = has_output && names_a_table(arguments.required_text("output"));
  if (is_sparse) require_table_name(arguments.text("output"));
  if (has_output && !is_sparse) {
    check_matrix_name(arguments.text("output"));
    for (const char* option : {"within", "nearest"}) {
      if (arguments.has(option))
        throw InputError(
            fmt::format("--{} keeps some of the pairs. Give -o a name that ends in .csv.", option));
    }
  }
  if (is_sparse && arguments.has("unreachable"))
    throw InputError("a table of pairs has no row for a pair without a route. Leave out --unreachable.");
  const std::vector<std::string>& files = arguments.operands;
  return {network_input(arguments, files[0]), files[1],
          files.size() > 2 ? files[2] : "",   matrix_options(arguments),
          claim_machine(arguments),           is_sparse,
          arguments.text("within"),           arguments.count("nearest", 1)};
}

}  // namespace pathmill
