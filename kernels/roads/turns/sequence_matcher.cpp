#include "kernels/roads/turns/sequence_matcher.hpp"

#include <algorithm>
#include <optional>

namespace pathmill {

// The trie grows level by level, so that each fallback is complete before a longer match needs it.
SequenceMatcher::SequenceMatcher(const TurnRules& rules) : nodes_(1) {
  struct Growing {
    const std::vector<Heading>* sequence;
    std::optional<std::size_t> conditional;  // its number among those
    SequenceMatch match = no_match;
  };
  std::vector<Growing> growing;
  growing.reserve(rules.banned_sequences.size() + rules.conditional_sequences.size());
  for (const std::vector<Heading>& sequence : rules.conditional_sequences)
    growing.push_back({&sequence, growing.size()});
  for (const std::vector<Heading>& sequence : rules.banned_sequences)
    growing.push_back({&sequence, std::nullopt});
  for (std::size_t length = 1; !growing.empty(); ++length) {
    for (auto& [sequence, conditional, match] : growing) {
      const Heading next = (*sequence)[length - 1];
      const SequenceMatch fallback = match == no_match ? no_match : after(nodes_[match].fallback, next);
      const auto [child, is_new] = children_.try_emplace({match, next}, id_at<SequenceMatch>(size()));
      if (is_new) nodes_.push_back({fallback, is_banned(fallback), completed(fallback)});
      match = child->second;
      if (length < sequence->size()) continue;
      if (conditional) nodes_[match].completed.push_back(*conditional);
      nodes_[match].is_banned |= !conditional;
    }
    std::erase_if(growing, [&](const Growing& entry) { return entry.sequence->size() == length; });
  }
}

SequenceMatch SequenceMatcher::after(SequenceMatch match, Heading next) const {
  for (;; match = nodes_[match].fallback) {
    if (const auto child = children_.find({match, next}); child != children_.end()) return child->second;
    if (match == no_match) return no_match;
  }
}

}  // namespace pathmill
