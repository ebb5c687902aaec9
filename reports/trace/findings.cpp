#include "reports/trace/findings.hpp"

#include <algorithm>
#include <array>
#include <deque>

#include "io/files/outputs/pending_file.hpp"
#include "io/files/text_file.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "reports/trace/fitted_values.hpp"
#include "reports/trace/parts.hpp"

namespace pathmill {
namespace {

void write_links(TableWriter& table, const TraceFindings& findings) {
  const NamedNetwork& named = *findings.named;
  const IdColumn& ids = named.vertex_ids.column();
  for (const std::vector<CaseLink>& from_one : findings.links) {
    for (const CaseLink& link : from_one) {
      table.id(ids, index_of(link.source)).id(ids, index_of(link.target)).text(name_of(link.status));
      link.hops == 0 ? table.blank() : table.count(link.hops);
      for (const Instant time : {link.depart, link.arrive})
        table.instant(time, findings.time_form, named.time_frame);
      table.end_row();
    }
  }
}

void write_origins(TableWriter& table, const TraceFindings& findings) {
  for (const CommonSource& origin : findings.origins) {
    table.id(findings.named->vertex_ids.column(), index_of(origin.person));
    table.count(origin.cases).count(origin.cases_at_most).end_row();
  }
}

// By falling probability of having been first, and then as without a ranking.
void write_ranked_origins(TableWriter& table, const TraceFindings& findings) {
  const std::size_t person_count = findings.named->network.vertex_count;
  IdVector<VertexId, CommonSource> origin_of(person_count, {no_id<VertexId>, 0, 0});
  for (const CommonSource& origin : findings.origins) origin_of[origin.person] = origin;
  std::vector<bool> is_case(person_count);
  for (const LineList::Case& each : findings.list.cases) {
    if (each.person != no_id<VertexId>) is_case[index_of(each.person)] = true;
  }
  std::vector<bool> is_written(person_count);
  const auto write = [&](VertexId person, double probability) {
    if (is_written[index_of(person)]) return;
    is_written[index_of(person)] = true;
    table.id(findings.named->vertex_ids.column(), index_of(person));
    for (const std::uint32_t count : {origin_of[person].cases, origin_of[person].cases_at_most})
      findings.has_links ? table.count(count) : table.blank();
    table.count(is_case[index_of(person)] ? 1 : 0).number(probability).end_row();
  };
  for (const auto& [person, probability] : findings.ranking.first_infected) write(person, probability);
  for (const CommonSource& origin : findings.origins) write(origin.person, 0);
}

void write_infectors(TableWriter& table, const TraceFindings& findings) {
  constexpr auto origin_names = std::to_array<std::string_view>({"case", "unreported", "outside"});
  const IdColumn& ids = findings.named->vertex_ids.column();
  const auto write_case = [&](CaseId id) {
    const LineList::Case& listed = findings.list.cases[index_of(id)];
    const auto whole = ids.is_text() ? std::nullopt : short_integer(listed.id);
    whole                              ? table.integer(*whole)
    : listed.person == no_id<VertexId> ? table.text(listed.id)
                                       : table.id(ids, index_of(listed.person));
  };
  for (const CaseId id : findings.ranking.of_case.ids()) {
    for (const Infector& infector : findings.ranking.of_case[id]) {
      write_case(id);
      if (infector.kind == InfectorKind::listed_case) {
        write_case(infector.source);
      } else {
        table.blank();
      }
      table.text(origin_names[index_of(infector.kind)]).number(infector.probability);
      table.text(findings.place_of(infector.contact)).number(report::rounded(infector.exposure, 6)).end_row();
    }
  }
}

void write_fitted(TableWriter& table, const TraceFindings& findings) {
  constexpr auto basis_names = std::to_array<std::string_view>({"", "given", "fitted", "vague", "unsettled"});
  for (const auto& [name, words, unit, fitted] : report::fitted_values(findings)) {
    table.text(name).number(fitted.value).number(fitted.low).number(fitted.high);
    table.text(unit).text(basis_names[index_of(fitted.basis)]).end_row();
  }
}

}  // namespace

std::string TraceFindings::place_of(RowId contact) const {
  const NamedColumn* const places = named->network.contacts.value().columns.find("place");
  const std::size_t row = index_of(contact);
  if (places == nullptr || contact == no_id<RowId> || places->is_blank(row)) return "";
  return places->is_text() ? std::string(places->text(row)) : format_real(places->numbers[row]);
}

std::vector<TraceTable> trace_tables(const TraceFindings& findings) {
  std::vector<TraceTable> tables;
  if (findings.has_links)
    tables.push_back({"links", {"source", "target", "status", "hops", "depart", "arrive"}, write_links});
  if (!findings.is_ranked()) {
    tables.push_back({"origins", {"id", "cases", "cases_at_most"}, write_origins});
    return tables;
  }
  tables.push_back(
      {"origins", {"id", "cases", "cases_at_most", "is_case", "index_probability"}, write_ranked_origins});
  tables.push_back(
      {"infectors", {"case", "source", "origin", "probability", "place", "exposure"}, write_infectors});
  tables.push_back({"fitted", {"name", "value", "low", "high", "unit", "basis"}, write_fitted});
  return tables;
}

std::vector<std::filesystem::path> trace_files(const std::filesystem::path& folder) {
  return {folder / "links.csv", folder / "origins.csv", folder / "infectors.csv", folder / "fitted.csv",
          folder / "report.html"};
}

void write_trace(const std::filesystem::path& folder, const TraceFindings& findings) {
  const PendingOptions options{.access = findings.named->access};
  std::deque<PendingFile> pending;
  std::vector<std::filesystem::path> outdated = trace_files(folder);
  std::erase(outdated, folder / "report.html");
  for (const TraceTable& table : trace_tables(findings)) {
    std::erase(outdated, folder / (table.name + ".csv"));
    const PendingFile& file = pending.emplace_back(folder / (table.name + ".csv"), options);
    TableWriter writer(file.temporary(), file.destination(), table.columns);
    table.write(writer, findings);
    writer.close();
  }
  const PendingFile& page = pending.emplace_back(folder / "report.html", options);
  TextFile text(page.temporary(), page.destination());
  text.write(report::investigation_page(findings));
  text.close();
  for (PendingFile& file : pending) file.publish();
  for (const std::filesystem::path& path : outdated) {
    std::error_code error;
    std::filesystem::remove(path, error);
    if (error) fail_to_write(path, error.value());
  }
}

}  // namespace pathmill
