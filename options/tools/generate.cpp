// Seeded synthetic networks and queries.
#include <fmt/format.h>

#include <array>
#include <stdexcept>

#include "io/files/errors.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/networks/network_file.hpp"
#include "io/queries/write_queries.hpp"
#include "io/tables/counts.hpp"
#include "jobs/sample_queries.hpp"
#include "kernels/generate/contacts.hpp"
#include "kernels/generate/profiles.hpp"
#include "kernels/generate/roads.hpp"
#include "options/import_options.hpp"
#include "options/output_options.hpp"
#include "options/query_options.hpp"
#include "options/tools/tools.hpp"
#include "pipeline/batch/batch_work.hpp"

namespace pathmill {
namespace {

constexpr std::size_t usual_query_count = 1000;
constexpr std::uint64_t most_generated_rows = 1'000'000'000;  // three edges for each vertex still fit 32 bits

std::size_t size_option(const Arguments& arguments, const std::string& name, std::size_t usual,
                        std::uint64_t least = 1) {
  const std::uint64_t size = arguments.count(name, least).value_or(usual);
  if (size > most_generated_rows) arguments.refuse(name, "at most " + with_commas(most_generated_rows));
  return size;
}

std::uint64_t seed_option(const Arguments& arguments) { return arguments.count("seed").value_or(1); }

void write_generated(const Arguments& arguments, Observer& observer, Network network) {
  NamedNetwork named = with_counting_ids(std::move(network));
  named.time_frame.unit = std::string("s");
  write_network(arguments.text("output"), named);
  observer.note("wrote " + arguments.text("output"));
  if (!arguments.has("quiet")) observer.note_all(describe_network(named));
}

void make_roads(const Arguments& arguments, Observer& observer) {
  const std::optional<std::size_t> style =
      arguments.choice("profiles", std::to_array<std::string_view>({"rush", "jagged"}));
  ProfileRecipe recipe{.style = id_at<ProfileStyle>(style.value_or(0)), .seed = seed_option(arguments)};
  recipe.pieces = size_option(arguments, "pieces", recipe.pieces);
  const RoadShape shape{size_option(arguments, "vertices", RoadShape{}.vertex_count, 4),
                        arguments.has("unrelated-costs")};
  Network network = generate_roads(shape, seed_option(arguments));
  if (style) add_profiles(network, recipe);
  write_generated(arguments, observer, std::move(network));
}

void make_contacts(const Arguments& arguments, Observer& observer) {
  ContactShape shape;
  shape.person_count = size_option(arguments, "people", shape.person_count, 2);
  shape.contact_count = size_option(arguments, "contacts", shape.contact_count);
  shape.day_count = size_option(arguments, "days", shape.day_count);
  shape.is_directed = arguments.has("directed");
  write_generated(arguments, observer, generate_contacts(shape, seed_option(arguments)));
}

void make_queries(const Arguments& typed, Observer& observer) {
  QueryRecipe recipe;
  recipe.pairs = {size_option(typed, "count", usual_query_count), size_option(typed, "nearby", 0),
                  typed.has("one-source"), seed_option(typed)};
  Arguments arguments = typed;
  arguments.operands.erase(arguments.operands.begin());
  for (const std::string& name : typed.list("kind")) {
    arguments.values["kind"] = {name};
    recipe.kinds.push_back(query_options(arguments).kind.value_or(Kind{}));
    if (recipe.kinds.back() == Kind::tour)
      arguments.refuse("kind", "a kind of single rows; tours are not generated");
  }
  const auto loaded = load_network(network_input(arguments, arguments.operands.front()), observer).named;
  const NamedNetwork& named = *loaded;
  QueryOptions defaults = query_options(arguments);
  defaults.defaults[index_of(Field::seed)].clear();  // here it seeds the drawing
  recipe.fields = load_defaults(named, defaults);
  const QueryTable table = sample_queries(named.network, recipe);
  for (const Field field : all_fields) {
    if (!recipe.fields.has(field) || !table.fields[index_of(field)].empty()) continue;
    throw InputError(
        fmt::format("no generated kind uses --{}. Leave it out, or change --kind.", option_name(field)));
  }
  write_queries(arguments.text("output"), table, named);
  observer.note(
      fmt::format("wrote {} to {}", counted(table.row_count, "query", "queries"), arguments.text("output")));
}

struct Generator {
  std::string name;
  std::size_t operand_count;
  OptionGroup group;
  void (*make)(const Arguments&, Observer&);
};

OptionGroup sampling_option_group() {
  OptionGroup group{
      "For queries",
      {{"count", "N", "how many (default 1000)"},
       {"kind", "KINDS", "one kind, or several in turn (default: budget, or restless on contacts)"},
       {"nearby", "HOPS", "draw each target within this many steps of its source"},
       {"one-source", "", "all queries start at one vertex, as from a depot"}}};
  // Only numbers are written; texts and limits are given to `run` as defaults.
  for (const Field field : all_fields) {
    const FieldSpec& spec = spec_of(field);
    if (field != Field::seed && !is_implied(field) && (spec.users & ~used_by::itineraries) != 0 &&
        spec.type != FieldType::text && spec.type != FieldType::limits)
      group.options.push_back(
          {option_name(field), std::string(placeholder_of(spec.type)), std::string(spec.help)});
  }
  return group;
}

std::vector<Generator> generators() {
  return {{"roads",
           1,
           {"For roads",
            {{"vertices", "N", "about this many, with three edges for each (default 100000)"},
             {"unrelated-costs", "", "a random cost for each edge, and not its length"},
             {"profiles", "STYLE", "add tolls and travel times by the hour: rush or jagged"},
             {"pieces", "N", "of each profile (default 10)"}}},
           make_roads},
          {"contacts",
           1,
           {"For contacts",
            {{"people", "N", "default 10000"},
             {"contacts", "N", "default 500000"},
             {"days", "N", "default 14"},
             {"directed", "", "a contact leads one way"}}},
           make_contacts},
          {"queries", 2, sampling_option_group(), make_queries}};
}

ToolResult generate_input(const Arguments& arguments, Observer& observer) {
  const std::vector<Generator> all = generators();
  const auto chosen = std::find_if(all.begin(), all.end(), [&](const Generator& generator) {
    return generator.name == arguments.operands.front() &&
           generator.operand_count == arguments.operands.size();
  });
  if (chosen == all.end()) throw InputError("generate what? Give 'roads', 'contacts' or 'queries NETWORK'.");
  for (const Generator& other : all) {
    const std::vector<std::string> given = arguments.words_for(other.group);
    if (other.name == chosen->name || given.empty()) continue;
    throw InputError(fmt::format("{} is for 'generate {}'. Leave it out.", given.front(), other.name));
  }
  check_output(arguments.required_text("output"),
               chosen->operand_count > 1 ? files_read_by(arguments) : std::vector<std::filesystem::path>());
  try {
    chosen->make(arguments, observer);
  } catch (const std::invalid_argument& error) {
    throw InputError(
        fmt::format("{}: {}. See 'pathmill generate --help'.", arguments.operands.back(), error.what()));
  }
  return {};
}

}  // namespace

Tool generate_tool() {
  Tool tool{.name = "generate",
            .usage = "roads|contacts|queries [NETWORK] -o FILE [options]",
            .summary = "Make a seeded road network, contact network or batch of queries, of any size.",
            .least_operands = 1,
            .most_operands = 2,
            .groups = {{"Output",
                        {{"output,o", "FILE", "HDF5; for queries also a table, such as a .csv"},
                         {"seed", "N", "the same seed gives the same data (default 1)"}}}},
            .examples = {"generate roads --vertices 400000 -o roads.h5",
                         "generate contacts --people 5000 --days 7 -o town.h5",
                         "generate queries roads.h5 --count 10000 --slack 0.2 -o queries.csv"},
            .run = generate_input};
  for (const Generator& generator : generators()) tool.groups.push_back(generator.group);
  return tool;
}

}  // namespace pathmill
