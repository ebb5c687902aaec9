#include "pipeline/batch/batch_job.hpp"

#include <fmt/format.h>

#include "io/answers/answer_decoder.hpp"
#include "io/answers/answer_reader.hpp"
#include "io/tables/memory_table.hpp"
#include "jobs/audit.hpp"
#include "pipeline/batch/everyone.hpp"

namespace pathmill {

OpenInputs open_inputs(const BatchJob& job, Observer& observer) {
  const QueryOptions& options = job.options.queries;
  // The header tells which of the network's columns to load. A fault of the network is still named first.
  std::unique_ptr<Table> table;
  std::exception_ptr failure;
  try {
    if (!job.queries.empty())
      table = open_queries(job.queries, options.text, job.network.import.column_roles);
  } catch (const InputError&) {
    failure = std::current_exception();
  }
  if (!job.everyone.empty()) table = std::make_unique<MemoryTable>();
  NetworkInput input = job.network;
  if (table) input.import.roles_used_elsewhere = table->given_roles;
  if (failure) input.import.roles_used_elsewhere = input.import.column_roles;
  input.import.edge_columns = job.options.sums;
  input.import.keeps_all_edge_columns |= table && names_network_columns(*table, options);
  LoadedNetwork network = load_network(input, observer);
  if (failure) std::rethrow_exception(failure);
  if (!job.everyone.empty()) table = table_of_everyone(network.named->vertex_ids, job.everyone);
  return {std::move(network), std::move(table)};
}

BatchInputs load_inputs(const BatchJob& job, Observer& observer) {
  auto [network, table] = open_inputs(job, observer);
  BatchInputs inputs{std::move(network)};
  if (table) inputs.queries = load_queries(*table, *inputs.network.named, job.options.queries, observer);
  return inputs;
}

std::unique_ptr<BatchWork> load_work(const BatchJob& job, Observer& observer, StageTimes& times) {
  BatchInputs inputs = load_inputs(job, observer);
  times.end_stage("read");
  return std::make_unique<BatchWork>(std::move(inputs.network), std::move(inputs.queries), job.options,
                                     job.machine, observer);
}

bool solve_table(const LoadedNetwork& network, const Table& queries, const BatchOptions& options,
                 const Machine& machine, Observer& observer, std::atomic<bool>& stop,
                 const std::function<void(const AnswerRows&)>& take) {
  constexpr std::size_t cells_in_a_block = 65536;
  const ThreadScope threads(machine.threads);
  BatchWork work(network, load_queries(queries, *network.named, options.queries, observer), options, machine,
                 observer);
  AnswerRows rows(work.layout());
  const bool is_complete = run_in_memory(work, machine, observer, stop, [&](Solved& solved) {
    static_cast<AnswerBlock&>(solved).move_run_to(rows);
    if (rows.size() + rows.step_count() < cells_in_a_block) return;
    take(rows);
    rows.clear();
  });
  take(rows);
  return is_complete;
}

Verdict verify_answers(const BatchJob& job, AnswerReader& answers, Observer& observer) {
  constexpr std::size_t most_faults_shown = 20;
  answers.refuse_partial();
  if (!answers.layout().has_paths())
    throw InputError(answers.file_name() + ": there are no paths to verify. Run again without --no-paths.");
  const ThreadScope threads(job.machine.threads);
  StageTimes times;
  BatchJob answered_job = job;
  answered_job.options.is_answered = true;
  const std::unique_ptr<BatchWork> work = load_work(answered_job, observer, times);

  Audit audit(work->batch());
  Verdict verdict{answers.row_count(), 0, 0, {}};
  const auto report = [&](const std::string& place, const std::string& fault) {
    if (++verdict.fault_count <= most_faults_shown) verdict.first_faults.push_back(place + ": " + fault);
  };
  // Paths that fit other inputs prove nothing about these: a better one may exist here, or one where there
  // was none.
  const WorkIdentity& answered = answers.provenance().work;
  if (answered.network_hash != work->identity().network_hash) {
    report(answers.file_name(),
           "the answers were computed on another network; give that of the run, with the same options");
  } else if (answered.queries_hash != work->identity().queries_hash) {
    report(answers.file_name(),
           "the answers were computed for other queries; give those of the run, with the same options");
  }
  const auto read_on = [&] {
    try {
      return answers.next();
    } catch (const DamagedFile& damage) {
      report("the file", damage.what());
      return false;
    }
  };
  while (read_on()) {
    for (const Answer& answer : decode_answers(answers.rows(), work->named(), &work->queries())) {
      if (!std::isnan(answer.cost.value)) ++verdict.path_count;
      const std::string fault = audit.check(answer);
      if (!fault.empty()) report(fmt::format("query {}", index_of(answer.query)), fault);
    }
  }
  if (const std::string fault = audit.check_end(); !fault.empty()) report(answers.file_name(), fault);
  return verdict;
}

}  // namespace pathmill
