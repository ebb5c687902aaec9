#include "kernels/roads/timed/slices/front_sweep.hpp"

#include <algorithm>
#include <new>
#include <tuple>

namespace pathmill::timed {
namespace {

bool comes_before(const Label& a, const Label& b) {
  return a.arrive != b.arrive ? a.arrive < b.arrive : std::tie(a.cost, a.leave) < std::tie(b.cost, b.leave);
}

}  // namespace

FrontSweep::FrontSweep(const TimedGraph& graph, const PricedSlices& bounds, Cost ceiling, Cost grain)
    : graph_(graph),
      bounds_(bounds),
      traffic_(bounds.windows().traffic()),
      trip_(bounds.windows().trip()),
      ceiling_(with_ties(ceiling)),
      grain_(grain) {}

// The waiting labels that no passed one beats. They count as passed from now on.
std::vector<Label> FrontSweep::take_news(Front& front) {
  front_bytes_ -= front.waiting.size() * sizeof(Label) + front.passed.size() * sizeof(Passed);
  std::vector<Label> news = std::exchange(front.waiting, {});
  std::vector<Passed> passed;
  passed.reserve(front.passed.size() + news.size());
  auto old = front.passed.begin();
  const auto keep_old_until = [&](Instant time) {
    for (; old != front.passed.end() && old->arrive <= time; ++old) {
      if (passed.empty() || old->cost < passed.back().cost) passed.push_back(*old);
    }
  };
  auto kept = news.begin();
  for (const Label& label : news) {
    keep_old_until(label.arrive);
    if (!passed.empty() && label.cost + grain_ >= passed.back().cost) continue;
    passed.push_back({label.arrive, label.cost});
    *kept++ = label;
  }
  news.erase(kept, news.end());
  if (!news.empty()) {
    keep_old_until(Instant::never());
    front.passed.assign(passed.begin(), passed.end());
  }
  front_bytes_ += front.passed.size() * sizeof(Passed);
  return news;
}

void FrontSweep::cross(ArcId id, std::span<const Label> labels, LabelId first) {
  const TimedArc& arc = graph_.arc(id);
  const PricedSlices::AtVertex bound = bounds_.at(arc.head);
  const Instant latest = arc.head == trip_.target ? trip_.deadline : bound.latest();
  if (latest < labels.front().arrive) return;
  // Most labels fail a test that needs no profile.
  const Cost least_cost = traffic_.least_cost(arc, labels.front().arrive, latest);
  const Duration least_time = traffic_.least_time(arc, labels.front().arrive, latest) * (1 - 1e-9);
  offered_.clear();
  LabelId parent = first;
  for (const Label& label : labels) {
    if (label.previous != arc.head &&
        label.cost + least_cost + bound.rough_cost_left(label.arrive + least_time) <= ceiling_) {
      traffic_.for_each_crossing(arc, label.arrive, latest, [&](const Crossing& crossing) {
        const Cost cost = label.cost + crossing.cost;
        if (cost + bound.cost_left(crossing.arrive) <= ceiling_)
          offered_.push_back({cost, crossing.arrive, crossing.leave, arc.head, id, parent, label.vertex});
      });
    }
    parent = next_id(parent);
  }
  if (!offered_.empty()) offer(arc.head, bound.remoteness());
}

void FrontSweep::offer(VertexId vertex, float remoteness) {
  if (!std::is_sorted(offered_.begin(), offered_.end(), comes_before))
    std::sort(offered_.begin(), offered_.end(), comes_before);
  std::vector<Label>& waiting = fronts_[vertex].waiting;
  if (waiting.empty() && vertex != trip_.target) queue_.push({-remoteness, vertex});
  merged_.clear();
  auto old = waiting.cbegin();
  auto fresh = offered_.cbegin();
  while (old != waiting.cend() || fresh != offered_.cend()) {
    const bool takes_old = fresh == offered_.cend() || (old != waiting.cend() && !comes_before(*fresh, *old));
    const Label& label = takes_old ? *old++ : *fresh++;
    if (merged_.empty() || label.cost < merged_.back().cost) merged_.push_back(label);
  }
  front_bytes_ += (merged_.size() - waiting.size()) * sizeof(Label);
  waiting.assign(merged_.begin(), merged_.end());
}

Schedule FrontSweep::schedule_to(const Label& last) const {
  Schedule schedule{{{last.arc, last.leave}}, last.cost, last.arrive};
  for (LabelId id = last.parent; id != LabelId{0}; id = traces_[index_of(id)].parent)
    schedule.legs.push_back(traces_[index_of(id)].leg());
  std::reverse(schedule.legs.begin(), schedule.legs.end());
  return schedule;
}

std::optional<Schedule> FrontSweep::run(Allowance& allowance) {
  const Instant start = traffic_.start();
  offered_.assign(1, {Cost{}, start, start, trip_.source, no_id<ArcId>, no_id<LabelId>});
  offer(trip_.source, 0);
  while (!queue_.empty()) {
    const VertexId vertex = queue_.pop().second;
    const std::vector<Label> news = take_news(fronts_[vertex]);
    const std::size_t bytes =
        traces_.size() * sizeof(Trace) + front_bytes_ + fronts_.size() * 2 * sizeof(Front);
    if (!allowance.spend(1 + news.size()) || !allowance.may_hold(bytes + bytes / 8 + bounds_.bytes())) break;
    if (news.empty()) continue;
    if (traces_.size() + news.size() >= index_of(no_id<LabelId>)) throw std::bad_alloc();
    const auto first = id_at<LabelId>(traces_.size());
    for (const Label& label : news) traces_.push_back({label.leave, label.arc, label.parent});
    for (const ArcId id : graph_.arcs_from(vertex)) cross(id, news, first);
  }
  const std::vector<Label>& arrivals = fronts_[trip_.target].waiting;
  if (arrivals.empty()) return std::nullopt;
  const auto is_tied = [&](const Label& label) {
    return !is_better(arrivals.back().cost, arrivals.back().arrive, label.cost, label.arrive);
  };
  return schedule_to(*std::find_if(arrivals.begin(), arrivals.end(), is_tied));
}

}  // namespace pathmill::timed
