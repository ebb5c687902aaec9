#include "kernels/roads/turns/sequence_matcher.hpp"

#include <algorithm>

namespace pathmill {

// The trie grows level by level, so that each fallback is complete before a longer match needs it.
SequenceMatcher::SequenceMatcher(const std::vector<std::vector<Heading>>& sequences) : nodes_(1) {
  std::vector<std::pair<const std::vector<Heading>*, SequenceMatch>> growing;
  growing.reserve(sequences.size());
  for (const std::vector<Heading>& sequence : sequences) growing.emplace_back(&sequence, no_match);
  for (std::size_t length = 1; !growing.empty(); ++length) {
    for (auto& [sequence, match] : growing) {
      const Heading next = (*sequence)[length - 1];
      const SequenceMatch fallback = match == no_match ? no_match : after(nodes_[match].fallback, next);
      const auto [child, is_new] = children_.try_emplace({match, next}, id_at<SequenceMatch>(size()));
      if (is_new) nodes_.push_back({fallback, is_banned(fallback)});
      match = child->second;
      if (length == sequence->size()) nodes_[match].is_banned = true;
    }
    std::erase_if(growing, [&](const auto& entry) { return entry.first->size() == length; });
  }
}

SequenceMatch SequenceMatcher::after(SequenceMatch match, Heading next) const {
  for (;; match = nodes_[match].fallback) {
    if (const auto child = children_.find({match, next}); child != children_.end()) return child->second;
    if (match == no_match) return no_match;
  }
}

}  // namespace pathmill
