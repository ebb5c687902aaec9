#include "io/queries/tntp_trips.hpp"

#include <absl/strings/ascii.h>
#include <absl/strings/match.h>
#include <absl/strings/numbers.h>
#include <absl/strings/str_split.h>
#include <fmt/format.h>

#include <algorithm>
#include <filesystem>

#include "io/files/errors.hpp"
#include "io/files/hdf5/object.hpp"
#include "io/tables/formats/text/text_stream.hpp"
#include "io/tables/table.hpp"
#include "io/tables/table_path.hpp"

namespace pathmill {
namespace {

class TripLines {
 public:
  TripLines(const std::string& path, const std::function<void(const TntpTrips&)>& take)
      : path_(path), take_(take) {}

  void read(absl::string_view line) {
    ++trips_.line;
    line = absl::StripAsciiWhitespace(line.substr(0, line.find('~')));
    if (line.empty()) return;
    if (line.front() == '<') return read_metadata(line);
    if (absl::StartsWithIgnoreCase(line, "Origin")) {
      line = absl::StripLeadingAsciiWhitespace(line.substr(6));
      const std::size_t end = std::min(line.find_first_of(" \t"), line.size());
      if (!absl::SimpleAtoi(line.substr(0, end), &trips_.origin))
        refuse(line, "'Origin' and a zone's number");
      ++origin_count_;
      line.remove_prefix(end);
    }
    for (const absl::string_view entry : absl::StrSplit(line, ';', absl::SkipWhitespace())) read_entry(entry);
  }

  std::uint64_t finish() const {
    // Planners scale trips and leave the total, or leave out empty origins. Both at once mean a cut file.
    if (origin_count_ < zone_count_ && total_ < 0.999 * declared_total_) {
      throw InputError(
          fmt::format("{}: its header promises {:.12g} trips from {} zones, and it has {:.12g} from {}; copy "
                      "it again if it is "
                      "truncated, or correct <TOTAL OD FLOW>",
                      path_, declared_total_, zone_count_, total_, origin_count_));
    }
    return zone_count_;
  }

 private:
  void read_metadata(absl::string_view line) {
    const absl::string_view value = line.substr(std::min(line.find('>'), line.size() - 1) + 1);
    if (absl::StartsWith(line, "<NUMBER OF LINKS>"))
      throw InputError(path_ + ": this is a network, and no table of trips; give --demand the file of trips");
    if ((absl::StartsWith(line, "<NUMBER OF ZONES>") && !absl::SimpleAtoi(value, &zone_count_)) ||
        (absl::StartsWith(line, "<TOTAL OD FLOW>") && !absl::SimpleAtod(value, &declared_total_)))
      refuse(line, "a number after the name");
  }

  void read_entry(absl::string_view entry) {
    const std::size_t colon = entry.find(':');
    if (origin_count_ == 0) refuse(entry, "'Origin' and a zone's number first");
    if (colon == absl::string_view::npos || !absl::SimpleAtoi(entry.substr(0, colon), &trips_.destination) ||
        !absl::SimpleAtod(entry.substr(colon + 1), &trips_.weight))
      refuse(entry, "a zone, a colon, its trips and a semicolon, as in '2 : 10.5;'");
    total_ += trips_.weight;
    take_(trips_);
  }

  [[noreturn]] void refuse(absl::string_view text, std::string_view expected) const {
    throw InputError(fmt::format("{}, line {}: {} cannot be read; write {}", path_, trips_.line,
                                 in_quotes(std::string(absl::StripAsciiWhitespace(text))), expected));
  }

  const std::string& path_;
  const std::function<void(const TntpTrips&)>& take_;
  TntpTrips trips_{0, 0, 0, 0};
  std::uint64_t zone_count_ = 0;
  std::uint64_t origin_count_ = 0;
  double declared_total_ = 0;
  double total_ = 0;
};

}  // namespace

std::optional<std::uint64_t> read_tntp_trips(const std::string& path,
                                             const std::function<void(const TntpTrips&)>& take) {
  const TablePath where = split_table_path(path);
  std::error_code ignored;
  if (!std::filesystem::is_regular_file(where.file, ignored) || h5::is_hdf5(where.file)) return std::nullopt;
  const RawInput input(where.file);
  std::optional<TextStream> stream;
  std::string text;
  bool has_more = false;
  try {
    // The format is ASCII but for its comments, and this encoding takes any byte.
    has_more = stream.emplace(input, where.inner, "latin1").append_to(text);
  } catch (const InputError&) {
    return std::nullopt;  // the reader of tables says what is wrong with it
  }
  const std::size_t start = text.find_first_not_of(" \t\r\n");
  if (start == std::string::npos || (text[start] != '<' && text[start] != '~') ||
      text.find("<NUMBER OF ZONES>") == std::string::npos)
    return std::nullopt;
  TripLines lines(path, take);
  while (true) {
    std::size_t first = 0;
    for (std::size_t end = 0; (end = text.find('\n', first)) != std::string::npos; first = end + 1)
      lines.read({text.data() + first, end - first});
    text.erase(0, first);
    if (!has_more) break;
    has_more = stream->append_to(text);
  }
  lines.read(text);
  return lines.finish();
}

}  // namespace pathmill
