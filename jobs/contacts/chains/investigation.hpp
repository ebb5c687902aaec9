// Which cases of an outbreak a chain joins, and who could have led to how many of them.
//
// The work comes in rounds of pieces. For each block of cases, one round sweeps backward from all of them at
// once, which counts every person's cases and says which pairs of cases are worth a search. A second round
// searches backward from each case for what the sweep left open. The last round finds the chains from each
// case, or from many at once if the contacts last. A case's own count is taken from its links, so that
// the two always agree.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "jobs/contacts/chains/contact_searches.hpp"
#include "kernels/model/case_link.hpp"
#include "kernels/model/infectors.hpp"

namespace pathmill {

struct Origin {
  VertexId person;
  std::uint32_t cases;          // the other cases to which a chain leads from this person
  std::uint32_t cases_at_most;  // with the undecided ones
};

struct Investigation {
  // Each ordered pair of cases that is `optimal` or `undecided`: a list for each source, in the order of the
  // cases, and by target in the same order. A chain has the fewest hops, and arrives first among those.
  std::vector<std::vector<CaseLink>> links;
  // The links that kept their chains, in the same order.
  std::vector<Answer> chains;
  // Everyone with a case at most. By falling `cases`, with cases before others, then by falling
  // `cases_at_most`, then by rising id.
  std::vector<Origin> origins;
};

class Investigator {
 public:
  enum class Phase : std::uint8_t { sweep, search_back, link, finished };
  static constexpr std::size_t all_chains = ~std::size_t{0};

  struct Count {
    std::uint32_t sure = 0;
    std::uint32_t open = 0;
    std::uint32_t seen_by_unfinished = 0;
  };
  struct KeptChain {
    CaseLink link;
    Kernel kernel = Kernel::none;
    Cost least_hops{not_given};
    std::vector<Step> steps = {};
    std::vector<Instant> departures = {};

    void transfer(auto& archive) { archive(link, kernel, least_hops, steps, departures); }
  };
  // The vectors without a comment have an entry for each case.
  struct State {
    Phase phase = Phase::sweep;
    std::size_t first_case = 0;  // of the block that is swept or searched
    bool is_swept = false;
    SweptBounds swept;  // whom that sweep left open
    IdVector<VertexId, Count> counts;
    std::uint32_t unfinished_count = 0;  // of the cases whose backward search has not seen everybody
    bool lacked_memory = false;
    std::vector<std::vector<VertexId>> targets;  // to which the case may lead; emptied once it has its links
    std::vector<std::vector<CaseLink>> links;
    std::vector<std::vector<KeptChain>> chains;  // that arrive at the case

    void transfer(auto& archive) {
      archive(phase, first_case, is_swept, swept.open, counts, unfinished_count, lacked_memory, targets,
              links, chains);
    }
  };

  // `query` gives the limits, which have no fault; its kind and ends do not count. The cases are distinct.
  // Of the links that arrive at a case, the `kept_chains` with the fewest hops, and then the earliest, keep
  // their chains.
  Investigator(const Network& network, const Query& query, std::vector<VertexId> cases,
               std::size_t kept_chains, ArrayStore& store);

  // Only the cases of one group are linked. There is a group, or no_id, for each case.
  void keep_within(std::vector<GroupId> groups) { groups_ = std::move(groups); }
  const ContactIndex& index() const { return prepared_.index; }
  const ChainQuery& limits() const { return chain_limits_; }

  State& state() { return state_; }
  const State& state() const { return state_; }
  std::size_t piece_count() const;                                        // of the round under way
  std::size_t sources_in_a_piece() const { return sources_in_a_piece_; }  // of the last round
  ContactSearches make_searches() const { return {network_, prepared_, SolveOptions{}}; }

  // Pieces may be solved concurrently, and each returns the call that adds its result to the state. Those
  // calls must come one at a time. Returns nothing if memory ran short and this is not the last try. After a
  // stop the result must be discarded.
  std::function<void()> solve(ContactSearches& searches, std::size_t piece, const Limits& limits);
  void end_round();

  // Takes over the links that another investigator of the same cases found in its last round.
  void absorb(State other);
  // Uses up the state. If pieces of the last round are missing, their pairs are undecided for lack of time.
  Investigation finish();

 private:
  static constexpr std::size_t no_case = ~std::size_t{0};

  struct SourceLinks {
    std::size_t source;          // among the cases
    std::vector<VertexId> open;  // the targets that are still to be searched for
    std::vector<KeptChain> chains = {};
  };

  std::span<const VertexId> block() const;
  std::uint64_t share_of(const Limits& limits, std::uint64_t divisor) const;
  std::function<void()> sweep(ContactSearches& searches, const Limits& limits);
  std::function<void()> search_back(ContactSearches& searches, std::size_t place, const Limits& limits);
  std::function<void()> link(ContactSearches& searches, std::size_t piece, const Limits& limits);
  std::vector<VertexId> people_of(std::span<const SourceLinks> all) const;
  ChainQuery limits_from(std::span<const SourceLinks> all) const;
  KeptChain checked(ContactSearches& searches, const ChainQuery& ends, ChainResult result, Halt halt) const;
  // These add to the sources' chains. They return false if memory ran short.
  bool search_links(ContactSearches& searches, SourceLinks& links, Allowance& allowance) const;
  bool sweep_free_links(ContactSearches& searches, std::span<SourceLinks> all, const Limits& limits) const;
  bool sweep_restless_links(ContactSearches& searches, std::span<SourceLinks> all,
                            const Limits& limits) const;
  void drop_pairs_of_two_groups();
  void keep(KeptChain chain);
  std::vector<Origin> ranked_origins() const;

  const Network& network_;
  Query query_;
  std::vector<VertexId> cases_;
  std::vector<GroupId> groups_;
  std::size_t kept_chains_;
  Kernel kernel_;
  PreparedContacts prepared_;
  ChainQueries translator_;
  ChainQuery chain_limits_;
  IdVector<VertexId, std::size_t> case_of_;
  bool has_free_waits_ = false;  // and so HopSweep can answer
  std::size_t sources_in_a_piece_ = 1;
  std::vector<std::size_t> link_order_;  // of the cases, as the last round takes them
  State state_;
};

}  // namespace pathmill
