#include "io/files/hdf5/provenance.hpp"

#include <absl/strings/str_join.h>
#include <absl/strings/str_split.h>
#include <absl/time/clock.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "io/files/checksum.hpp"
#include "io/files/hdf5/attributes.hpp"

namespace pathmill {
namespace {

void write_seconds(const h5::Object& file, const std::string& name, const Seconds& seconds) {
  const h5::Object group = file.create_group(name);
  for (const auto& [key, value] : seconds) h5::set_number(group, key, value);
}

Seconds read_seconds(const h5::Object& file, const std::string& name) {
  Seconds seconds;
  if (!file.has(name)) return seconds;
  const h5::Object group = file.open(name);
  for (const std::string& key : h5::attribute_names(group)) {
    seconds[key] = h5::number_attribute(group, key).value_or(0);
  }
  return seconds;
}

// HDF5 keeps texts where it has no checksum. These are the ones that give the cells their meaning.
std::int64_t checksum_of_texts(const h5::Object& file) {
  Checksum sum;
  for (const char* name : {"time_form", "time_unit", "time_zone"})
    sum.add(h5::text_attribute(file, name).value_or("") + "\n");
  if (file.has("defaults")) {
    const h5::Object defaults = file.open("defaults");
    for (const std::string& name : h5::attribute_names(defaults))
      sum.add(h5::text_attribute(defaults, name).value_or("") + "\n");
  }
  return static_cast<std::int64_t>(sum.value() >> 12);  // a double holds it
}

// Memory decides only which rows are undecided for lack of it, and those are tried again.
std::string without_memory(std::string options) {
  const std::size_t first = options.find(" memory=");
  return first == std::string::npos ? options : options.erase(first, options.find(' ', first + 1) - first);
}

}  // namespace

std::string WorkIdentity::fingerprint() const {
  Checksum sum;
  sum.add(fmt::format("{} {} {}", network_hash, queries_hash, without_memory(options)));
  return hash_text(sum.value());
}

void add_seconds(Seconds& sum, const Seconds& more) {
  for (const auto& [key, value] : more) sum[key] += value;
}

void write_provenance(const h5::Object& file, const Provenance& provenance) {
  h5::set_text(file, "pathmill_version", provenance.version);
  h5::set_text(file, "command", provenance.command);
  h5::set_text(file, "created", absl::FormatTime("%Y-%m-%dT%H:%M:%SZ", absl::Now(), absl::UTCTimeZone()));
  h5::set_text(file, "network_hash", provenance.work.network_hash);
  h5::set_text(file, "queries_hash", provenance.work.queries_hash);
  h5::set_text(file, "options", provenance.work.options);
  h5::set_integer(file, "shard", provenance.shard.index);
  h5::set_integer(file, "shard_count", provenance.shard.count);
  h5::set_integer(file, "texts_checksum", checksum_of_texts(file));
  h5::set_integer(file, "personal_data", provenance.has_personal_data ? 1 : 0);
  if (!provenance.recipe.empty()) h5::set_text(file, "recipe", provenance.recipe);
  if (provenance.scarce_memory > 0) h5::set_number(file, "scarce_memory", provenance.scarce_memory);
  if (provenance.open_rows > 0)
    h5::set_integer(file, "open_rows", static_cast<std::int64_t>(provenance.open_rows));
  if (!provenance.warnings.empty()) h5::set_text(file, "warnings", absl::StrJoin(provenance.warnings, "\n"));
  write_seconds(file, "stage_seconds", provenance.stage_seconds);
  write_seconds(file, "kernel_seconds", provenance.kernel_seconds);
}

Provenance read_provenance(const h5::Object& file) {
  const auto text = [&](const char* name) { return h5::text_attribute(file, name).value_or(""); };
  const double index = h5::number_attribute(file, "shard").value_or(0);
  const double count = h5::number_attribute(file, "shard_count").value_or(1);
  if (!(index >= 0 && index < count && count < 0x1p32)) {
    throw DamagedFile(file.file_name(),
                      file.file_name() + ": its shard number is damaged. Compute it again.");
  }
  const double open_rows = h5::number_attribute(file, "open_rows").value_or(0);
  const std::optional<double> checksum = h5::number_attribute(file, "texts_checksum");
  if (checksum && *checksum != static_cast<double>(checksum_of_texts(file))) {
    throw DamagedFile(
        file.file_name(),
        file.file_name() + " is damaged: its units or defaults have changed. Compute it again.");
  }
  return {.work = {text("network_hash"), text("queries_hash"), text("options")},
          .shard = {static_cast<std::uint32_t>(index), static_cast<std::uint32_t>(count)},
          .version = text("pathmill_version"),
          .command = text("command"),
          .stage_seconds = read_seconds(file, "stage_seconds"),
          .kernel_seconds = read_seconds(file, "kernel_seconds"),
          .scarce_memory = h5::number_attribute(file, "scarce_memory").value_or(0),
          .open_rows = open_rows >= 0 && open_rows < 0x1p53 ? static_cast<std::uint64_t>(open_rows) : 0,
          .warnings = absl::StrSplit(text("warnings"), '\n', absl::SkipEmpty()),
          .has_personal_data = h5::number_attribute(file, "personal_data") != 0,
          .recipe = text("recipe")};
}

h5::Object open_own_file(const std::filesystem::path& path) {
  if (::access(path.c_str(), R_OK) != 0) {
    throw InputError(fmt::format("{}: cannot read: {}. Check the name.", path.string(),
                                 std::generic_category().message(errno)));
  }
  if (!h5::is_hdf5(path)) {
    throw InputError(path.string() + ": this is not an HDF5 file. Name one that pathmill wrote.");
  }
  return h5::Object::open_file(path);
}

std::string format_of(const h5::Object& file) { return h5::text_attribute(file, "format").value_or(""); }

}  // namespace pathmill
