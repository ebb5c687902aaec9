#include "kernels/contacts/infectors/kinship.hpp"

#include <algorithm>
#include <cmath>

namespace pathmill {
namespace {

constexpr std::size_t greatest_distance = 1000;
// Most true pairs differ by a Poisson number. The rest get a geometric one, for diversity within a host.
constexpr double share_of_diverse_pairs = 0.1;
// Few pairs say little about how common a distance is, so this many imagined ones are added.
constexpr double imagined_pairs = 10;
constexpr double imagined_mean_distance = 30;

std::size_t whole_distance(float snps) {
  return static_cast<std::size_t>(std::min<double>(std::round(snps), greatest_distance));
}

double log_geometric(double count, double mean) {
  return count * std::log(mean / (1 + mean)) - std::log1p(mean);
}

}  // namespace

Kinship::Kinship(const OutbreakModel& model) : model_(model), has_genome_(model.evidence.cases.size(), 0) {
  const OutbreakEvidence& evidence = model.evidence;
  const auto has_group = [](const CaseEvidence& each) { return each.group != no_id<GroupId>; };
  if (std::any_of(evidence.cases.begin(), evidence.cases.end(), has_group)) marks_.push_back(Mark::group);
  if (model.limits.max_hops < endless_hops) marks_.push_back(Mark::listed);
  if (!has_genomes()) return;
  marks_.push_back(Mark::genome);
  std::vector<double> pairs(greatest_distance + 1);
  for (const GeneticDistance& distance : evidence.distances) {
    has_genome_[distance.one] = has_genome_[distance.other] = 1;
    ++pairs[whole_distance(distance.snps)];
  }
  for (std::size_t snps = 0; snps < pairs.size(); ++snps) {
    const auto count = static_cast<double>(snps);
    const double imagined = imagined_pairs * std::exp(log_geometric(count, imagined_mean_distance));
    log_background_.push_back(std::log((pairs[snps] + imagined) /
                                       (static_cast<double>(evidence.distances.size()) + imagined_pairs)));
    log_factorial_.push_back(snps == 0 ? 0 : log_factorial_.back() + std::log(count));
  }
}

bool Kinship::is_marked(VertexId person, Mark mark) const {
  const CaseId id = model_.case_of(person);
  if (id == no_id<CaseId>) return false;
  if (mark == Mark::genome) return has_genome_[id] != 0;
  return mark == Mark::listed || model_.evidence.cases[id].group != no_id<GroupId>;
}

void Kinship::add_terms(const History& history, VertexId person, bool also_below,
                        std::vector<Term>& terms) const {
  for (const Mark mark : marks_) {
    if (is_marked(person, mark)) terms.push_back({person, mark});
    if (is_marked(person, mark) && !also_below) continue;
    for (std::vector<VertexId> waiting = history.infected_by(person); !waiting.empty();) {
      const VertexId next = waiting.back();
      waiting.pop_back();
      if (is_marked(next, mark)) {
        terms.push_back({next, mark});
      } else {
        waiting.insert(waiting.end(), history.infected_by(next).begin(), history.infected_by(next).end());
      }
    }
  }
}

std::vector<Kinship::Term> Kinship::genetic_terms() const {
  std::vector<Term> terms;
  for (const VertexId person : model_.active_cases()) {
    if (is_marked(person, Mark::genome)) terms.push_back({person, Mark::genome});
  }
  return terms;
}

double Kinship::log_weight_of_pair(Term term, VertexId ancestor, Hops hops, double snp_mean) const {
  const OutbreakEvidence& evidence = model_.evidence;
  const std::pair<CaseId, CaseId> pair = std::minmax({model_.case_of(term.person), model_.case_of(ancestor)});
  if (term.mark == Mark::listed) return hops <= model_.limits.max_hops ? 0 : -HUGE_VAL;
  if (term.mark == Mark::group)
    return may_be_linked(evidence.cases[pair.first].group, evidence.cases[pair.second].group) ? 0 : -HUGE_VAL;
  const auto found = std::partition_point(
      evidence.distances.begin(), evidence.distances.end(),
      [&](const GeneticDistance& each) { return std::pair(each.one, each.other) < pair; });
  if (found == evidence.distances.end() || std::pair(found->one, found->other) != pair) return 0;
  const std::size_t snps = whole_distance(found->snps);
  const auto count = static_cast<double>(snps);
  const double mean = snp_mean * hops;
  const double usual =
      std::log(1 - share_of_diverse_pairs) + count * std::log(mean) - mean - log_factorial_[snps];
  const double diverse = std::log(share_of_diverse_pairs) + log_geometric(count, mean);
  return std::max(usual, diverse) + std::log1p(std::exp(-std::abs(usual - diverse))) - log_background_[snps];
}

double Kinship::log_weight(const History& history, const std::vector<Term>& terms, double snp_mean,
                           VertexId moved, VertexId source) const {
  const auto source_of = [&](VertexId person) { return person == moved ? source : history[person].source; };
  double total = 0;
  for (const Term term : terms) {
    VertexId ancestor = source_of(term.person);
    Hops hops = 1;
    for (; ancestor != no_id<VertexId> && !is_marked(ancestor, term.mark); ++hops)
      ancestor = source_of(ancestor);
    if (ancestor != no_id<VertexId>) total += log_weight_of_pair(term, ancestor, hops, snp_mean);
  }
  return total;
}

}  // namespace pathmill
