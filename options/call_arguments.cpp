#include "options/call_arguments.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "io/files/errors.hpp"
#include "io/tables/words.hpp"
#include "options/assign_options.hpp"
#include "options/batch_options.hpp"
#include "options/import_options.hpp"
#include "options/machine_options.hpp"
#include "options/matrix_options.hpp"
#include "options/output_options.hpp"
#include "options/query_options.hpp"
#include "options/tools/tools.hpp"
#include "options/trace_options.hpp"
#include "pipeline/batch/everyone.hpp"

namespace pathmill::calls {
namespace {

std::vector<OptionGroup> groups_of(const std::string& call) {
  OptionGroup text = import_option_group();
  std::erase_if(text.options, [](const Option& option) {
    return !is_one_of(option.name, "delimiter decimal day-first month-first encoding ignore ids column");
  });
  if (call == "load") return {import_option_group()};
  if (call == "solve") return {query_option_group(), everyone_option_group(), solve_option_group(), text};
  if (call == "matrix" || call == "pairs") return {matrix_option_group(), matrix_search_option_group(), text};
  if (call == "flows") return {{"", {demand_option()}}, matrix_search_option_group(), text};
  if (call == "assign") {
    return {class_option_group(),
            equilibrium_option_group(),
            assign_result_option_group(),
            {"", {{"skims", "", "also give the matrix at the congested times"}}},
            text};
  }
  if (call == "trace")
    return {onset_option_group(), infector_option_group(), chain_option_group(), trace_search_option_group(),
            text};
  if (call == "run") {
    std::vector<OptionGroup> groups = groups_of("solve");
    groups.insert(groups.end(), {outbreak_option_group(), checkpoint_option_group()});
    return groups;
  }
  for (const Tool& tool : all_tools()) {
    if (tool.name == call) return tool.groups;
  }
  return {};
}

bool is_keyword(const std::string& name) {
  static const std::set<std::string> keywords = [] {
    std::set<std::string> all;
    for (const char* call : {"load", "solve", "matrix", "pairs", "flows", "assign", "trace", "export"}) {
      for (const Option& option : options_of(call)) all.insert(option.name);
    }
    return all;
  }();
  return keywords.contains(name);
}

}  // namespace

std::vector<Option> options_of(const std::string& call) {
  std::vector<Option> options = machine_option_group().options;
  for (const OptionGroup& group : groups_of(call))
    options.insert(options.end(), group.options.begin(), group.options.end());
  // The network holds its index. A dense matrix keeps all pairs, and a list of pairs has none without a
  // route.
  const std::string_view unused = call == "pairs"   ? "index unreachable"
                                  : call == "flows" ? "index sum"
                                                    : "index within nearest";
  std::erase_if(options, [&](const Option& option) {
    return is_one_of(option.name, unused) || option.long_name() == "output";
  });
  return options;
}

std::string with_keywords(std::string_view message) {
  std::string result;
  for (std::size_t at = 0; at < message.size();) {
    // After a quote or within a word, the dashes are the user's own text.
    const bool may_be_option = at == 0 || message[at - 1] == ' ' || message[at - 1] == '(';
    if (may_be_option && message.substr(at).starts_with("--")) {
      const std::size_t end =
          std::min(message.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789-", at), message.size());
      if (std::string name(message.substr(at + 2, end - at - 2)); is_keyword(name)) {
        std::replace(name.begin(), name.end(), '-', '_');
        result += '`' + name + '`';
        at = end;
        continue;
      }
    }
    result += message[at++];
  }
  return result;
}

Arguments arguments_of(const Request& request) {
  Arguments arguments;
  arguments.values = request.options;
  arguments.tables = request.tables;
  arguments.is_guest = true;
  return arguments;
}

// More threads than cores gain nothing, and OpenMP ends the process if it cannot start them.
Machine machine_of(const Arguments& arguments) {
  Machine machine = machine_options(arguments);
  if (arguments.has("threads") && machine.threads > 1)
    machine.threads = std::min(machine.threads, allocated_cores());
  return machine;
}

std::unique_ptr<Table> queries_of(const Request& request, const NamedNetwork& named) {
  const Arguments arguments = arguments_of(request);
  if (arguments.choice("everyone", std::to_array<std::string_view>({"source", "target"}))) {
    if (!request.operands.empty()) throw InputError("--everyone stands for the queries. Give one of them.");
    return table_of_everyone(named.vertex_ids, arguments.text("everyone"));
  }
  const ImportOptions reading = reading_of(request);
  return open_queries(request.operands.at(0), reading.text, reading.column_roles);
}

ImportOptions reading_of(const Request& request) { return import_options(arguments_of(request)); }

}  // namespace pathmill::calls
