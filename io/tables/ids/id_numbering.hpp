// Gives ids dense numbers in rising order, in two steps: a provisional code for each cell while the rows
// stream by, and one pass that turns the codes into numbers once all ids are known.
//
// A small integer is its own code and sets one bit, so the usual dense ids need no hash table.
#pragma once

#include <absl/container/flat_hash_map.h>

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "io/tables/id_column.hpp"
#include "io/tables/id_rule.hpp"
#include "io/tables/table.hpp"
#include "kernels/model/ids.hpp"

namespace pathmill {

class IdNumbering {
 public:
  enum class Blanks : std::uint8_t { refused, mean_none };  // with the latter, so does -1

  // Appends a code for each row of the block.
  template <IdType Id>
  void add(const Table& table, const Block& block, std::size_t column, std::vector<Id>& codes,
           Blanks blanks = Blanks::refused) {
    encode(table, block, column, blanks);
    const std::size_t first = codes.size();
    codes.resize(first + block.size);
    Id* const added = codes.data() + first;
    const std::uint32_t* const encoded = block_codes_.data();
#pragma omp simd
    for (std::size_t row = 0; row < block_codes_.size(); ++row) added[row] = Id{encoded[row]};
  }
  std::uint32_t code_of(std::int64_t id);

  // The distinct ids, rising. Nothing may be added afterwards. Ids that are alike get the spelling that came
  // first under `--ids loose`. With an unstated rule they are refused, unless pathmill has stored both.
  IdColumn finish(IdRule rule = IdRule::exact);

  // After finish(): replaces each code by the number of its id. no_id stays.
  template <IdType Id>
  void renumber(std::vector<Id>& codes) const {
    if (codes_are_numbers_) return;
#pragma omp parallel for if (codes.size() > 1'000'000)
    for (std::size_t i = 0; i < codes.size(); ++i)
      codes[i] = Id{number_of(static_cast<std::uint32_t>(codes[i]))};
  }

 private:
  static constexpr std::uint32_t small_limit = 1U << 28;  // codes from here on are entries of the hash table
  static constexpr std::uint32_t no_code = ~0U;

  void encode(const Table& table, const Block& block, std::size_t column, Blanks blanks);
  bool encode_small(std::span<const std::int64_t> ids);
  std::uint32_t encode_cell(const Table& table, const Block& block, std::size_t row, std::size_t column,
                            Blanks blanks);
  std::uint32_t add_entry(std::int64_t integer, std::string_view text);
  std::uint32_t number_of(std::uint32_t code) const;
  std::vector<std::int64_t> small_ids();
  void apply_rule(IdRule rule, std::vector<std::string_view>& spellings) const;
  IdColumn all_ids(const std::vector<std::int64_t>& small) const;

  std::vector<std::uint32_t> block_codes_;
  std::vector<std::uint64_t> small_bits_;
  absl::flat_hash_map<std::int64_t, std::uint32_t> integer_codes_;
  absl::flat_hash_map<std::string, std::uint32_t> text_codes_;
  std::vector<std::int64_t> entry_integers_;
  TextColumn entry_texts_;  // empty for an entry that is an integer
  // Where each text entry was first seen, for messages.
  struct Origin {
    std::uint32_t entry;
    std::uint32_t table;  // in `places_`
    std::size_t place;
  };
  std::vector<Origin> origins_;      // none for the tables that pathmill stored
  std::vector<std::string> places_;  // as in "roads.csv, line"
  bool has_declared_text_ = false;

  std::vector<std::uint32_t> small_before_;  // the set bits before each word
  std::uint32_t small_count_ = 0;
  std::vector<std::uint32_t> numbers_;  // of the small ids, then of the entries; empty without entries
  bool codes_are_numbers_ = false;
};

}  // namespace pathmill
