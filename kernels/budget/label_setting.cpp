#include "kernels/budget/label_setting.hpp"

#include <algorithm>
#include <limits>

namespace pathmill {
namespace {

constexpr std::size_t kept_label_bytes = std::size_t{16} << 20;
constexpr std::size_t max_labels = std::numeric_limits<std::uint32_t>::max();

double loosened(double limit) { return limit * (1 + rounding_margin); }

}  // namespace

void LabelSetting::set_ceiling(Totals ceiling) {
  ceiling_ = ceiling;
  guide_limit_ = loosened(guide_.slope.blend(ceiling));
  for (std::size_t lane = 0; lane < time_lane; ++lane)
    limits_[lane] = loosened(slopes_.of_lane[lane].blend(ceiling));
  limits_[time_lane] = loosened(ceiling.time.value);
}

void LabelSetting::start(Totals ceiling, const Guide& guide) {
  guide_ = guide;
  slopes_ = corridor_.slopes();
  set_ceiling(ceiling);
  spots_.assign(corridor_.size(), {});
  arcs_.assign(1, {{Totals{}, RouteCorridor::source, no_id<Piece>}, 0});
  labels_.assign(1, {});
  const double least_cost = corridor_.to_go(RouteCorridor::source)[0];
  queue_.reset(least_cost, ceiling.cost.value);
  queue_.push({least_cost, {}, 0, 0});
}

void LabelSetting::select_arcs(Spot tail) {
  const auto arcs = corridor_.arcs(tail);
  spots_.resize(corridor_.size());
  const BlendSearch* survey = guide_.survey;
  const auto ahead = [&](Spot spot) {
    return survey != nullptr ? survey->ahead(spot) : corridor_.to_go(spot)[guide_.lane];
  };
  const double behind = survey != nullptr ? survey->behind(tail) : ahead(RouteCorridor::source) - ahead(tail);
  const std::size_t first = arcs_.size();
  for (const CorridorArc& arc : arcs) {
    const double blend_to_go = guide_.slope.blend(arc.totals) + ahead(arc.head);
    if (behind + blend_to_go <= guide_limit_) arcs_.push_back({arc, blend_to_go});
  }
  spots_[tail].first_arc = static_cast<std::uint32_t>(first);
  spots_[tail].last_arc = static_cast<std::uint32_t>(arcs_.size());
}

bool LabelSetting::fits(Totals totals, const ToGo& to_go) const {
  bool is_beyond = totals.time.value + to_go[time_lane] > limits_[time_lane];
#pragma GCC unroll 8
  for (std::size_t lane = 0; lane < time_lane; ++lane)
    is_beyond |= slopes_.of_lane[lane].blend(totals) + to_go[lane] > limits_[lane];
  return !is_beyond;
}

void LabelSetting::extend(Spot tail, Totals totals) {
  const double room = guide_limit_ - guide_.slope.blend(totals);
  const auto label = static_cast<std::uint32_t>(labels_.size() - 1);
  const std::uint32_t last = spots_[tail].last_arc;
  for (std::uint32_t index = spots_[tail].first_arc; index < last; ++index) {
    if (arcs_[index].blend_to_go > room) continue;
    const CorridorArc& arc = arcs_[index].arc;
    const Totals there = totals + arc.totals;
    const ToGo& to_go = corridor_.to_go(arc.head);
    if (there.time < spots_[arc.head].least_time && fits(there, to_go))
      queue_.push({there.cost.value + to_go[0], there.time, label, index});
  }
}

bool LabelSetting::is_useful(const QueuedLabel& queued) const {
  const Spot head = arcs_[queued.arc].arc.head;
  return queued.time < spots_[head].least_time &&
         queued.time.value + corridor_.to_go(head)[time_lane] <= limits_[time_lane];
}

std::size_t LabelSetting::bytes() const {
  if (labels_.size() >= max_labels) return std::numeric_limits<std::size_t>::max();
  return 2 * (corridor_.bytes() + labels_.size() * sizeof(Label) + queue_.size() * sizeof(QueuedLabel));
}

std::optional<Totals> LabelSetting::next(Allowance& allowance) {
  while (true) {
    const std::size_t waiting = queue_.size();
    const QueuedLabel* least = queue_.least([&](const QueuedLabel& queued) { return is_useful(queued); });
    if (least == nullptr || !allowance.spend(1 + waiting - queue_.size())) break;
    const QueuedLabel queued = *least;
    const CorridorArc arc = arcs_[queued.arc].arc;
    const bool is_settled = is_useful(queued);
    if (is_settled && !allowance.may_hold(bytes())) break;
    queue_.pop();
    if (!is_settled) continue;
    const Totals totals{labels_[queued.parent].cost + arc.totals.cost, queued.time};
    if (!spots_[arc.head].least_time.is_finite()) select_arcs(arc.head);
    spots_[arc.head].least_time = totals.time;
    labels_.push_back({totals.cost, queued.parent, arc.piece});
    if (arc.head != RouteCorridor::target) {
      extend(arc.head, totals);
    } else if (totals.cost <= ceiling_.cost && totals.time <= ceiling_.time) {
      set_ceiling({ceiling_.cost, totals.time});
      return totals;
    }
  }
  return std::nullopt;
}

void LabelSetting::stack_pieces(std::vector<Piece>& stack) const {
  stack.clear();
  for (const Label* label = &labels_.back(); label->piece != no_id<Piece>; label = &labels_[label->parent])
    stack.push_back(label->piece);
}

void LabelSetting::release_if_large() {
  if (labels_.capacity() * sizeof(Label) + queue_.size() * sizeof(QueuedLabel) <= kept_label_bytes) return;
  labels_ = std::vector<Label>();
  queue_ = LabelQueue();
}

}  // namespace pathmill
