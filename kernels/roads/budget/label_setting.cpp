#include "kernels/roads/budget/label_setting.hpp"

#include <algorithm>
#include <limits>

namespace pathmill {
namespace {

constexpr std::size_t kept_label_bytes = std::size_t{16} << 20;
constexpr std::size_t arcs_in_an_operation = 16;
constexpr std::size_t max_labels = std::numeric_limits<std::uint32_t>::max();

double loosened(double limit) { return limit * (1 + rounding_margin); }

}  // namespace

void LabelSetting::set_ceiling(Totals ceiling) {
  ceiling_ = ceiling;
  guide_limit_ = loosened(guide_.multiplier.weigh(ceiling));
  for (std::size_t lane = 0; lane < time_lane; ++lane)
    limits_[lane] = loosened(multipliers_.of_lane[lane].weigh(ceiling));
  limits_[time_lane] = loosened(ceiling.time.value);
}

void LabelSetting::start(Totals ceiling, const Guide& guide) {
  guide_ = guide;
  multipliers_ = graph_.multipliers();
  set_ceiling(ceiling);
  states_.assign(graph_.size(), {});
  arcs_.assign(1, {{Totals{}, local_source, no_id<Subpath>}, 0});
  labels_.assign(1, {});
  const double least_cost = graph_.potential(local_source)[0];
  queue_.reset(least_cost, ceiling.cost.value);
  queue_.push({least_cost, {}, 0, 0});
}

[[gnu::flatten]] void LabelSetting::select_arcs(LocalVertex tail) {
  const IdRange<ArcId> arcs = graph_.leaving(tail);
  states_.resize(graph_.size());
  const LagrangianSearch* search = guide_.search;
  const auto ahead = [&](LocalVertex vertex) {
    return search != nullptr ? search->ahead(vertex) : graph_.potential(vertex)[guide_.lane];
  };
  const double behind = search != nullptr ? search->behind(tail) : ahead(local_source) - ahead(tail);
  const std::size_t first = arcs_.size();
  if (chosen_.size() < arcs.size()) chosen_.resize(arcs.size());
  const Multiplier multiplier = guide_.multiplier;
  const double limit = guide_limit_;
  Choice* last = chosen_.data();
  for (const ArcId id : arcs) {
    const QueryArc& arc = graph_.arc(id);
    const double weight_ahead = multiplier.weigh(arc.totals) + ahead(arc.head);
    *last = {static_cast<std::uint32_t>(id), weight_ahead};
    last += behind + weight_ahead <= limit ? 1 : 0;
  }
  for (const Choice* choice = chosen_.data(); choice != last; ++choice)
    arcs_.push_back({graph_.arc(ArcId{choice->arc}), choice->weight_ahead});
  states_[tail].first_arc = static_cast<std::uint32_t>(first);
  states_[tail].last_arc = static_cast<std::uint32_t>(arcs_.size());
}

bool LabelSetting::fits(Totals totals, const Potentials& potential) const {
  bool is_beyond = totals.time.value + potential[time_lane] > limits_[time_lane];
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < time_lane; ++lane)
    is_beyond |= multipliers_.of_lane[lane].weigh(totals) + potential[lane] > limits_[lane];
  return !is_beyond;
}

[[gnu::flatten]] void LabelSetting::extend(LocalVertex tail, Totals totals) {
  const double room = guide_limit_ - guide_.multiplier.weigh(totals);
  const auto label = static_cast<std::uint32_t>(labels_.size() - 1);
  const std::uint32_t last = states_[tail].last_arc;
  Choice* end = chosen_.data();
  for (std::uint32_t index = states_[tail].first_arc; index < last; ++index) {
    const UsefulArc& useful = arcs_[index];
    end->arc = index;
    end += unsigned{useful.weight_ahead <= room} &
           unsigned{totals.time + useful.arc.totals.time < states_[useful.arc.head].least_time};
  }
  for (const Choice* choice = chosen_.data(); choice != end; ++choice) {
    const QueryArc& arc = arcs_[choice->arc].arc;
    const Totals there = totals + arc.totals;
    const Potentials& potential = graph_.potential(arc.head);
    if (fits(there, potential))
      queue_.push({there.cost.value + potential[0], there.time, label, choice->arc});
  }
}

bool LabelSetting::is_useful(const QueuedLabel& queued) const {
  const LocalVertex head = arcs_[queued.arc].arc.head;
  return queued.time < states_[head].least_time &&
         queued.time.value + graph_.potential(head)[time_lane] <= limits_[time_lane];
}

std::size_t LabelSetting::bytes() const {
  if (labels_.size() >= max_labels) return std::numeric_limits<std::size_t>::max();
  return 2 * (graph_.bytes() + labels_.size() * sizeof(Label) + queue_.size() * sizeof(QueuedLabel));
}

std::optional<Totals> LabelSetting::next(Allowance& allowance) {
  while (true) {
    const QueuedLabel* least = queue_.least([&](const QueuedLabel& queued) { return is_useful(queued); });
    if (least == nullptr || !allowance.spend(0)) break;
    const QueuedLabel queued = *least;
    const QueryArc arc = arcs_[queued.arc].arc;
    const bool is_settled = is_useful(queued);
    if (is_settled && !allowance.may_hold(bytes())) break;
    queue_.pop();
    if (!is_settled) continue;
    const Totals totals{labels_[queued.parent].cost + arc.totals.cost, queued.time};
    if (!states_[arc.head].least_time.is_finite()) select_arcs(arc.head);
    states_[arc.head].least_time = totals.time;
    labels_.push_back({totals.cost, queued.parent, arc.subpath});
    if (arc.head != local_target) {
      // A label is paid for when it is queued, since one vertex of a core may queue thousands.
      const std::size_t waiting = queue_.size();
      extend(arc.head, totals);
      const std::size_t scanned = states_[arc.head].last_arc - states_[arc.head].first_arc;
      // The next round sees a refusal. Each label that is waiting by then still counts for the lower bound.
      (void)allowance.spend(queue_.size() - waiting + scanned / arcs_in_an_operation);
    } else if (totals.cost <= ceiling_.cost && totals.time <= ceiling_.time) {
      set_ceiling({ceiling_.cost, totals.time});
      return totals;
    }
  }
  return std::nullopt;
}

void LabelSetting::stack_subpaths(std::vector<Subpath>& stack) const {
  stack.clear();
  for (const Label* label = &labels_.back(); label->subpath != no_id<Subpath>;
       label = &labels_[label->parent])
    stack.push_back(label->subpath);
}

void LabelSetting::release_if_large() {
  if (labels_.capacity() * sizeof(Label) + queue_.size() * sizeof(QueuedLabel) <= kept_label_bytes) return;
  labels_ = std::vector<Label>();
  queue_ = LabelQueue();
}

}  // namespace pathmill
