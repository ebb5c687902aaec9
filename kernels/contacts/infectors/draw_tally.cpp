#include "kernels/contacts/infectors/draw_tally.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <tuple>

namespace pathmill {
namespace {

constexpr double parts_of_one = 10'000;
constexpr double most_scale_reduction = 1.2;

using Share = Draws::Share;

Share& share_like(std::vector<Share>& shares, const Share& key) {
  const auto found = std::find_if(shares.begin(), shares.end(), [&](const Share& each) {
    return each.kind == key.kind && each.source == key.source && each.place == key.place;
  });
  return found != shares.end() ? *found
                               : shares.emplace_back(Share{key.kind, key.source, key.place, key.contact});
}

// Rounds to ten-thousandths, leaves out what rounds to nothing, and lets the first keep the total at 1.
template <class Row>
void round_and_sort(std::vector<Row>& rows) {
  const auto is_likelier = [](const Row& a, const Row& b) { return a.probability > b.probability; };
  std::stable_sort(rows.begin(), rows.end(), is_likelier);
  double left = parts_of_one;
  for (Row& row : rows) left -= row.probability = std::round(row.probability * parts_of_one);
  rows.front().probability += left;
  std::erase_if(rows, [](const Row& row) { return row.probability <= 0; });
  std::stable_sort(rows.begin(), rows.end(), is_likelier);
  for (Row& row : rows) row.probability /= parts_of_one;
}

// The shares add up to 1.
std::vector<Infector> infectors_of(std::vector<Share> shares) {
  if (shares.empty()) return {Infector{}};
  std::sort(shares.begin(), shares.end(), [](const Share& a, const Share& b) {
    return std::tie(a.kind, a.source, b.weight, a.place) < std::tie(b.kind, b.source, a.weight, b.place);
  });
  std::vector<Infector> infectors;
  for (const Share& share : shares) {
    if (infectors.empty() || infectors.back().kind != share.kind || infectors.back().source != share.source)
      infectors.push_back({.kind = share.kind,
                           .source = share.source,
                           .probability = 0,
                           .contact = share.contact,
                           .infected = {0}});
    infectors.back().probability += share.weight;
    infectors.back().infected.value += share.weighted_time;
  }
  for (Infector& each : infectors) each.infected.value /= each.probability;
  round_and_sort(infectors);
  return infectors;
}

double probability_in(const Draws& run, CaseId id, const Infector& infector) {
  double total = 0;
  for (const Share& share : run.shares[id]) {
    if (share.kind == infector.kind && share.source == infector.source) total += share.weight;
  }
  return total / static_cast<double>(run.parameters.size());
}

std::pair<double, double> mean_and_variance(std::span<const double> values) {
  const auto count = static_cast<double>(values.size());
  const double mean = std::accumulate(values.begin(), values.end(), 0.0) / count;
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return {mean, squares / std::max(1.0, count - 1)};
}

}  // namespace

DrawTally::DrawTally(const OutbreakModel& model, const ContactTable& contacts)
    : model_(&model), places_(contacts.columns.find("place")), seen_in_draw_(model.person_count(), 0) {
  draws.shares.resize(model.evidence.cases.size());
}

void DrawTally::add(VertexId person, std::span<const HistorySampler::Candidate> candidates) {
  for (const auto& [transmission, weight] : candidates) {
    if (weight == 0) continue;
    Share key{InfectorKind::outside, no_id<CaseId>, -HUGE_VAL, transmission.row};
    if (transmission.source != no_id<VertexId>) {
      key.source = model_->case_of(transmission.source);
      key.kind = key.source == no_id<CaseId> ? InfectorKind::unreported : InfectorKind::listed_case;
      if (const std::size_t row = index_of(key.contact); places_ != nullptr && !places_->is_blank(row))
        key.place =
            places_->is_text() ? static_cast<double>(index_of(places_->codes[row])) : places_->numbers[row];
    }
    Share& share = share_like(draws.shares[model_->case_of(person)], key);
    share.weight += weight;
    share.weighted_time += weight * transmission.time.value;
  }
}

void DrawTally::add(const History& history, const OutbreakParameters& drawn) {
  draws.parameters.push_back(drawn);
  const auto draw = static_cast<std::uint32_t>(draws.parameters.size());
  VertexId first = no_id<VertexId>;
  for (VertexId person : model_->active_cases()) {
    for (; person != no_id<VertexId> && seen_in_draw_[person] != draw; person = history[person].source) {
      seen_in_draw_[person] = draw;
      if (first == no_id<VertexId> || history[person].time < history[first].time) first = person;
    }
  }
  draws.first_infected.push_back(first);
}

InfectorRanking ranking_of_draws(std::size_t case_count, std::span<const Draws> runs) {
  InfectorRanking ranking;
  const auto share_of_a_draw = [&](const Draws& run) {
    return 1 / static_cast<double>(run.parameters.size() * runs.size());
  };
  std::map<double, InfectorRanking::Place> places;
  for (std::size_t at = 0; at < case_count; ++at) {
    const auto id = id_at<CaseId>(at);
    std::vector<Share> pooled;
    for (const Draws& run : runs) {
      for (const Share& share : run.shares[id]) {
        Share& both = share_like(pooled, share);
        both.weight += share.weight * share_of_a_draw(run);
        both.weighted_time += share.weighted_time * share_of_a_draw(run);
      }
    }
    for (const Share& share : pooled) {
      if (share.place == -HUGE_VAL) continue;
      places.try_emplace(share.place, InfectorRanking::Place{share.contact, 0}).first->second.cases +=
          share.weight;
    }
    ranking.of_case.push_back(infectors_of(std::move(pooled)));
    if (runs.empty()) continue;
    const Infector& likeliest = ranking.of_case[id].front();
    ranking.run_difference +=
        std::abs(probability_in(runs.front(), id, likeliest) - probability_in(runs.back(), id, likeliest)) /
        static_cast<double>(case_count);
  }
  for (const auto& [key, place] : places) ranking.places.push_back(place);
  std::stable_sort(ranking.places.begin(), ranking.places.end(),
                   [](const auto& a, const auto& b) { return a.cases > b.cases; });

  std::map<VertexId, double> first;
  for (const Draws& run : runs) {
    ranking.draws += run.parameters.size();
    for (const VertexId person : run.first_infected) first[person] += share_of_a_draw(run);
  }
  for (const auto& [person, probability] : first) ranking.first_infected.push_back({person, probability});
  if (!first.empty()) round_and_sort(ranking.first_infected);
  return ranking;
}

FittedValue summarise_draws(std::span<const Draws> runs,
                            const std::function<double(const OutbreakParameters&)>& value_of) {
  std::vector<double> all;
  std::vector<double> means;
  double within = 0;
  // A long run must not outweigh a short one.
  std::size_t count = runs.front().parameters.size();
  for (const Draws& run : runs) count = std::min(count, run.parameters.size());
  for (const Draws& run : runs) {
    std::vector<double> values;
    for (std::size_t at = 0; at < count; ++at)
      values.push_back(value_of(run.parameters[at * run.parameters.size() / count]));
    all.insert(all.end(), values.begin(), values.end());
    for (const auto half :
         {std::span(values).first((count + 1) / 2), std::span(values).last((count + 1) / 2)}) {
      const auto [mean, variance] = mean_and_variance(half);
      means.push_back(mean);
      within += variance / static_cast<double>(2 * runs.size());
    }
  }
  std::sort(all.begin(), all.end());
  const auto quantile = [&](double share) {
    return all[static_cast<std::size_t>(share * static_cast<double>(all.size()))];
  };
  const bool is_settled =
      within + mean_and_variance(means).second <= within * most_scale_reduction * most_scale_reduction;
  return {is_settled ? FittedValue::Basis::fitted : FittedValue::Basis::unsettled, quantile(0.5),
          quantile(0.025), quantile(0.975)};
}

}  // namespace pathmill
