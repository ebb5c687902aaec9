#include "pipeline/batch/shard_reading.hpp"

#include <fmt/format.h>

#include <set>

#include "io/tables/counts.hpp"
#include "io/tables/hasher.hpp"
#include "io/tables/table_path.hpp"
#include "pipeline/version.hpp"
#include "pipeline/work/shards.hpp"

namespace pathmill {
namespace {

std::uint64_t hash_of_layout(const AnswerLayout& layout) {
  Hasher hasher;
  for (const auto* columns : {&layout.columns, &layout.step_columns}) {
    for (const AnswerColumn& column : *columns) {
      hasher.add(column.name);
      hasher.add(std::vector<std::size_t>{index_of(column.type), column.width, column.minus_one_is_blank});
    }
  }
  return hasher.hash();
}

// Of all that may change what some row means, or a warning. The bindings name every member, so that a new
// option does not compile until it has been considered here.
std::uint64_t hash_of_options(const BatchOptions& options, const Table& table) {
  const auto& [defaults, kind, kernel, snap, text_options, source, target, kept] = options.queries;
  const auto& [snap_mode, most_metres] = snap;
  const auto& [delimiter, decimal_mark, date_order, encodings, ignored, id_rule, in_memory] = text_options;
  const TablePath where = split_table_path(table.label);
  const std::string encoding = encodings.of(where.file, where.inner);  // `ignored` shows in the names
  Hasher hasher;
  for (const std::string& text : defaults) hasher.add(text);
  for (const auto* texts : {&kept, &options.sums, &table.names}) {
    for (const std::string& text : *texts) hasher.add(text);
  }
  for (const std::string& text : {source, target, encoding, table.label}) hasher.add(text);
  hasher.add(kind.value_or(no_id<Kind>));
  hasher.add(kernel);
  hasher.add(snap_mode);
  hasher.add(most_metres.value_or(-1));
  hasher.add(decimal_mark);
  hasher.add(date_order);
  if (id_rule != IdRule::unstated) hasher.add(id_rule);
  hasher.add(options.list_files.empty());
  return hasher.hash();
}

class TableReading {
 public:
  // The file is looked at first, so that a change during the reading shows later.
  TableReading(const BatchJob& job, Observer& observer)
      : job_(job),
        observer_(observer),
        file_stamp_(job.everyone.empty() ? stamp_of_table(job.queries) : ""),
        inputs_(open_inputs(job, observer)) {}

  DigestedWork read_whole() {
    const bool can_seek = inputs_.table->show_only({});
    WarningList heard;
    DigestedWork read{
        work_for(load_queries(*inputs_.table, *inputs_.network.named, job_.options.queries, heard), heard),
        {}};
    observer_.warn_all(heard.warnings);
    const NamedQueries& queries = read.work->queries();
    // Points along edges change the network that is searched, and dates the clock, for all rows.
    if (!can_seek || file_stamp_.empty() || !read.work->is_uniform() || !queries.table.points.empty() ||
        read.work->batch().has_timed_queries())
      return read;
    const std::vector<std::size_t>& surveyed = read.work->batch().surveyed_blocks();
    read.digest = {stamp(),
                   queries.hash,
                   queries.table.row_count,
                   hash_of_layout(read.work->layout()),
                   {surveyed.begin(), surveyed.end()},
                   hash_blocks(queries, Batch::block_rows),
                   std::move(heard.warnings)};
    return read;
  }

  // Null unless the rows and the columns of their answers come out as they did in the whole table.
  std::unique_ptr<BatchWork> read_excerpt(const TableDigest& digest, Shard shard) {
    if (digest.stamp != stamp()) return nullptr;
    std::set<std::size_t> blocks(digest.surveyed_blocks.begin(), digest.surveyed_blocks.end());
    for (const std::size_t block : whole_blocks_of(shard, digest.block_hashes.size()).blocks)
      blocks.insert(block);
    std::vector<TableRange> ranges;
    std::vector<std::uint64_t> hashes;
    for (const std::size_t block : blocks) {
      ranges.push_back({block * Batch::block_rows, (block + 1) * Batch::block_rows});
      hashes.push_back(digest.block_hashes.at(block));
    }
    if (!inputs_.table->show_only(ranges)) return nullptr;

    WarningList heard;
    NamedQueries queries = load_queries(*inputs_.table, *inputs_.network.named, job_.options.queries, heard);
    if (hash_blocks(queries, Batch::block_rows) != hashes) return nullptr;
    const std::size_t rows_read = queries.table.row_count;
    queries.hash = digest.hash;
    queries.excerpt = {Batch::block_rows, digest.row_count, {blocks.begin(), blocks.end()}};
    std::unique_ptr<BatchWork> work = work_for(std::move(queries), heard);
    if (hash_of_layout(work->layout()) != digest.layout_hash) return nullptr;
    observer_.note(fmt::format("{}: this shard has read {} of its {} rows", inputs_.table->label,
                               with_commas(rows_read), with_commas(digest.row_count)));
    observer_.warn_all(digest.warnings);
    return work;
  }

 private:
  std::string stamp() const {
    return fmt::format("{} {:x} {:x} {} {}", file_stamp_, inputs_.network.named->hash,
                       hash_of_options(job_.options, *inputs_.table), inputs_.network.has_index,
                       program_version());
  }

  std::unique_ptr<BatchWork> work_for(NamedQueries queries, Observer& observer) const {
    return std::make_unique<BatchWork>(inputs_.network, std::move(queries), job_.options, job_.machine,
                                       observer);
  }

  const BatchJob& job_;
  Observer& observer_;
  std::string file_stamp_;
  OpenInputs inputs_;
};

}  // namespace

DigestedWork load_and_digest(const BatchJob& job, Observer& observer) {
  return TableReading(job, observer).read_whole();
}

std::unique_ptr<BatchWork> load_shard(const BatchJob& job, Shard shard, const WorkFolder& folder,
                                      Observer& observer) {
  TableReading reading(job, observer);
  if (const std::optional<TableDigest> digest = read_digest(folder.digest_file())) {
    if (std::unique_ptr<BatchWork> work = reading.read_excerpt(*digest, shard)) return work;
  }
  DigestedWork read = reading.read_whole();
  if (read.digest) {
    make_folder(folder.root());
    write_digest(folder.digest_file(), *read.digest);
  }
  return std::move(read.work);
}

}  // namespace pathmill
