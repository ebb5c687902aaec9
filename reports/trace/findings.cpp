#include "reports/trace/findings.hpp"

#include <deque>

#include "io/files/pending_file.hpp"
#include "io/files/text_file.hpp"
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

}  // namespace

std::vector<TraceTable> trace_tables(const TraceFindings& /*findings*/) {
  return {{"links", {"source", "target", "status", "hops", "depart", "arrive"}, write_links},
          {"origins", {"id", "cases", "cases_at_most"}, write_origins}};
}

std::vector<std::filesystem::path> trace_files(const std::filesystem::path& folder) {
  return {folder / "links.csv", folder / "origins.csv", folder / "report.html"};
}

void write_trace(const std::filesystem::path& folder, const TraceFindings& findings) {
  const PendingOptions options{.access = findings.named->access};
  std::deque<PendingFile> pending;
  for (const TraceTable& table : trace_tables(findings)) {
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
}

}  // namespace pathmill
