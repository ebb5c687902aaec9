// Says what a file holds, whichever of pathmill's files or inputs it is.
#include <fmt/format.h>

#include "io/answers/answer_reader.hpp"
#include "io/answers/matrix/matrix_reader.hpp"
#include "io/files/hdf5/attributes.hpp"
#include "io/networks/index_file.hpp"
#include "io/queries/describe_queries.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/words.hpp"
#include "options/import_options.hpp"
#include "options/tools/tools.hpp"
#include "pipeline/engine/machine.hpp"
#include "reports/text/tally_text.hpp"

namespace pathmill {
namespace {

using InfoLines = std::vector<std::string>;  // the first says what sort of file it is

InfoLines about_index(const std::string& path) {
  const IndexHeader header = read_index_header(path);
  std::map<std::string, std::uint64_t> bytes_by_structure;
  for (const auto& [name, bytes] : header.array_bytes)
    bytes_by_structure[name.substr(0, name.rfind('/'))] += bytes;
  InfoLines lines{"an index", "written by pathmill " + header.version,
                  "network hash: " + header.network_hash};
  for (const auto& [name, bytes] : bytes_by_structure)
    lines.push_back(fmt::format("{}: {}", name, format_bytes(bytes)));
  if (!header.has_current_layout) lines.emplace_back("this pathmill cannot use it, and would rebuild it");
  return lines;
}

void add_times(InfoLines& lines, std::string_view title, const Seconds& seconds) {
  std::vector<std::string> parts;
  for (const auto& [name, value] : seconds) parts.push_back(name + " " + format_seconds(value));
  if (!parts.empty()) lines.push_back(fmt::format("{}: {}", title, listed(parts)));
}

InfoLines about_answers(const std::string& path, const h5::Object& file) {
  AnswerReader reader(path, AnswerReader::Paths::skipped);
  const Provenance& provenance = reader.provenance();
  Tally tally;
  while (reader.next()) tally.add(reader.rows());
  const std::string shard = fmt::format("shard {} of {}", provenance.shard.index, provenance.shard.count);
  InfoLines lines{reader.format() == answers_format ? "answers"
                  : reader.format() == shard_format ? shard
                                                    : "a checkpoint"};
  lines.push_back(fmt::format("{} for a batch of {}, {}", counted(tally.row_count, "row"),
                              counted(reader.layout().query_count, "query", "queries"),
                              file.has("paths")
                                  ? "with " + counted(file.open("paths/row").row_count(), "path step")
                                  : "without paths"));
  for (std::string& line : tally_lines(tally)) lines.push_back(std::move(line));
  std::vector<std::string> columns;
  for (const AnswerColumn& column : reader.layout().columns) columns.push_back(column.name);
  lines.push_back("columns: " + listed(columns));
  lines.push_back(fmt::format("written by pathmill {} at {}", provenance.version,
                              h5::text_attribute(file, "created").value_or("")));
  for (const std::string& command : split_list(provenance.command, '\n'))
    lines.push_back("command: " + command);
  lines.push_back(fmt::format("network hash: {}, queries hash: {}", provenance.work.network_hash,
                              provenance.work.queries_hash));
  add_times(lines, "time by stage", provenance.stage_seconds);
  add_times(lines, "time by kernel", provenance.kernel_seconds);
  return lines;
}

InfoLines about_matrix(const std::string& path, bool is_whole) {
  const MatrixReader reader(path);
  const Provenance& provenance = reader.provenance();
  InfoLines lines = matrix_lines(reader.layout(), {reader.rows().count, reader.unreachable_count()});
  lines.insert(lines.begin(),
               is_whole ? "a matrix"
                        : fmt::format("a part of a matrix, from {} {}",
                                      reader.layout().is_by_columns ? "column" : "row", reader.rows().first));
  lines.insert(lines.end(),
               {"options: " + provenance.work.options, "written by pathmill " + provenance.version,
                "command: " + provenance.command.substr(0, provenance.command.find('\n')),
                "network hash: " + provenance.work.network_hash});
  return lines;
}

InfoLines about_network(const Arguments& arguments, Observer& observer) {
  NetworkInput input = network_input(arguments, arguments.operands.front());
  input.import.keeps_all_edge_columns = true;
  const auto loaded = load_network(input, observer).named;
  const NamedNetwork& named = *loaded;
  InfoLines lines = describe_network(named);
  lines.insert(lines.begin(), "a network");
  lines.push_back("network hash: " + hash_text(named.hash));
  return lines;
}

InfoLines about_file(const Arguments& arguments, Observer& observer) {
  const std::string& path = arguments.operands.front();
  if (h5::is_hdf5(path)) {
    const h5::Object file = h5::Object::open_file(path);
    const std::string format = format_of(file);
    if (format.starts_with(matrix_format)) return about_matrix(path, format == matrix_format);
    if (format == index_format) return about_index(path);
    if (format == answers_format || format == shard_format || format == checkpoint_format)
      return about_answers(path, file);
  }
  const bool is_said_to_be_a_network = arguments.has("edges") || arguments.has("contacts");
  std::optional<InfoLines> queries = describe_queries(path, import_options(arguments).text);
  if (!queries || is_said_to_be_a_network) return about_network(arguments, observer);
  queries->insert(queries->begin(), "queries");
  return *queries;
}

ToolResult show_info(const Arguments& arguments, Observer& observer) {
  return {fmt::format("{}: {}", arguments.operands.front(), listed(about_file(arguments, observer), "\n  "))};
}

}  // namespace

Tool info_tool() {
  return {.name = "info",
          .usage = "FILE [options]",
          .summary = "Show what a network, index, query or answers file holds.",
          .least_operands = 1,
          .most_operands = 1,
          .groups = {import_option_group()},
          .examples = {"info answers.h5"},
          .run = show_info};
}

}  // namespace pathmill
