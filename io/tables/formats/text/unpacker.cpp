#include "io/tables/formats/text/unpacker.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/format.h>

#include <algorithm>
#include <clocale>

#include "io/files/errors.hpp"
#include "io/tables/limits.hpp"

namespace pathmill {
namespace {

constexpr std::size_t piece_bytes = std::size_t{1} << 17;

// libarchive spells names in the thread's locale, and drops those that it cannot.
struct Utf8Locale {
  static inline const locale_t utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", nullptr);
  std::unique_ptr<std::remove_pointer_t<locale_t>, locale_t (*)(locale_t)> earlier{uselocale(utf8),
                                                                                   uselocale};
};

}  // namespace

Unpacker::Unpacker(RawInput input)
    : input_(std::move(input)),
      packed_(piece_bytes),
      piece_(piece_bytes),
      archive_(archive_read_new(), archive_read_free) {
  decompressor_ = Decompressor::open({packed_.data(), input_.read(0, packed_.data(), 4)});
  if (decompressor_) inflated_.resize(piece_bytes);
  for (const auto support :
       {archive_read_support_filter_bzip2, archive_read_support_filter_xz, archive_read_support_filter_lz4,
        archive_read_support_format_tar, archive_read_support_format_zip, archive_read_support_format_raw,
        archive_read_support_format_empty}) {
    support(archive_.get());
  }
  const auto fill = [](archive* /*reader*/, void* data, const void** bytes) -> la_ssize_t {
    auto& self = *static_cast<Unpacker*>(data);
    try {
      const std::string_view piece = self.next_piece();
      *bytes = piece.data();
      return static_cast<la_ssize_t>(piece.size());
    } catch (...) {
      self.failure_ = std::current_exception();
      return ARCHIVE_FATAL;
    }
  };
  const auto seek = [](archive* /*reader*/, void* data, la_int64_t offset, int whence) {
    auto& self = *static_cast<Unpacker*>(data);
    const std::size_t end = self.input_.known_size();
    const std::size_t base = whence == SEEK_SET ? 0 : whence == SEEK_CUR ? self.offset_ : end;
    self.offset_ = std::min(end, base + static_cast<std::size_t>(offset));
    return static_cast<la_int64_t>(self.offset_);
  };
  if (!decompressor_ && !input_.is_open_pipe()) archive_read_set_seek_callback(archive_.get(), seek);
  check(archive_read_open(archive_.get(), this, nullptr, fill, nullptr));
}

void Unpacker::refuse_damaged(const char* cause) const {
  throw InputError(fmt::format("{}: the packed file is truncated or damaged ({}); copy or pack it again",
                               input_.label(), cause != nullptr ? cause : "unknown cause"));
}

void Unpacker::check(long status) const {
  if (failure_) std::rethrow_exception(failure_);
  if (status < 0) refuse_damaged(archive_error_string(archive_.get()));
}

std::string_view Unpacker::read_packed() {
  const std::size_t count = input_.read(offset_, packed_.data(), packed_.size());
  offset_ += count;
  return {packed_.data(), count};
}

std::string_view Unpacker::next_piece() {
  if (!decompressor_) return read_packed();
  std::span<char> room(inflated_);
  while (!room.empty()) {
    if (unread_.empty()) unread_ = read_packed();
    const bool has_ended = unread_.empty();
    if (const char* const fault = decompressor_->step(unread_, room)) refuse_damaged(fault);
    if (!has_ended || room.empty()) continue;
    if (!decompressor_->is_whole()) refuse_damaged("it ends early");
    break;
  }
  return {inflated_.data(), inflated_.size() - room.size()};
}

std::optional<std::string> Unpacker::next_file() {
  const Utf8Locale locale;
  for (archive_entry* entry = nullptr;;) {
    const int status = archive_read_next_header(archive_.get(), &entry);
    check(status == ARCHIVE_WARN ? ARCHIVE_OK : status);
    if (status == ARCHIVE_EOF) return std::nullopt;
    if (archive_format(archive_.get()) == ARCHIVE_FORMAT_RAW) return "";
    const char* const path = archive_entry_pathname(entry);
    std::string name = fmt::format("/{}", path != nullptr ? path : "?");
    if (name.starts_with("/./")) name.erase(0, 2);
    const bool is_clutter = name.starts_with("/__MACOSX/") || name[name.rfind('/') + 1] == '.';
    if (archive_entry_filetype(entry) == AE_IFREG && !is_clutter) return name;
  }
}

std::string_view Unpacker::read() {
  const la_ssize_t count = archive_read_data(archive_.get(), piece_.data(), piece_.size());
  check(count);
  unpacked_ += static_cast<std::size_t>(count);
  if (unpacked_ > std::max(free_unpacked_bytes, max_unpacking_ratio * input_.known_size())) {
    throw InputError(
        fmt::format("{}: it unpacks to over {} times its size; if that is right, unpack it first",
                    input_.label(), max_unpacking_ratio));
  }
  return {piece_.data(), static_cast<std::size_t>(count)};
}

void Unpacker::check_rest() {
  while (decompressor_ && !next_piece().empty()) continue;
}

std::vector<std::string> files_in(const RawInput& input) {
  std::vector<std::string> names;
  Unpacker unpacker(input);
  while (const auto name = unpacker.next_file()) {
    if (name == "/[Content_Types].xml" || name == "/mimetype")
      throw InputError(
          input.label() +
          ": this is a spreadsheet's own format; save it under a name that ends in .xlsx or .ods");
    names.push_back(*name);
    if (name->empty()) return names;
  }
  unpacker.check_rest();
  return names;
}

std::vector<RawInput> unpack_files(const RawInput& input) {
  std::vector<RawInput> files;
  Unpacker unpacker(input);
  while (const auto name = unpacker.next_file()) {
    std::string bytes;
    for (std::string_view piece = unpacker.read(); !piece.empty(); piece = unpacker.read()) bytes += piece;
    files.emplace_back(input.label() + ":" + *name, std::move(bytes));
  }
  std::sort(files.begin(), files.end(),
            [](const RawInput& a, const RawInput& b) { return a.label() < b.label(); });
  return files;
}

}  // namespace pathmill
