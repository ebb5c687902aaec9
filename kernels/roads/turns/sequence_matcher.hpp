// Tells when the edges that a route has driven end in a banned sequence.
//
// The sequences form a trie. A match that cannot go on falls back to its longest suffix that is in the trie
// (Aho and Corasick, "Efficient string matching: an aid to bibliographic search").
#pragma once

#include <cstdint>
#include <map>
#include <utility>
#include <vector>

#include "kernels/model/turn_rules.hpp"

namespace pathmill {

// The longest start of a banned sequence that a route has just driven.
enum class SequenceMatch : std::uint32_t {};
inline constexpr SequenceMatch no_match{};

class SequenceMatcher {
 public:
  explicit SequenceMatcher(const TurnRules& rules);

  std::size_t size() const { return nodes_.size(); }
  SequenceMatch after(SequenceMatch match, Heading next) const;
  bool is_banned(SequenceMatch match) const { return nodes_[match].is_banned; }
  // The numbers of the conditional sequences that the route has just driven to their end.
  const std::vector<std::size_t>& completed(SequenceMatch match) const { return nodes_[match].completed; }

 private:
  struct TrieNode {
    SequenceMatch fallback = no_match;
    bool is_banned = false;
    std::vector<std::size_t> completed = {};
  };

  IdVector<SequenceMatch, TrieNode> nodes_;
  std::map<std::pair<SequenceMatch, Heading>, SequenceMatch> children_;
};

}  // namespace pathmill
