#include "kernels/contacts/instants/walk_search.hpp"

#include <algorithm>

namespace pathmill {
namespace {

// How many shortest walks to try as chains before the question goes to the exact kernels.
constexpr std::size_t walks_to_try = 8;
constexpr std::size_t whole_level = std::numeric_limits<std::size_t>::max();

}  // namespace

WalkSearch::WalkSearch(const Network& network, const ContactIndex& index)
    : forward_(network, index, TimeDirection::forward), backward_(network, index, TimeDirection::backward) {}

// Fronts of depths f and b that share no contact rule out every walk of fewer than f + b hops.
Chain WalkSearch::find_shortest(const ChainQuery& question, HopBounds& bounds, Allowance& allowance) {
  forward_.start(question, allowance);
  backward_.start(question, allowance);
  if (allowance.is_halted()) return {};
  for (const Visit& visit : forward_.visits()) {
    if (visit.person == question.target && question.last_contact.holds(visit.time))
      return forward_.walk_to(visit);
  }
  while (!is_exhausted()) {
    bounds.rule_out_below(depth());
    if (bounds.is_settled()) return {};
    WalkFrontier& front = smaller();
    // Only people whom both fronts have met can join them, so the last level costs next to nothing.
    other_than(front).show_last_level(front);
    front.expand(&other_than(front), WalkFrontier::Among::near_other, walks_to_try, allowance);
    if (!front.shared().empty()) return join(front);
    if (depth() < bounds.upper())
      front.expand(&other_than(front), WalkFrontier::Among::far_from_other, whole_level, allowance);
    if (allowance.is_halted()) return {};
    if (depth() >= bounds.upper()) {
      bounds.exhaust(depth());
      return {};
    }
    front.close_level();
  }
  bounds.rule_out_below(endless_hops + 1);
  return {};
}

Chain WalkSearch::join(const WalkFrontier& front) {
  const WalkFrontier& other = other_than(front);
  const auto level = other.last_level();
  for (std::size_t at = 0; at < std::min(front.shared().size(), walks_to_try); ++at) {
    const Visit& visit = front.visits()[front.shared()[at]];
    const Visit& twin = *std::find_if(level.begin(), level.end(), [&](const Visit& candidate) {
      return candidate.row == visit.row && candidate.person == visit.from;
    });
    const bool is_forward = &front == &forward_;
    Chain walk = forward_.walk_to(is_forward ? visit : twin);
    const Chain rest = backward_.walk_to(is_forward ? twin : visit);
    walk.insert(walk.end(), rest.begin() + 1, rest.end());
    if (is_chain(walk)) return walk;
  }
  return {};
}

// Every contact of a walk of at most f + b hops is in one of the fronts. So once each front has
// followed the other's contacts, both have visited all of that walk.
std::optional<EventSubgraph> WalkSearch::collect(const ChainQuery& question, Hops least, Hops most,
                                                 std::size_t visits, Allowance& allowance) {
  forward_.start(question, allowance);
  backward_.start(question, allowance);
  while (!allowance.is_halted() && !is_exhausted() && depth() < most &&
         (depth() < least || visit_count() < visits)) {
    WalkFrontier& front = smaller();
    other_than(front).show_all();
    front.expand(&other_than(front), WalkFrontier::Among::all, whole_level, allowance);
    front.close_level();
  }
  const Hops limit = is_exhausted() ? most : std::min(depth(), most);
  backward_.show_all();
  forward_.follow(backward_, limit, allowance);
  forward_.show_all();
  backward_.follow(forward_, limit, allowance);

  std::vector<DirectedContact> contacts;
  for (const Visit& visit : backward_.visits()) {
    if (forward_.shows(backward_.key_of(visit)))
      contacts.push_back({visit.person, visit.from, visit.time, visit.row});
  }
  const std::size_t bytes = 2 * visit_count() * sizeof(Visit) + contacts.size() * subgraph_bytes_per_arc;
  if (!allowance.spend(contacts.size()) || !allowance.may_hold(bytes)) return std::nullopt;
  return EventSubgraph(std::move(contacts), question, forward_.waits(), limit);
}

}  // namespace pathmill
