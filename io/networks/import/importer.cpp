#include "io/networks/import/importer.hpp"

#include <fmt/format.h>
#include <sys/mman.h>

#include "io/files/errors.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/words.hpp"

namespace pathmill {

Importer::Importer(ImportOptions given)
    : options(std::move(given)),
      scale({options.time_unit, options.time_zone}),
      roles(options.column_roles),
      uses(options.uses) {}

EdgeTable& Importer::edges() {
  auto& table = named.network.edges;
  if (!table) throw InputError("the network has no edges; give a table of them");
  return *table;
}

TableHints Importer::hints(const std::string& columns) const {
  TableHints result = table_hints(options.text, &roles);
  result.columns = split_list(columns, ',');
  return result;
}

RuleId Importer::rule_of(const std::string& text) {
  const auto [found, is_new] = rule_ids.try_emplace(text, id_at<RuleId>(rules.rules.size()));
  if (is_new) rules.rules.emplace_back(text);
  return found->second;
}

VertexId Importer::find_vertex(const Table& table, const Block& block, std::size_t row,
                               std::size_t column) const {
  const Cells& cells = block.columns[column];
  const VertexIds& ids = named.vertex_ids;
  if (const std::string defect = id_defect(cells, row); !defect.empty())
    table.refuse(block, row, column, defect);
  const auto integer = integer_id(cells, row);
  const VertexId vertex = integer ? ids.find(*integer) : ids.find(cells.spelling(row));
  if (vertex != no_id<VertexId> || (integer && !ids.column().is_text())) return vertex;
  if (const std::string problem = ids.near_miss(cells.spelling(row)); !problem.empty())
    table.refuse(block, row, column, problem);
  return vertex;
}

void Importer::scan(const Table& table, const ColumnFinder& finder, std::string_view what,
                    const std::function<void(Block&)>& visit) {
  scanned_rows = 0;
  named.notes.insert(named.notes.end(), table.notes.begin(), table.notes.end());
  note(fmt::format("{}: {} with {}", table.label, what, listed(finder.readings())));
  const auto warnings = table.scan(finder.taken(), [&](Block& block) {
    scanned_rows += block.size;
    visit(block);
    return true;
  });
  named.warnings.insert(named.warnings.end(), warnings.begin(), warnings.end());
}

void Importer::report_matches(const Table& table, std::size_t matched, std::size_t rows,
                              std::string_view with, double expected_percent, const std::string& first_miss) {
  if (scanned_rows == 0)
    return warn(table.label + ": it has no rows, so it changes nothing; check the export that made it");
  if (matched == 0 && rows > 0) {
    table.refuse(
        fmt::format("none of its {} rows matches {}; check that both tables use the same ids", rows, with));
  }
  const double share = rows == 0 ? 100 : 100.0 * static_cast<double>(matched) / static_cast<double>(rows);
  (share < expected_percent ? named.warnings : named.notes)
      .push_back(fmt::format(
          "{}: {} of {} rows ({:.4g}%) match {}{}", table.label, matched, rows, share, with,
          first_miss.empty() ? "" : "; the others lie outside the network, first at " + first_miss));
}

void advise_huge_pages(void* memory, std::size_t bytes) {
  constexpr std::size_t huge_page = std::size_t{2} << 20;
  if (std::align(huge_page, huge_page, memory, bytes) != nullptr)
    madvise(memory, bytes / huge_page * huge_page, MADV_HUGEPAGE);
}

}  // namespace pathmill
