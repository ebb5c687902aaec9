// What a file of results, whole or partial, says about the work that made it.
#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <string>
#include <utility>
#include <vector>

#include "io/files/errors.hpp"
#include "io/files/hdf5/object.hpp"

namespace pathmill {

struct Shard {
  std::uint32_t index = 0;
  std::uint32_t count = 1;
  bool operator==(const Shard&) const = default;
};

// Results may be mixed only if they agree in all of this.
struct WorkIdentity {
  std::string network_hash;
  std::string queries_hash;
  std::string options;  // those that change the results, as text

  std::string fingerprint() const;
  bool operator==(const WorkIdentity& other) const { return fingerprint() == other.fingerprint(); }
};

using Seconds = std::map<std::string, double>;  // by the name of a stage or a kernel

void add_seconds(Seconds& sum, const Seconds& more);

struct Provenance {
  WorkIdentity work;
  Shard shard;
  std::string version;  // of pathmill
  std::string command;
  Seconds stage_seconds;
  Seconds kernel_seconds;       // summed over the threads
  double scarce_memory = 0;     // the run's bytes, if some rows are undecided for lack of more
  std::uint64_t open_rows = 0;  // those that a deadline left undone
  std::vector<std::string> warnings = {};
  bool has_personal_data = true;  // as a file that does not say is taken to
  std::string recipe = {};        // for a shard that only its own command can merge: how to call that

  bool may_improve() const { return scarce_memory > 0 || open_rows > 0; }  // with another run
};

// Comes after the file's units and defaults, for which it holds a checksum.
void write_provenance(const h5::Object& file, const Provenance& provenance);
Provenance read_provenance(const h5::Object& file);

// Opens a file that pathmill should have written, with a plain message if it is absent or no HDF5.
h5::Object open_own_file(const std::filesystem::path& path);
// The root attribute `format`, or the empty text.
std::string format_of(const h5::Object& file);

// A file of pathmill's own that does not hold what was written. Its work can be done again.
class DamagedFile : public InputError {
 public:
  DamagedFile(std::filesystem::path path, const std::string& message)
      : InputError(message), path_(std::move(path)) {}
  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

}  // namespace pathmill
