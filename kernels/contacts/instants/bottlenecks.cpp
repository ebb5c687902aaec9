#include "kernels/contacts/instants/bottlenecks.hpp"

#include <cmath>
#include <numeric>

namespace pathmill {
namespace {

using Weight = LightestWalks::Weight;

constexpr std::size_t most_rounds = 60;
constexpr double total_weight = 1 << 24;  // far below no_walk
constexpr double least_share = 1.0 / 30;  // of the heaviest person; lighter ones would only blur the reasons

// A search for weights that is this far from its aim, after so many rounds, seldom gets there.
bool is_hopeless(double share_of_aim, std::size_t round) {
  const double progress = static_cast<double>(round) / most_rounds;
  return progress >= 0.25 && share_of_aim < 0.55 + 0.4 * progress;
}

}  // namespace

Bottlenecks::Weighting Bottlenecks::refute(std::span<const ArcId> path, const IdVector<ArcId, Instant>& times,
                                           Instant horizon, Allowance& allowance) {
  Weighting weighting(subgraph_.person_count(), 0);
  IdVector<PersonId, double> demand(weighting.size(), 0);
  IdVector<PersonId, std::uint8_t> is_free(weighting.size(), 1);
  for (const ArcId arc : path) is_free[graph_.arcs[arc].head] = 0;
  const auto weigh = [&](ArcId id, Weight before) {
    const Event& arc = graph_.arcs[id];
    if (id == path.back()) return before;
    return arc.potential >= endless_hops ? LightestWalks::no_walk : before + weighting[arc.head];
  };
  const auto is_beyond = [&](ArcId arc) {
    return graph_.arcs[arc].head == graph_.goal || times[arc] > horizon;
  };

  Weight free_weight = 0;
  const LightestWalks::Stop* lightest = nullptr;
  const auto is_refuted_by = [&](const auto& weight_of) {
    free_weight = 0;
    for (const PersonId person : demand.ids())
      free_weight += (weighting[person] = weight_of(person)) * is_free[person];
    lightest = walks_.run(graph_, {path.back(), next_id(path.back())}, weigh, is_beyond, allowance);
    return allowance.spend(demand.size()) && (lightest == nullptr || lightest->weight > free_weight);
  };

  for (std::size_t round = 0; round < most_rounds; ++round) {
    double heaviest = 0;
    for (const PersonId person : demand.ids())
      heaviest = std::max(heaviest, demand[person] * is_free[person]);
    const double scale = total_weight / std::accumulate(demand.begin(), demand.end(), 1.0);
    const auto by_demand = [&](PersonId person) {
      return demand[person] < least_share * heaviest ? 0 : static_cast<Weight>(demand[person] * scale);
    };
    if (is_refuted_by(by_demand)) return weighting;
    if (allowance.is_halted()) return {};
    if (is_hopeless(lightest->weight / (free_weight + 1.0), round)) break;

    const double growth = 1 + 1 / std::sqrt(static_cast<double>(round) + 4);
    for (const auto* stop = lightest; stop->arc != path.back(); stop = walks_.before(*stop)) {
      const PersonId person = graph_.arcs[stop->arc].head;
      if (person != graph_.goal) demand[person] = std::clamp(demand[person] * growth, growth, 1e100);
    }
  }
  // Where all meet all, the demands swing about what plain counting gives at once.
  const auto by_count = [&](PersonId person) { return demand[person] > 0 ? Weight{1} : Weight{0}; };
  return is_refuted_by(by_count) ? weighting : Weighting();
}

void Bottlenecks::keep(const Weighting& weighting, Allowance& allowance) {
  const EventGraph& back = subgraph_.graph(opposite(direction_));
  const auto weigh = [&](ArcId id, Weight before) {
    const Event& arc = graph_.arcs[back.arcs[id].mirror];
    return arc.potential >= endless_hops ? LightestWalks::no_walk : before + weighting[arc.tail];
  };
  const auto from_tail_on = walks_.weigh_all(back, weigh, allowance);
  if (allowance.is_halted()) return;

  const std::size_t place = learnt_count_++ % capacity;
  weights_.resize(weighting.size());
  room_.resize(subgraph_.size());
  members_[place].clear();
  for (const PersonId person : weighting.ids()) {
    weights_[person][place] = static_cast<std::int32_t>(weighting[person]);
    if (weighting[person] > 0) members_[place].push_back(person);
  }
  std::ranges::stable_sort(members_[place], std::greater(),
                           [&](PersonId person) { return weighting[person]; });
  const Weight total = std::accumulate(weighting.begin(), weighting.end(), Weight{0});
  for (const ArcId id : graph_.arcs.ids()) {
    const Event& arc = graph_.arcs[id];
    const Weight needed = from_tail_on[arc.mirror];
    if (needed > total) subgraph_.raise_potential(direction_, id, endless_hops);
    room_[id][place] = static_cast<std::int32_t>(total + weighting[arc.tail] - std::min(needed, total));
  }
}

// A longer start has fewer people left, and so is mostly refuted if a shorter one is.
void Bottlenecks::learn(std::span<const ArcId> path, const IdVector<ArcId, Instant>& times, Instant horizon,
                        Allowance& allowance) {
  Weighting best;
  for (std::size_t low = 0, high = path.size(); low < high;) {
    const std::size_t middle = (low + high) / 2;
    Weighting found = refute(path.first(middle + 1), times, horizon, allowance);
    if (found.empty()) {
      low = middle + 1;
    } else {
      high = middle;
      best = std::move(found);
    }
  }
  if (!best.empty()) keep(best, allowance);
}

}  // namespace pathmill
