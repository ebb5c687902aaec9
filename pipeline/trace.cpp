#include "pipeline/trace.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "io/files/checksum.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/files/text_file.hpp"
#include "io/networks/assembly/read_network.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/hasher.hpp"
#include "io/tables/memory_table.hpp"
#include "jobs/contacts/chains/investigation.hpp"
#include "jobs/contacts/infectors/infector_job.hpp"
#include "kernels/model/contact_copies.hpp"
#include "pipeline/batch/memory_plan.hpp"
#include "pipeline/engine/rounds.hpp"
#include "reports/trace/findings.hpp"

namespace pathmill {
namespace {

// The investigation needs every contact as a row.
NamedNetwork& with_repeats_written_out(NamedNetwork& named) {
  auto& contacts = named.network.contacts;
  if (!contacts || contacts->repeats.count == 1) return named;
  if (contacts->size() * contacts->repeats.count > most_copied_contacts)
    throw InputError("the repeats have too many contacts to be traced; lower --repeat");
  contacts = with_copies(*contacts);
  return named;
}

// A batch of one row, so that the limits are read and checked as any query's are.
NamedQueries query_of_limits(const NamedNetwork& named, VertexId person, const QueryOptions& options,
                             Observer& observer) {
  MemoryTable table;
  table.label = "the options";
  TextColumn id;
  id.push_back(named.vertex_ids.text(person));
  table.add("source", id);
  table.add("target", id);
  return load_queries(table, named, options, observer);
}

Query checked_limits(const Network& network, const NamedQueries& queries) {
  const Batch batch(network, queries.table, queries.defaults, {});
  if (batch.invalid_count() == 0) return batch[QueryId{}].query;
  const auto& causes = batch.explanations();
  throw InputError(
      fmt::format("{}. Correct the options.",
                  causes.empty() ? "a limit is out of range, or is a clock time where the contacts have dates"
                                 : causes.begin()->first));
}

TimeForm time_form_of_trace(const TraceFindings& findings, const NamedQueries& queries) {
  if (findings.named->contact_time_form != TimeForm::number) return findings.named->contact_time_form;
  const auto& cases = findings.list.cases;
  const bool has_dates =
      std::any_of(cases.begin(), cases.end(), [](const LineList::Case& each) { return each.onset_is_date; });
  return has_dates ? TimeForm::date : queries.time_form_of(QueryId{});
}

// The report shows no more chains than these to any case.
constexpr std::size_t chains_in_the_report = 6;
// The links of fewer cases follow their ranking within moments.
constexpr std::size_t least_cases_to_rank_first = 500;

std::vector<std::string> tables_of_cases(const TraceJob& job) {
  std::vector<std::string> paths{job.cases, job.list.tests, job.list.snps};
  std::erase(paths, "");
  return paths;
}

// What the people's limits, which the network's hash covers, leave open.
std::string identity_of_evidence(const OutbreakEvidence& evidence) {
  std::vector<double> numbers{evidence.incubation.shortest().value,
                              evidence.incubation.quantile(0.5).value,
                              evidence.incubation.longest().value,
                              evidence.infectious_before.value,
                              evidence.infectious_after.value,
                              evidence.probability,
                              evidence.rate,
                              evidence.reported,
                              evidence.importation,
                              evidence.snp_mean,
                              static_cast<double>(evidence.draws)};
  for (const CaseEvidence& each : evidence.cases) {
    numbers.insert(numbers.end(),
                   {static_cast<double>(index_of(each.person)), each.onset_from.value, each.onset_until.value,
                    static_cast<double>(index_of(each.group)), each.states_infectious_from ? 1.0 : 0.0,
                    each.states_infectious_until ? 1.0 : 0.0});
  }
  Hasher hasher;
  hasher.add(numbers);
  hasher.add(evidence.distances);
  return hash_text(hasher.hash());
}

class TraceWork final : public RoundWork {
 public:
  // Gives `named` the line list's limits. Borrows the job.
  TraceWork(std::shared_ptr<NamedNetwork> named, const TraceJob& job, std::size_t kept_chains,
            Observer& observer)
      : named_(std::move(named)),
        job_(job),
        kept_chains_(kept_chains),
        findings_{named_.get(), job.batch.network.path, job.cases.empty() ? job.list.tests : job.cases,
                  job.list, apply_line_list(with_repeats_written_out(*named_), job.cases, job.list)} {
    observer.tell_of_reading(findings_.list);
    named_->access = named_->access & FileAccess::of_all(input_files(tables_of_cases(job), {}));
    for (const LineList::Case& each : findings_.list.cases) {
      if (each.person != no_id<VertexId>) cases_.push_back(each.person);
    }
    limits_ = query_of_limits(*named_, cases_.at(0), job.batch.options.queries, observer);
    findings_.limits = checked_limits(named_->network, limits_);
    findings_.time_form = time_form_of_trace(findings_, limits_);
    findings_.command = job.command;
  }

  std::string_view name() const override { return "trace"; }
  WorkIdentity identity() const override {
    Hasher cases;
    cases.add(cases_);
    return {hash_text(named_->hash), hash_text(limits_.hash) + "-" + hash_text(cases.hash()),
            fmt::format("effort={} evidence={}{}{}", job_.batch.options.effort,
                        identity_of_evidence(findings_.list.evidence), job_.finds_links ? "" : " no-links",
                        identity_of_columns(*named_))};
  }

  SearchBudget prepare(const Machine& machine, Observer& /*observer*/) override {
    investigator_.emplace(named_->network, findings_.limits, cases_, kept_chains_, store_);
    std::vector<GroupId> groups;
    for (const CaseEvidence& each : findings_.list.evidence.cases) {
      if (each.person != no_id<VertexId>) groups.push_back(each.group);
    }
    investigator_->keep_within(std::move(groups));
    if (findings_.is_ranked()) prepare_ranker();
    const MemoryPlan plan = plan_memory(machine.usable_memory(), named_->network, store_, 1);
    return {machine.threads, job_.batch.options.effort, plan.searches, plan.buffer, false, plan.scratch};
  }

  std::optional<Round> round() const override {
    using enum Investigator::Phase;
    const Investigator& investigator = investigator_.value();
    const Investigator::State& state = investigator.state();
    if (is_ranking())
      return Round{InfectorJob::piece_count, false, "runs of the ranking", InfectorJob::piece_count};
    if (state.phase == finished || !job_.finds_links) return std::nullopt;
    if (state.phase != link)
      return Round{investigator.piece_count(), false,
                   "cases searched backward",  cases_.size(),
                   state.first_case,           state.phase == sweep ? 0U : 1U};
    return Round{.piece_count = investigator.piece_count(),
                 .is_divided = true,
                 .units = "cases",
                 .total_units = cases_.size(),
                 .units_in_a_piece = investigator.sources_in_a_piece(),
                 .growth = pair_count() * sizeof(CaseLink)};
  }
  PieceSolver make_solver() override {
    if (is_ranking())
      return
          [this](std::uint64_t piece, const Limits& limits) { return ranker_.value().solve(piece, limits); };
    Investigator& investigator = investigator_.value();
    return [&investigator, searches = std::make_shared<ContactSearches>(investigator.make_searches())](
               std::uint64_t piece, const Limits& limits) {
      return investigator.solve(*searches, piece, limits);
    };
  }
  void end_round(Observer& observer) override {
    if (!is_ranking()) return investigator_.value().end_round();
    findings_.ranking = ranker_.value().finish();
    ranker_.reset();
    if (!job_.writes_ranking_first || !job_.finds_links || cases_.size() < least_cases_to_rank_first) return;
    write_files();
    observer.note(
        fmt::format("the ranking is in {}; searching for the possible links, which --no-links leaves out",
                    job_.folder.string()));
  }

  void transfer(StateArchive& archive) override {
    archive(investigator_.value().state(), draws_, findings_.ranking);
  }
  void absorb(StateArchive& archive) override {
    Investigator::State other;
    InfectorJob::State its_draws;
    InfectorRanking its_ranking;  // the same in every shard
    archive(other, its_draws, its_ranking);
    investigator_.value().absorb(std::move(other));
  }
  bool lacked_memory() const override { return investigator_ && investigator_->state().lacked_memory; }

  bool can_publish_early() const override {
    return investigator_.value().state().phase == Investigator::Phase::link;
  }
  double seconds_to_publish() const override {
    constexpr double links_a_second = 1e6;
    return can_publish_early() ? static_cast<double>(pair_count()) / links_a_second : 0;
  }

  Summary publish(const Provenance& /*provenance*/, Observer& observer) override {
    gather();
    write_files();
    return summary_of_findings(observer);
  }

  void gather() {
    if (!job_.finds_links) return;
    findings_.has_links = true;
    Investigation found = investigator_.value().finish();
    findings_.links = std::move(found.links);
    findings_.chains = std::move(found.chains);
    for (const Origin& origin : found.origins)
      findings_.origins.push_back({origin.person, origin.cases, origin.cases_at_most});
  }

  void write_files() const {
    std::error_code error;
    if (std::filesystem::create_directories(job_.folder, error))
      (named_->access & access_for_outputs()).restrict(job_.folder);
    if (error) fail_to_write(job_.folder, error.value());
    write_trace(job_.folder, findings_);
  }

  TraceResult release() { return {std::move(findings_), std::move(limits_)}; }

 private:
  bool is_ranking() const { return findings_.is_ranked() && findings_.ranking.of_case.empty(); }

  void prepare_ranker() {
    try {
      ranker_.emplace(named_->network, investigator_.value().index(), investigator_.value().limits(),
                      findings_.list.evidence, draws_);
    } catch (const std::invalid_argument& misfit) {
      throw InputError(misfit.what());
    }
  }

  // Those that have a link, or may get one.
  std::size_t pair_count() const {
    const Investigator::State& state = investigator_.value().state();
    std::size_t count = 0;
    for (std::size_t at = 0; at < cases_.size(); ++at)
      count += state.targets[at].size() + state.links[at].size();
    return count;
  }

  Summary summary_of_findings(Observer& observer) const {
    Tally tally;
    std::size_t undecided_count = 0;
    bool is_out_of_time = false;
    for (const std::vector<CaseLink>& from_one : findings_.links) {
      for (const CaseLink& link : from_one) {
        ++tally.row_count;
        ++tally
              .by_status_and_reason[{static_cast<std::int64_t>(link.status),
                                     static_cast<std::int64_t>(link.reason)}]
              .rows;
        undecided_count += link.status == Status::undecided ? 1 : 0;
        is_out_of_time |= link.reason == Reason::out_of_time;
      }
    }
    const auto open_origin_count = static_cast<std::size_t>(
        std::count_if(findings_.origins.begin(), findings_.origins.end(),
                      [](const CommonSource& origin) { return origin.cases < origin.cases_at_most; }));
    const bool is_open = undecided_count + open_origin_count > 0;
    if (is_open) {
      observer.warn(fmt::format("{} of cases and the counts of {} are undecided; {}",
                                counted(undecided_count, "pair"), counted(open_origin_count, "origin"),
                                is_out_of_time ? "give the same command again to go on, or raise --time-limit"
                                : lacked_memory() ? "set --max-hops, or raise --memory"
                                                  : "set --max-hops, or raise --effort"));
    }
    const std::size_t listed_count = findings_.list.cases.size();
    const std::string found = job_.finds_links ? counted(tally.row_count - undecided_count, "link") + " among"
                                               : "the likely sources of";
    return {.is_finished = true,
            .path = job_.folder,
            .tally = tally,
            .outcome = Outcome{{fmt::format("{} {}", found, counted(listed_count, "case")),
                                "read " + (job_.folder / "report.html").string()},
                               is_open || cases_.size() < listed_count}};
  }

  std::shared_ptr<NamedNetwork> named_;
  const TraceJob& job_;
  std::size_t kept_chains_;
  TraceFindings findings_;
  std::vector<VertexId> cases_;  // those that are in the network
  NamedQueries limits_;
  ArrayStore store_;
  std::optional<Investigator> investigator_;
  InfectorJob::State draws_;
  std::optional<InfectorJob> ranker_;
};

}  // namespace

void check_trace_folder(const TraceJob& job) {
  std::error_code error;
  if (!std::filesystem::exists(job.folder, error)) return;
  if (!std::filesystem::is_directory(job.folder, error))
    throw InputError(job.folder.string() +
                     ": this is a file, and trace writes a folder. Give -o another name.");
  std::vector<std::string> paths = tables_of_cases(job);
  paths.push_back(job.batch.network.path);
  const std::vector<std::string> names = input_files(paths, job.batch.network.import);
  const std::vector<std::filesystem::path> inputs(names.begin(), names.end());
  for (const std::filesystem::path& file : trace_files(job.folder)) check_output(file, inputs);
}

TraceResult trace_in_memory(NamedNetwork& named, const TraceJob& job, Observer& observer,
                            std::atomic<bool>& stop, StageTimes& times) {
  const ThreadScope threads(job.batch.machine.threads);
  if (!job.folder.empty()) check_trace_folder(job);
  TraceWork work({std::shared_ptr<void>(), &named}, job, Investigator::all_chains, observer);
  times.end_stage("read");
  if (!run_rounds_in_memory(work, job.batch.machine, observer, stop)) return work.release();
  times.end_stage("solve");
  work.gather();
  if (!job.folder.empty()) work.write_files();
  times.end_stage("write");
  return work.release();
}

void encode_links(const TraceResult& result, const std::function<void(const AnswerRows&)>& take) {
  const AnswerEncoder encoder(*result.findings.named, result.limits, {});
  AnswerLayout layout = encoder.layout();
  layout.time_form = result.findings.time_form;
  AnswerRows rows = encoder.encode(result.findings.chains);
  rows.layout = &layout;
  take(rows);
}

std::unique_ptr<RoundWork> load_trace(const TraceJob& job, Observer& observer, StageTimes& times) {
  ImportOptions import = job.batch.network.import;
  import.keeps_all_edge_columns = true;
  auto named = std::make_shared<NamedNetwork>(read_network(job.batch.network.path, import));
  observer.tell_of_reading(*named);
  auto work = std::make_unique<TraceWork>(std::move(named), job, chains_in_the_report, observer);
  times.end_stage("read");
  return work;
}

}  // namespace pathmill
