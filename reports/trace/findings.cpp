#include "reports/trace/findings.hpp"

#include <fmt/format.h>

#include <deque>

#include "io/files/pending_file.hpp"
#include "io/files/text_file.hpp"
#include "io/tables/cells/csv_cell.hpp"
#include "reports/trace/parts.hpp"

namespace pathmill {
namespace {

void write_links(TextFile& file, const TraceFindings& findings) {
  const NamedNetwork& named = *findings.named;
  file.write("source,target,status,hops,depart,arrive\n");
  std::string line;
  for (const std::vector<CaseLink>& from_one : findings.links) {
    for (const CaseLink& link : from_one) {
      line.clear();
      append_csv_text(line, named.vertex_ids.text(link.source));
      line += ',';
      append_csv_text(line, named.vertex_ids.text(link.target));
      line +=
          fmt::format(",{},{},{},{}\n", name_of(link.status), link.hops == 0 ? "" : std::to_string(link.hops),
                      format_instant(link.depart, findings.time_form, named.time_frame),
                      format_instant(link.arrive, findings.time_form, named.time_frame));
      file.write(line);
    }
  }
}

void write_origins(TextFile& file, const TraceFindings& findings) {
  file.write("id,cases,cases_at_most\n");
  std::string line;
  for (const CommonSource& origin : findings.origins) {
    line.clear();
    append_csv_text(line, findings.named->vertex_ids.text(origin.person));
    file.write(line + fmt::format(",{},{}\n", origin.cases, origin.cases_at_most));
  }
}

void write_trace_page(TextFile& file, const TraceFindings& findings) {
  file.write(report::investigation_page(findings));
}

}  // namespace

std::vector<std::filesystem::path> trace_files(const std::filesystem::path& folder) {
  return {folder / "links.csv", folder / "origins.csv", folder / "report.html"};
}

void write_trace(const std::filesystem::path& folder, const TraceFindings& findings) {
  const std::vector<std::filesystem::path> paths = trace_files(folder);
  std::deque<PendingFile> pending;
  for (const auto write : {write_links, write_origins, write_trace_page}) {
    const PendingFile& next =
        pending.emplace_back(paths[pending.size()], PendingOptions{.access = findings.named->access});
    TextFile file(next.temporary(), next.destination());
    write(file, findings);
    file.close();
  }
  for (PendingFile& file : pending) file.publish();
}

}  // namespace pathmill
