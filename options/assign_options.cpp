#include "options/assign_options.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/files/errors.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/tables/table_path.hpp"
#include "io/tables/words.hpp"
#include "options/output_options.hpp"
#include "options/query_options.hpp"

namespace pathmill {
namespace {

// For each time that the command line gives this option, how many --demand come before it.
std::vector<std::size_t> demands_before(const Arguments& arguments, const std::string& name) {
  std::vector<std::size_t> counts;
  std::size_t demand_count = 0;
  for (const std::string& word : arguments.words) {
    const std::string option = word.substr(0, word.find('='));
    if (option == "--" + name) counts.push_back(demand_count);
    if (option == "--demand") ++demand_count;
  }
  return counts;
}

// An option's value for each class; empty where it has none.
std::vector<std::string> for_each_class(const Arguments& arguments, const std::string& name) {
  const std::size_t class_count = arguments.texts("demand").size();
  std::vector<std::string> values = arguments.texts(name);
  std::vector<std::size_t> places = demands_before(arguments, name);
  const bool is_typed =
      places.size() == values.size() && demands_before(arguments, "demand").size() == class_count;
  const bool are_together = std::set(places.begin(), places.end()).size() <= 1;
  if (values.size() == class_count && (!is_typed || are_together)) return values;
  if (!is_typed && values.size() > 1)
    throw InputError(fmt::format("--{} has {} values, for {} of --demand. Give one for all, or one for each.",
                                 name, values.size(), class_count));
  if (!is_typed) places.assign(values.size(), 0);
  if (name == "minimise" && class_count > 1 && places == std::vector{class_count}) {
    throw InputError(
        "--minimise after the last --demand may be meant for that class or for all. Put it before the first "
        "--demand for all, or give each class its own.");
  }
  std::vector<std::string> own(class_count);
  std::set<std::size_t> seen;
  for (std::size_t at = 0; at < values.size(); ++at) {
    const bool is_repeated = !seen.insert(places[at]).second;
    if (is_repeated && name != "avoid")
      throw InputError(
          fmt::format("--{} is given twice for one class. Put each after its own --demand.", name));
    for (std::size_t each = 0; each < class_count; ++each) {
      if (places[at] != 0 && places[at] != each + 1) continue;
      own[each] = name == "avoid" && !own[each].empty() ? fmt::format("({}) or ({})", own[each], values[at])
                                                        : values[at];
    }
  }
  return own;
}

// That of its layer, or of its file without the endings.
std::string class_name_of(const std::string& demand) {
  const TablePath where = split_table_path(demand);
  const std::string name =
      std::filesystem::path(where.inner.empty() ? where.file : where.inner).filename().string();
  return name.substr(0, name.find('.', 1));
}

std::vector<TrafficClass> traffic_classes(const Arguments& arguments, const TextOptions& text) {
  const std::vector<std::string> demands = arguments.texts("demand");
  const std::vector<std::string> names = for_each_class(arguments, "class");
  const std::vector<std::string> units = for_each_class(arguments, "car-units");
  const std::vector<std::string> sums = for_each_class(arguments, "minimise");
  const std::vector<std::string> tests = for_each_class(arguments, "avoid");
  std::vector<TrafficClass> classes;
  std::set<std::string> taken;
  for (std::size_t each = 0; each < demands.size(); ++each) {
    Arguments own;
    if (!units[each].empty()) own.values["car-units"] = {units[each]};
    const double car_units = own.number("car-units", 0).value_or(1);
    if (!(car_units > 0 && std::isfinite(car_units))) own.refuse("car-units", "a finite number above 0");
    std::string name = names[each];
    if (name.empty())
      name = text.in_memory.contains(demands[each]) ? std::to_string(each + 1) : class_name_of(demands[each]);
    std::replace(name.begin(), name.end(), '/', '_');
    while (!taken.insert(name).second) name += fmt::format("_{}", each + 1);
    const std::string sum(trimmed(sums[each]));
    classes.push_back({name, car_units, {tests[each], lower_case(sum) == "time" ? "" : sum}});
  }
  return classes;
}

std::vector<QueryOptions> vehicle_sizes(const Arguments& arguments) {
  std::vector<QueryOptions> sizes(arguments.texts("demand").size());
  for (const Field field : size_fields) {
    const std::vector<std::string> values = for_each_class(arguments, option_for(field).name);
    for (std::size_t each = 0; each < sizes.size(); ++each)
      sizes[each].defaults[index_of(field)] = values[each];
  }
  return sizes;
}

void check_assign_outputs(const Arguments& arguments, const AssignOptions& options) {
  Arguments others = arguments;
  others.operands.insert(others.operands.end(), options.demands.begin(), options.demands.end());
  const std::vector<std::filesystem::path> inputs = files_read_by(others);
  std::set<std::filesystem::path> taken;
  for (const std::filesystem::path& path :
       {options.flows, options.skims, options.saved_state, options.report}) {
    if (path.empty()) continue;
    check_output(path, inputs);
    if (!taken.insert(std::filesystem::weakly_canonical(std::filesystem::absolute(path))).second)
      throw InputError(path.string() + ": two outputs have this name. Give each its own.");
  }
  if (!options.against.empty() && options.report.empty())
    throw InputError("--against is for the report. Add --report, or leave it out.");
}

}  // namespace

OptionGroup class_option_group() {
  OptionGroup group{
      "Demand; an option after a --demand is for that class, and one before the first for all",
      {{"demand", "FILE", "a class's trips: OMX, TNTP, or a table of origin, destination and weight", true},
       {"class", "NAME", "its name in the outputs (default: that of its file or layer)", true},
       {"car-units", "N", "the flow that one of its trips makes (default 1)", true},
       {"minimise", "SUM", "what its travellers weigh, as in 'time + 0.02*toll' (default: time)", true},
       {"avoid", "TEST", "it uses no edge that passes this test", true},
       {"zones", "COLUMN",
        "the column of the vertices whose values the demand names (default: id or zone_id)"}}};
  for (const Field field : size_fields) {
    const Option option = option_for(field);
    group.options.push_back({option.name, option.value.empty() ? "yes|no" : option.value, option.help, true});
  }
  return group;
}

OptionGroup equilibrium_option_group() {
  return {"The equilibrium",
          {{"gap", "G", "stop at this relative gap (default 1e-4)"},
           {"max-iterations", "N", "or after this many iterations, with exit code 3 (default 1000)"},
           {"b", "B", "for edges without their own: time x (1 + b x (flow / capacity)^power) (default 0.15)"},
           {"power", "P", "likewise (default 4)"},
           {"capacity-per", "edge|lane",
            "what the column capacity is for (default: a lane in GMNS, else the edge)"},
           {"start-from", "FILE", "start from the routes that --save-state wrote"},
           {"memory", "SIZE", "the memory to stay within, as in 8G (default: all that is allocated)"}}};
}

OptionGroup assign_result_option_group() {
  return {"Further results",
          {{"save-state", "FILE", "write the routes, for a later --start-from"},
           {"report", "FILE", "write an HTML page with the convergence, a map and the bottlenecks"},
           {"against", "FILE", "and with the change against the flows of another run"}}};
}

AssignOptions assign_options(const Arguments& arguments, ImportOptions& reading) {
  arguments.required_text("demand");
  AssignOptions options{arguments.texts("demand"),
                        traffic_classes(arguments, reading.text),
                        {arguments.text("zones"), reading.text},
                        arguments.number("b", 0),
                        arguments.number("power", 0)};
  for (const std::string& pair : reading.column_roles) {
    const bool is_shared = is_one_of(name_key(pair.substr(0, pair.find('='))), "source target");
    if (is_shared) reading.roles_used_elsewhere.push_back(pair);
    if (is_shared || is_role_in_demand(pair)) options.zones.column_roles.push_back(pair);
  }
  std::erase_if(reading.column_roles, is_role_in_demand);
  if (const auto per = arguments.choice("capacity-per", std::to_array<std::string_view>({"edge", "lane"})))
    options.is_capacity_per_lane = *per == 1;
  options.vehicle_sizes = vehicle_sizes(arguments);
  options.gap = arguments.number("gap", 0).value_or(options.gap);
  options.max_iterations = arguments.count("max-iterations", 1).value_or(options.max_iterations);
  options.start_from = arguments.text("start-from");
  options.flows = arguments.text("flows");
  options.skims = arguments.text("output");
  options.saved_state = arguments.text("save-state");
  options.report = arguments.text("report");
  options.against = arguments.text("against");
  check_assign_outputs(arguments, options);
  return options;
}

}  // namespace pathmill
