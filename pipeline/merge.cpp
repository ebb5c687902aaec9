#include "pipeline/merge.hpp"

#include "io/answers/answer_reader.hpp"
#include "io/answers/matrix/matrix_reader.hpp"
#include "pipeline/batch/answer_parts.hpp"
#include "pipeline/engine/result_log.hpp"
#include "pipeline/matrix/pair_work.hpp"

namespace pathmill {
namespace {

std::unique_ptr<ResultFormat> format_of_shards(const ShardSet& shards, const ListFiles& lists) {
  const std::filesystem::path& first = shards.files.front();
  if (shards.format == matrix_shard_format && lists.empty())
    return std::make_unique<MatrixParts>(MatrixReader(first).layout());
  const AnswerLayout layout = shards.format == shard_format ? AnswerReader(first).layout() : AnswerLayout();
  const bool may_lack = shards.format != shard_format || layout.has_list(List::people);
  if (lists.contains(List::people) && !layout.has_all_people && may_lack)
    throw InputError(first.string() +
                     ": this shard does not list all people. Run the shards with --people too.");
  if (lists.contains(List::incidence) && !layout.has_list(List::incidence) && may_lack)
    throw InputError(first.string() +
                     ": this shard has no infections by day. Run the shards with --incidence too.");
  if (PairParts::describes(layout)) return std::make_unique<PairParts>(layout);
  return std::make_unique<AnswerParts>(layout, lists);
}

}  // namespace

Summary merge_shards(const ShardSet& shards, const WorkFolder& work, const std::atomic<bool>& stop,
                     const ListFiles& lists) {
  StageTimes times;
  const std::unique_ptr<ResultFormat> format = format_of_shards(shards, lists);
  std::vector<SortedFile> parts;
  parts.reserve(shards.files.size());
  for (const std::filesystem::path& file : shards.files) parts.push_back({file});
  const ResultFile result{work.output(), format->names().whole, shards.provenance};
  const std::optional<Tally> tally =
      publish_joined(*format, parts, format->row_count(), result, work.root(), stop);
  Summary summary = tally ? format->summary_of(result, *tally) : Summary{};
  times.end_stage("merge");
  summary.times = times;
  return summary;
}

}  // namespace pathmill
