#include "io/queries/table_digest.hpp"

#include <fmt/format.h>

#include <tuple>
#include <utility>

#include "io/files/hdf5/attributes.hpp"
#include "io/files/hdf5/provenance.hpp"
#include "io/files/outputs/pending_file.hpp"
#include "io/tables/hasher.hpp"
#include "io/tables/table_path.hpp"

namespace pathmill {
namespace {

constexpr std::string_view digest_format = "pathmill-digest";

std::uint64_t digest_checksum(const TableDigest& digest) {
  Hasher hasher;
  hasher.add(digest.stamp);
  hasher.add(std::vector{digest.hash, digest.row_count, digest.layout_hash});
  hasher.add(digest.surveyed_blocks);
  hasher.add(digest.block_hashes);
  for (const std::string& warning : digest.warnings) hasher.add(warning);
  return hasher.hash();
}

std::uint64_t hash_rows(const NamedQueries& queries, std::size_t first, std::size_t count) {
  const QueryTable& table = queries.table;
  Hasher hasher;
  const auto add_cells = [&](const auto& column) {
    hasher.add(column.empty() ? std::span(column.data(), 0) : std::span(column.data() + first, count));
  };
  const auto add_ids = [&](const IdColumn& ids) {
    hasher.add(ids.form);
    add_cells(ids.integers);
    for (std::size_t row = first; row < first + count && !ids.empty(); ++row) {
      if (ids.is_text()) hasher.add(ids.texts[row]);
      if (ids.is_blank(row)) hasher.add(row - first);
    }
  };
  add_cells(table.source);
  add_cells(table.target);
  add_cells(table.defect);
  add_cells(table.kernel);
  for (const Field field : all_fields) {
    add_cells(table.fields[index_of(field)]);
    hasher.add(queries.defaults.fields.number(field));
  }
  hasher.add(queries.defaults.kernel);
  for (const LimitColumn& limit : table.limits) {
    add_cells(limit.cells);
    hasher.add(limit.fallback);
  }
  for (const std::string& text : table.texts) hasher.add(text);
  std::vector<Kind> kinds;
  for (const Question& question : std::span(table.question.data() + first, count))
    kinds.push_back(question.kind);
  hasher.add(kinds);
  for (const IdColumn* ids : {&queries.source_ids, &queries.target_ids, &queries.ids}) add_ids(*ids);
  for (const auto* numbers : {&queries.weights, &queries.source_snaps, &queries.target_snaps})
    add_cells(*numbers);
  for (const Column& column : queries.kept) {
    for (std::size_t row = first; row < first + count && column.type == CellType::text; ++row)
      hasher.add(column.texts[row]);
    add_cells(column.integers);
    add_cells(column.reals);
  }
  return hasher.hash();
}

}  // namespace

std::string stamp_of_table(const std::string& path) {
  const std::filesystem::path file = split_table_path(path).file;
  if (!std::filesystem::is_regular_file(file) || !h5::is_hdf5(file)) return {};
  return fmt::format("{} {}", std::filesystem::file_size(file),
                     std::filesystem::last_write_time(file).time_since_epoch().count());
}

std::vector<std::uint64_t> hash_blocks(const NamedQueries& queries, std::size_t block_rows) {
  std::vector<std::uint64_t> hashes;
  for (std::size_t first = 0; first < queries.table.row_count; first += block_rows)
    hashes.push_back(hash_rows(queries, first, std::min(block_rows, queries.table.row_count - first)));
  return hashes;
}

void write_digest(const std::filesystem::path& path, const TableDigest& digest) {
  PendingFile pending(path, {.format = any_format});
  h5::Object file = h5::Object::create_file(pending.temporary(), path);
  h5::stamp_format(file, std::string(digest_format));
  const std::vector whole{digest.hash, digest.row_count, digest.layout_hash, digest_checksum(digest)};
  file.write_dataset("whole", std::span(whole));
  file.write_dataset("surveyed_blocks", std::span(digest.surveyed_blocks));
  file.write_dataset("block_hashes", std::span(digest.block_hashes));
  std::string texts = digest.stamp + '\0';
  for (const std::string& warning : digest.warnings) texts += warning + '\0';
  file.write_dataset("texts", std::as_bytes(std::span(texts)));
  file.close();
  pending.publish();
}

std::optional<TableDigest> read_digest(const std::filesystem::path& path) try {
  constexpr std::size_t most_entries = 1 << 24;
  const h5::Object file = open_own_file(path);
  const auto read = [&]<class T>(const char* name, std::vector<T>& values) {
    const h5::Object dataset = file.open(name);
    values = dataset.read<T>(0, std::min(dataset.row_count(), most_entries));
  };
  TableDigest digest;
  std::vector<std::uint64_t> whole;
  std::vector<std::uint8_t> texts;
  read("whole", whole);
  read("surveyed_blocks", digest.surveyed_blocks);
  read("block_hashes", digest.block_hashes);
  read("texts", texts);
  std::string text;
  for (const std::uint8_t letter : texts) {
    letter == 0 ? digest.warnings.push_back(std::exchange(text, {}))
                : text.push_back(static_cast<char>(letter));
  }
  if (whole.size() != 4 || digest.warnings.empty()) return std::nullopt;
  digest.stamp = digest.warnings.front();
  digest.warnings.erase(digest.warnings.begin());
  std::tie(digest.hash, digest.row_count, digest.layout_hash) = std::tie(whole[0], whole[1], whole[2]);
  return digest_checksum(digest) == whole[3] ? std::optional(std::move(digest)) : std::nullopt;
} catch (const InputError&) {
  return std::nullopt;
}

}  // namespace pathmill
