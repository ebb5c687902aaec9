#include "io/tables/ids/id_numbering.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <tuple>
#include <utility>

#include "io/files/errors.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/ids/similar_ids.hpp"
#include "io/tables/limits.hpp"

namespace pathmill {
namespace {

// Sorts the distinct ids into `sorted`, and returns each row's place among them.
template <class Key, class KeyOf, class Append>
std::vector<std::uint32_t> rank_ids(std::size_t count, KeyOf key_of, Append append) {
  std::vector<std::pair<Key, std::uint32_t>> order(count);
  for (std::uint32_t row = 0; row < count; ++row) order[row] = {key_of(row), row};
  std::sort(order.begin(), order.end());
  std::vector<std::uint32_t> ranks(count);
  std::uint32_t distinct = 0;
  for (std::size_t i = 0; i < count; ++i) {
    if (i == 0 || order[i].first != order[i - 1].first) {
      append(order[i].first);
      ++distinct;
    }
    ranks[order[i].second] = distinct - 1;
  }
  return ranks;
}

// Among names, "12.0" is the id 12 only if "12" occurs too.
std::vector<std::string_view> merged_spellings(const TextColumn& texts, bool may_merge) {
  std::vector<std::string_view> spellings(texts.size());
  for (std::size_t row = 0; row < texts.size(); ++row) spellings[row] = texts[row];
  const auto is_decimal = [](std::string_view text) {
    return text.ends_with(".0") && short_integer(text.substr(0, text.size() - 2));
  };
  if (!may_merge || std::none_of(spellings.begin(), spellings.end(), is_decimal)) return spellings;
  std::vector<std::string_view> sorted = spellings;
  std::sort(sorted.begin(), sorted.end());
  for (std::string_view& text : spellings) {
    const std::string_view bare = text.substr(0, text.size() - 2);
    if (is_decimal(text) && std::binary_search(sorted.begin(), sorted.end(), bare)) text = bare;
  }
  return spellings;
}

}  // namespace

std::uint32_t IdNumbering::code_of(std::int64_t id) {
  const auto bits = static_cast<std::uint64_t>(id);
  if (bits >= small_limit) {
    std::uint32_t& code = integer_codes_[id];
    return code != 0 ? code : code = add_entry(id, {});
  }
  if (bits / 64 >= small_bits_.size()) small_bits_.resize(std::bit_ceil(bits / 64 + 1));
  small_bits_[bits / 64] |= std::uint64_t{1} << (bits % 64);
  return static_cast<std::uint32_t>(bits);
}

std::uint32_t IdNumbering::add_entry(std::int64_t integer, std::string_view text) {
  if (entry_integers_.size() >= max_table_rows) throw InputError("there are too many distinct ids");
  entry_integers_.push_back(integer);
  entry_texts_.push_back(text);
  return small_limit + static_cast<std::uint32_t>(entry_integers_.size() - 1);
}

bool IdNumbering::encode_small(std::span<const std::int64_t> ids) {
  std::uint64_t all_bits = 0;
  std::uint32_t* const codes = block_codes_.data();
#pragma omp simd reduction(| : all_bits)
  for (std::size_t row = 0; row < ids.size(); ++row) {
    all_bits |= static_cast<std::uint64_t>(ids[row]);
    codes[row] = static_cast<std::uint32_t>(ids[row]);
  }
  if (all_bits >= small_limit) return false;
  small_bits_.resize(std::max<std::size_t>(small_bits_.size(), std::bit_ceil(all_bits / 64 + 1)));
  std::uint64_t* const words = small_bits_.data();
  for (const std::uint32_t code : block_codes_) words[code / 64] |= std::uint64_t{1} << (code % 64);
  return true;
}

std::uint32_t IdNumbering::encode_cell(const Table& table, const Block& block, std::size_t row,
                                       std::size_t column, Blanks blanks) {
  const Cells& cells = block.columns[column];
  if (cells.is_blank(row)) {
    if (blanks == Blanks::mean_none) return no_code;
    table.refuse(block, row, column,
                 table.is_text ? "the id is empty or NA; fill it in, or put it in quotes if NA is its name"
                               : "the id is empty or NA; fill it in or remove the row");
  }
  if (const std::string defect = id_defect(cells, row); !defect.empty()) {
    table.refuse(block, row, column, defect);
  }
  if (const auto id = integer_id(cells, row)) {
    return blanks == Blanks::mean_none && *id == -1 ? no_code : code_of(*id);
  }
  const std::string formatted = cells.type == CellType::text ? std::string() : cells.spelling(row);
  const std::string_view text = cells.type == CellType::text ? cells.texts[row] : formatted;
  if (blanks == Blanks::mean_none && (text == "-1" || text == "-1.0" || text == "-1,0")) return no_code;
  has_declared_text_ |= cells.is_declared_text;
  std::uint32_t& code = text_codes_[absl::string_view(text.data(), text.size())];
  if (code != 0) return code;
  code = add_entry(0, text);
  if (table.dialect != Dialect::pathmill) {
    if (places_.empty() || !places_.back().starts_with(table.label + ','))
      places_.push_back(table.label + ", " + std::string(table.row_word));
    origins_.push_back(
        {code - small_limit, static_cast<std::uint32_t>(places_.size() - 1), block.place(row) % second_pass});
  }
  return code;
}

void IdNumbering::encode(const Table& table, const Block& block, std::size_t column, Blanks blanks) {
  const Cells& cells = block.columns[column];
  block_codes_.resize(block.size);
  const bool holds_integers = cells.type == CellType::integer || cells.type == CellType::unsigned_integer;
  if (holds_integers && encode_small({cells.integers.data(), block.size})) return;
  const bool is_bare_text = cells.type == CellType::text && !cells.is_declared_text;
  for (std::size_t row = 0; row < block.size; ++row) {
    std::int64_t id = holds_integers ? cells.integers[row] : -1;
    if (is_bare_text) id = short_integer(cells.texts[row]).value_or(-1);
    block_codes_[row] = id >= 0 ? code_of(id) : encode_cell(table, block, row, column, blanks);
  }
}

std::vector<std::int64_t> IdNumbering::small_ids() {
  for (const std::uint64_t word : small_bits_) {
    small_before_.push_back(small_count_);
    if (word != 0) small_count_ += static_cast<std::uint32_t>(std::popcount(word));
  }
  std::vector<std::int64_t> ids;
  ids.reserve(small_count_);
  for (std::size_t at = 0; at < small_bits_.size(); ++at) {
    for (std::uint64_t word = small_bits_[at]; word != 0; word &= word - 1) {
      ids.push_back(static_cast<std::int64_t>(at * 64) + std::countr_zero(word));
    }
  }
  return ids;
}

// The small ids, then the entries, as integers if they all are.
IdColumn IdNumbering::all_ids(const std::vector<std::int64_t>& small) const {
  IdColumn all;
  if (entry_texts_.characters().empty()) {
    all.integers = small;
    all.integers.insert(all.integers.end(), entry_integers_.begin(), entry_integers_.end());
    return all;
  }
  all.form = IdForm::text;
  for (const std::int64_t id : small) all.texts.push_back(std::to_string(id));
  for (std::size_t entry = 0; entry < entry_texts_.size(); ++entry) {
    const std::string_view text = entry_texts_[entry];
    all.texts.push_back(text.empty() ? std::string_view(std::to_string(entry_integers_[entry])) : text);
  }
  auto integers = has_declared_text_ ? std::nullopt : as_integer_ids(all);
  return integers ? std::move(*integers) : std::move(all);
}

void IdNumbering::apply_rule(IdRule rule, std::vector<std::string_view>& spellings) const {
  if (rule == IdRule::exact || (rule == IdRule::unstated && origins_.empty())) return;
  const std::vector<std::uint32_t> firsts = first_alike(spellings);
  if (rule == IdRule::loose) {
    for (std::size_t at = 0; at < spellings.size(); ++at) spellings[at] = spellings[firsts[at]];
    return;
  }
  // The entries of one loose form, each with another that is spelled differently.
  std::vector<std::uint32_t> others = firsts;
  for (std::uint32_t at = 0; at < spellings.size(); ++at) {
    if (spellings[at] != spellings[firsts[at]]) others[firsts[at]] = at;
  }
  // The spelling that appears last is most likely the slip.
  const Origin* last = nullptr;
  for (const Origin& origin : origins_) {
    const std::size_t at = small_count_ + origin.entry;
    if (spellings[at] == spellings[others[at]]) continue;
    if (last == nullptr || std::tie(last->table, last->place) < std::tie(origin.table, origin.place))
      last = &origin;
  }
  if (last == nullptr) return;
  const std::size_t at = small_count_ + last->entry;
  throw InputError(fmt::format("{} {}: {}", places_[last->table], last->place,
                               alike_ids_problem(spellings[at], spellings[others[at]])));
}

IdColumn IdNumbering::finish(IdRule rule) {
  std::exchange(integer_codes_, {});
  std::exchange(text_codes_, {});
  IdColumn sorted;
  if (entry_integers_.empty()) {
    sorted.integers = small_ids();
    codes_are_numbers_ = sorted.empty() || sorted.integers.back() + 1 == small_count_;
    return sorted;
  }
  const IdColumn all = all_ids(small_ids());
  sorted.form = all.form;
  if (all.is_text()) {
    auto spellings = merged_spellings(all.texts, !has_declared_text_);
    apply_rule(rule, spellings);
    numbers_ = rank_ids<std::string_view>(
        all.size(), [&](std::size_t row) { return spellings[row]; },
        [&](std::string_view id) { sorted.texts.push_back(id); });
  } else {
    const std::int64_t flip = all.form == IdForm::unsigned_integer ? missing_integer : 0;
    numbers_ = rank_ids<std::int64_t>(
        all.size(), [&](std::size_t row) { return all.integers[row] ^ flip; },
        [&](std::int64_t key) { sorted.integers.push_back(key ^ flip); });
  }
  return sorted;
}

std::uint32_t IdNumbering::number_of(std::uint32_t code) const {
  if (code == no_code) return code;
  if (code >= small_limit) return numbers_[small_count_ + (code - small_limit)];
  const std::uint64_t word = small_bits_[code / 64];
  const auto within =
      word == ~std::uint64_t{0}
          ? code % 64
          : static_cast<std::uint32_t>(std::popcount(word & ((std::uint64_t{1} << code % 64) - 1)));
  const std::uint32_t rank = small_before_[code / 64] + within;
  return numbers_.empty() ? rank : numbers_[rank];
}

}  // namespace pathmill
