#include "pipeline/batch/batch_work.hpp"

#include <fmt/format.h>
#include <tbb/blocked_range.h>
#include <tbb/parallel_for.h>
#include <tbb/task_arena.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "io/files/checksum.hpp"
#include "io/files/errors.hpp"
#include "io/tables/cells/time_scale.hpp"
#include "io/tables/cells/time_text.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/hasher.hpp"
#include "io/tables/words.hpp"
#include "jobs/worker.hpp"
#include "pipeline/batch/link_tours.hpp"
#include "pipeline/batch/memory_plan.hpp"
#include "pipeline/batch/task_queue.hpp"
#include "pipeline/engine/optional_structures.hpp"

namespace pathmill {
namespace {

// Those that were asked for, and then those under a limit.
std::vector<std::string> summed_names(const BatchOptions& options, const NamedQueries& queries) {
  std::vector<std::string> names = options.sums;
  for (const LimitColumn& limit : queries.table.limits) {
    if (!is_one_of(limit.column, "cost time hops")) names.push_back(limit.column);
  }
  return names;
}

// An empty cell is 0 under a limit, and so in the total too. `filled` keeps the copies that this takes.
std::vector<ColumnToSum> columns_to_sum(const NamedNetwork& named, const BatchOptions& options,
                                        const NamedQueries& queries,
                                        std::deque<std::vector<double>>& filled) {
  std::vector<ColumnToSum> columns = summed_columns(named, summed_names(options, queries));
  const std::vector<ColumnToSum> limited = summed_columns(named, summed_names({}, queries));
  const auto is_blank = [](double cell) { return std::isnan(cell); };
  for (ColumnToSum& column : columns) {
    const auto is_same = [&](const ColumnToSum& other) { return other.total == column.total; };
    if (std::none_of(limited.begin(), limited.end(), is_same) ||
        std::none_of(column.values.begin(), column.values.end(), is_blank))
      continue;
    std::vector<double>& values = filled.emplace_back(column.values.begin(), column.values.end());
    std::replace_if(values.begin(), values.end(), is_blank, 0.0);
    column.values = values;
  }
  return columns;
}

// While it waits for the others, the caller must not take up another block: its solver is in use.
void share_with_idle_threads(std::size_t count, const RangeWork& work) {
  if (tbb::this_task_arena::max_concurrency() == 1) return work(0, count);
  tbb::this_task_arena::isolate([&] {
    tbb::parallel_for(tbb::blocked_range<std::size_t>(0, count),
                      [&](const auto& part) { work(part.begin(), part.end()); });
  });
}

// The side of the road on which a stop lies depends on them, and a network's hash leaves them out.
std::string identity_of_coordinates(const NamedNetwork& named) {
  Hasher hasher;
  hasher.add(named.network.vertices.lon);
  hasher.add(named.network.vertices.lat);
  return " coordinates=" + hash_text(hasher.hash());
}

void check_idle_defaults(const NamedQueries& queries, const QueryOptions& options, Observer& observer) {
  const IdleDefaults idle = idle_defaults(queries.table, queries.defaults);
  for_each_field(idle.limits, [&](Field field) {
    throw InputError(
        fmt::format("--{} reaches no row of {}, since the kind '{}' has no use for it. Leave it out, or ask "
                    "for another kind.",
                    option_name(field), queries.label, name_of(queries.table.question.front().kind)));
  });
  for_each_field(idle.harmless, [&](Field field) {
    if (options.defaults[index_of(field)].empty()) return;  // it is the network's own
    observer.warn(fmt::format("--{} has no effect, since no row's kind uses it", option_name(field)));
  });
}

SolveOptions solve_options(const LoadedNetwork& network, const NamedQueries& queries,
                           const BatchOptions& options, const Machine& machine) {
  // A report draws the curves of a scenario study. Those of a large batch would be most of its answers.
  constexpr std::size_t most_rows_of_a_study = 256;
  SolveOptions solving{options.writes_paths || !summed_names(options, queries).empty(),
                       network.has_index,
                       machine.instructions,
                       options.keeps_all_people,
                       share_with_idle_threads,
                       machine.usable_memory()};
  const bool writes_incidence = options.list_files.contains(List::incidence);
  if (const TimeScale scale(network.named->time_frame); scale.has_unit()) {
    solving.day = Duration{scale.to_units(seconds_per_day)};
    solving.wants_incidence =
        writes_incidence || options.keeps_all_people || queries.whole_row_count() <= most_rows_of_a_study;
  } else if (writes_incidence) {
    throw InputError("--incidence counts by days, and the network's times have no unit; give --time-unit");
  }
  return solving;
}

}  // namespace

Fields load_defaults(const NamedNetwork& named, const QueryOptions& options) {
  QueryDefaults given{{}, options.kind};
  for (const Field field : all_fields)
    given.fields.set(field, options.defaults[index_of(field)].empty() ? not_given : 0);
  return read_default_fields(options, named, classify(named.network, {}, given, {}).family).fields;
}

NamedQueries load_queries(const Table& table, const NamedNetwork& named, const QueryOptions& options,
                          Observer& observer) {
  TypedQueries typed = read_queries(table, named, options);
  classify_rows(named.network, typed.queries.defaults, typed.queries.table);
  refuse_missing_weights(named, typed.queries.table);
  const Fields defaults = load_defaults(named, options);
  for (const Field field : all_fields) {
    if (is_instant(field)) typed.queries.defaults.fields.set(field, defaults.number(field));
  }
  NamedQueries queries = settle_times(std::move(typed), named);
  link_tours(queries, named);
  refuse_free_energy(queries, named);
  observer.warn_all(queries.warnings);
  return queries;
}

BatchWork::BatchWork(LoadedNetwork network, NamedQueries queries, const BatchOptions& options,
                     const Machine& machine, Observer& observer)
    : network_(std::move(network)),
      queries_(std::move(queries)),
      options_(options),
      given_memory_(machine.memory),
      batch_(named().network, queries_.table, queries_.defaults,
             solve_options(network_, queries_, options, machine)),
      encoder_(named(), queries_,
               {options.writes_paths, batch_.has_timed_queries(),
                columns_to_sum(named(), options, queries_, filled_columns_), batch_.figures(),
                options.typed_defaults, options.keeps_all_people, batch_.lists()}),
      parts_(encoder_.layout(), options.list_files, network_.named.get()) {
  for (const auto& [list, file] : options.list_files) {
    if (!layout().has_list(list))
      observer.warn(fmt::format("the batch simulates no outbreak, so --{} gets no rows", name_of(list)));
  }
  // The other rows of a shard's table have been checked before, and so has a batch that is answered.
  if (!queries_.excerpt && !options.is_answered) check_idle_defaults(queries_, options.queries, observer);
  for (const auto& [cause, row] : batch_.explanations())
    observer.warn(fmt::format("{}: {}, so the row is invalid", queries_.locate(row), cause));
}

WorkIdentity BatchWork::identity() const {
  const TimeFrame& frame = named().time_frame;
  std::string options = fmt::format("effort={} paths={:d} index={:d}", options_.effort, options_.writes_paths,
                                    network_.has_index);
  if (given_memory_) options += fmt::format(" memory={}", *given_memory_);
  if (!frame.unit.empty()) options += " time_unit=" + frame.unit;
  if (!frame.zone.empty()) options += " time_zone=" + frame.zone;
  if (queries_.tours && queries_.is_given(Field::approach)) options += identity_of_coordinates(named());
  if (layout().has_all_people) options += " people=all";
  if (layout().has_list(List::incidence)) options += " incidence";
  const bool has_vehicles =
      std::ranges::any_of(size_fields, [&](Field field) { return queries_.is_given(field); });
  if (!queries_.table.texts.empty() || layout().has_list(List::pauses) || layout().has_list(List::people) ||
      has_vehicles)
    options += identity_of_columns(named());
  return {hash_text(named().hash), hash_text(queries_.hash),
          options + identity_of_sums(named(), summed_names(options_, queries_))};
}

SearchBudget BatchWork::prepare(const Machine& machine, Observer& observer) {
  const std::uint64_t memory = machine.usable_memory();
  observer.note(
      fmt::format("solving {} on {} within {}", counted(queries_.whole_row_count(), "query", "queries"),
                  counted(static_cast<std::uint64_t>(machine.threads), "thread"), format_bytes(memory)));
  constexpr std::size_t bytes_for_a_query = 48;
  Machine allowed = machine;
  allowed.may_omit_structures &= options_.queries.kernel == Kernel::none && queries_.table.kernel.empty();
  omit_what_does_not_fit(network_, allowed, queries_.whole_row_count() * bytes_for_a_query,
                         !queries_.table.points.empty(), observer);
  observer.note_all(batch_.prepare(network_.store));
  const MemoryPlan plan = plan_memory(memory - batch_.bytes_outside_store(), named().network, network_.store,
                                      queries_.whole_row_count());
  // Waking other threads takes longer than most single rows. Only the runs of an outbreak could use them.
  const int threads = batch_.size() == 1 && !layout().has_list(List::people) ? 1 : machine.threads;
  return {threads, options_.effort, plan.searches, plan.buffer, false, plan.scratch};
}

std::unique_ptr<BlockQueue> BatchWork::blocks(Shard shard, std::vector<bool> is_done) const {
  const std::size_t count = (queries_.whole_row_count() + Batch::block_rows - 1) / Batch::block_rows;
  return std::make_unique<TaskQueue>(
      batch_, queries_, (is_uniform() ? whole_blocks_of : team_of)(shard, count), std::move(is_done));
}

bool BatchWork::is_uniform() const {
  constexpr std::size_t least_blocks_for_each_surveyed = 8;
  return queries_.excerpt ||
         (batch_.size() > 0 &&
          batch_.surveyed_blocks().size() * least_blocks_for_each_surveyed <= batch_.block_count());
}

// A query that ran out of a lesser effort than the batch's waits for a later pass.
std::unique_ptr<Solved> BatchWork::encode(std::span<const Answer> answers, const Limits& limits) const {
  std::set<QueryId> postponed;
  for (const Answer& answer : answers) {
    if (answer.reason == Reason::out_of_effort && limits.effort < options_.effort)
      postponed.insert(answer.query);
  }
  if (postponed.empty()) return std::make_unique<AnswerBlock>(encoder_.encode(answers));
  std::vector<Answer> settled;
  std::copy_if(answers.begin(), answers.end(), std::back_inserter(settled),
               [&](const Answer& answer) { return !postponed.contains(answer.query); });
  return std::make_unique<AnswerBlock>(encoder_.encode(settled));
}

std::unique_ptr<Solved> BatchWork::open_rows(std::span<const std::uint64_t> rows) const {
  std::vector<Answer> answers;
  for (const std::uint64_t row : rows) {
    const Query query = batch_[queries_.query_in(row)].query;
    Answer& answer = answers.emplace_back(blank_answer(query, Kernel::none));
    for (VertexId* end : {&answer.source, &answer.target}) {
      if (batch_.is_along_an_edge(*end)) *end = no_id<VertexId>;
    }
    answer.status = query.defect == Reason::none ? Status::undecided : Status::invalid;
    answer.reason = query.defect == Reason::none ? Reason::out_of_time : query.defect;
  }
  return std::make_unique<AnswerBlock>(encoder_.encode(answers));
}

BlockSolver BatchWork::make_solver() const {
  return [this, worker = std::make_shared<Worker>(batch_)](const WorkBlock& block,
                                                           const Limits& given) -> std::unique_ptr<Solved> {
    // Rows that share a search pool their effort, and one hard row could use it all. So in a pass that is to
    // find the easy rows, a large group gets no more than a small one.
    constexpr std::size_t small_group = 16;
    Limits limits = given;
    if (given.effort < options_.effort && pools_its_effort(block.task.group))
      limits.effort =
          std::max<std::uint64_t>(given.effort / (1 + block.task.group.queries.size() / small_group), 1);
    const auto hand_over = [&](std::span<const Answer> answers, QueryId next) {
      std::uint64_t count = 1;
      for (std::size_t row = 1; row < answers.size(); ++row)
        count += answers[row].query != answers[row - 1].query ? 1U : 0U;
      block.hand_over(encode(answers, limits), count, queries_.whole_row(next));
    };
    const std::optional<std::vector<Answer>> answers = worker->solve(
        block.task, limits,
        {layout().row_bytes(), layout().step_bytes(), queries_.query_in(block.first_row), hand_over});
    if (!answers) return nullptr;
    return encode(*answers, limits);
  };
}

}  // namespace pathmill
