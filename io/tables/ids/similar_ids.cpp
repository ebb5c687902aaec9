#include "io/tables/ids/similar_ids.hpp"

#include <fmt/format.h>

#include <numeric>

#include "io/files/errors.hpp"
#include "io/tables/ids/id_cell.hpp"
#include "io/tables/ids/likeness.hpp"
#include "io/tables/table.hpp"

namespace pathmill {

std::string alike_ids_problem(std::string_view one, std::string_view other, std::string_view what) {
  return fmt::format(
      "the {} {} differs from {} only in case, spaces, leading zeros or Unicode's spelling; spell them "
      "alike, "
      "or give --ids loose if they are the same and --ids exact if they are not",
      what, in_quotes(one), in_quotes(other));
}

std::vector<std::uint32_t> first_alike(std::span<const std::string_view> texts) {
  absl::flat_hash_map<std::string, std::uint32_t> by_loose_form;
  by_loose_form.reserve(texts.size());
  std::vector<std::uint32_t> firsts(texts.size());
  for (std::uint32_t at = 0; at < texts.size(); ++at)
    firsts[at] = by_loose_form.try_emplace(loose_id(texts[at]), at).first->second;
  return firsts;
}

std::vector<std::uint32_t> merge_alike(std::span<const std::string_view> texts, IdRule rule,
                                       std::string_view label, std::string_view what) {
  if (rule == IdRule::exact) {
    std::vector<std::uint32_t> themselves(texts.size());
    std::iota(themselves.begin(), themselves.end(), 0U);
    return themselves;
  }
  std::vector<std::uint32_t> firsts = first_alike(texts);
  for (std::size_t at = 0; rule == IdRule::unstated && at < texts.size(); ++at) {
    if (firsts[at] != at)
      throw InputError(fmt::format("{}: {}", label, alike_ids_problem(texts[at], texts[firsts[at]], what)));
  }
  return firsts;
}

std::optional<std::size_t> SimilarIds::row_like(std::string_view unknown) const {
  const std::string loose = loose_id(unknown);
  // An integer has one spelling, so most unknown ids need no index of a network whose ids are integers.
  if (!known_->is_text() && (loose == unknown || !whole_id(loose))) return std::nullopt;
  std::call_once(is_indexed_, [&] {
    for (std::size_t row = 0; row < known_->size(); ++row) {
      if (!known_->is_blank(row)) rows_.try_emplace(loose_id(known_->text(row)), row);
    }
  });
  const auto found = rows_.find(loose);
  return found == rows_.end() ? std::nullopt : std::optional(found->second);
}

SimilarIds::Match SimilarIds::match(std::string_view unknown) const {
  const std::optional<std::size_t> row = rule_ == IdRule::exact ? std::nullopt : row_like(unknown);
  if (!row) return {};
  if (rule_ == IdRule::loose) return {.row = row};
  return {.problem = alike_ids_problem(unknown, known_->text(*row))};
}

}  // namespace pathmill
