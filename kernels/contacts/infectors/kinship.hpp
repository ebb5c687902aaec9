// How well a history's tree fits the genetic distances, the groups of --same, and the limit on a chain's
// hops.
//
// Each of the three marks some cases: those with a genome, those in a group, and all. A marked case is
// compared with its nearest marked ancestor. The genetic term is that of Jombart and others, "Bayesian
// reconstruction of disease outbreaks by combining epidemiologic and genomic data", divided by how common the
// distance is anyway.
#pragma once

#include <cstdint>
#include <vector>

#include "kernels/contacts/infectors/history.hpp"

namespace pathmill {

class Kinship {
 public:
  enum class Mark : std::uint8_t { genome, group, listed };
  struct Term {
    VertexId person;
    Mark mark;
    // NOLINTNEXTLINE(modernize-use-nullptr): no pointer here
    friend auto operator<=>(const Term&, const Term&) = default;
  };

  explicit Kinship(const OutbreakModel& model);

  bool has_genomes() const { return !model_.evidence.distances.empty(); }

  // Adds the terms that change with the person's source. With `also_below`, also those that reach up to them.
  void add_terms(const History& history, VertexId person, bool also_below, std::vector<Term>& terms) const;
  std::vector<Term> genetic_terms() const;

  // The sum of the terms' logarithms, which is minus infinity if one is impossible. If `moved` is given, it
  // is taken to have been infected by `source`.
  double log_weight(const History& history, const std::vector<Term>& terms, double snp_mean,
                    VertexId moved = no_id<VertexId>, VertexId source = no_id<VertexId>) const;

 private:
  bool is_marked(VertexId person, Mark mark) const;
  double log_weight_of_pair(Term term, VertexId ancestor, Hops hops, double snp_mean) const;

  const OutbreakModel& model_;
  std::vector<Mark> marks_;  // those that are in use
  IdVector<CaseId, std::uint8_t> has_genome_;
  std::vector<double>
      log_background_;  // of each distance among all pairs; the last stands for all greater ones
  std::vector<double> log_factorial_;
};

}  // namespace pathmill
