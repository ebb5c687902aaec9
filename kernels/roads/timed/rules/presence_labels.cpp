#include "kernels/roads/timed/rules/presence_labels.hpp"

#include <functional>
#include <new>

namespace pathmill::timed {
namespace {

bool uses_no_more(std::span<const double> one, std::span<const double> other) {
  return std::equal(one.begin(), one.end(), other.begin(), std::less_equal<>());
}

}  // namespace

void PresenceLabels::start(const Traffic& traffic, const Rules& rules, Multiplier value_of_time,
                           Instant horizon) {
  traffic_ = &traffic;
  rules_ = &rules;
  value_of_time_ = rules.start_by > traffic.start() ? value_of_time : Multiplier{};
  period_ = graph_.network().period.value_or(Duration{});
  last_change_ = period_.value > 0 ? Instant::never() : traffic.to_local(graph_.last_change());
  const double end = std::abs(std::min(horizon, end_of_wait(traffic.start())).value);
  rounding_ = traffic.rounding_near({1 + std::max(end, std::abs(traffic.start().value))}) * 0.25;
  may_repeat_ = period_.value > 0 && horizon - traffic.start() >= period_;
  start_matters_ = value_of_time_.value > 0 || rules.most_time.is_finite();
  limit_count_ = rules.limits.size();
  work_ = 0;
  labels_.clear();
  used_.clear();
  slots_.clear();
  slot_.clear();
}

std::vector<PresenceLabels::Entry>& PresenceLabels::entries_like(const PresenceLabel& label) {
  for (std::uint32_t slot = slot_[label.vertex]; slot != no_slot; slot = slots_[slot].next) {
    if (slots_[slot].behind == label.behind) return slots_[slot].entries;
  }
  slots_.push_back({label.behind, slot_[label.vertex], {}});
  slot_.set(label.vertex, static_cast<std::uint32_t>(slots_.size() - 1));
  return slots_.back().entries;
}

// The times of `weak` at which `strong`, if it is there `shift` earlier, is at least as good.
bool PresenceLabels::find_dominated(const Presence& strong, Duration shift, const Presence& weak,
                                    Span& span) const {
  span = {std::max(strong.from + shift, weak.from), std::min(strong.to + shift, weak.to)};
  if (span.from > span.to + rounding_) return false;
  span.from = std::min(span.from, span.to);
  const Cost dearer = strong.cost - weak.cost - rounding_of(weak.cost);
  if (!start_matters_) return dearer.value <= 0;
  const auto loss = [&](Instant time) {
    return (dearer - saving(strong.left_at(time - shift)) + saving(weak.left_at(time))).value;
  };
  const auto head_start = [&](Instant time) {
    return (weak.left_at(time) - strong.left_at(time - shift) - rounding_).value;
  };
  return keep_nonpositive(span.from, span.to, loss(span.from), loss(span.to)) &&
         (!rules_->most_time.is_finite() ||
          keep_nonpositive(span.from, span.to, head_start(span.from), head_start(span.to)));
}

// What is left keeps its ends, so that no moment is lost between two labels.
void PresenceLabels::cut_out(Span span) {
  for (std::size_t index = parts_.size(); index-- > 0;) {
    const Span part = parts_[index];
    if (span.to + rounding_ < part.from || span.from > part.to + rounding_) continue;
    const bool keeps_front = span.from > part.from + rounding_;
    const bool keeps_back = span.to + rounding_ < part.to;
    if (keeps_front && keeps_back) {
      if (span.to - span.from <= rounding_) continue;
      parts_[index].to = span.from;
      parts_.push_back({span.to, part.to});
    } else if (keeps_front) {
      parts_[index].to = std::min(part.to, span.from);
    } else if (keeps_back) {
      parts_[index].from = std::max(part.from, span.to);
    } else {
      parts_[index] = parts_.back();
      parts_.pop_back();
    }
  }
}

void PresenceLabels::cut_by(const Presence& strong, const Presence& weak) {
  Span span;
  if (find_dominated(strong, Duration{}, weak, span)) cut_out(span);
  if (!may_repeat_) return;
  Duration shift = period_ * std::max(1.0, std::floor((weak.from - strong.to).value / period_.value));
  for (; strong.from + shift <= weak.to + rounding_; shift += period_) {
    if (find_dominated(strong, shift, weak, span)) cut_out(span);
  }
}

// Only shortens the others, since a label that is split in two would have to be queued twice.
void PresenceLabels::cut_others(std::vector<Entry>& entries, const Presence& strong,
                                std::span<const double> used) {
  for (std::size_t index = entries.size(); index-- > 0;) {
    Presence& weak = entries[index].presence;
    Span span;
    if (weak.to == Instant::never() || !find_dominated(strong, Duration{}, weak, span) ||
        !uses_no_more(used, this->used(entries[index].label)))
      continue;
    const bool keeps_front = span.from > weak.from + rounding_;
    const bool keeps_back = span.to + rounding_ < weak.to;
    if (keeps_front && keeps_back) continue;
    PresenceLabel& label = labels_[entries[index].label];
    if (keeps_front || keeps_back) {
      label.presence = weak = keeps_front ? weak.part(weak.from, span.from) : weak.part(span.to, weak.to);
    } else {
      label.is_dominated = true;
      entries[index] = entries.back();
      entries.pop_back();
    }
  }
}

IdRange<LabelId> PresenceLabels::add(const PresenceLabel& label, std::span<const double> used) {
  const auto first = id_at<LabelId>(labels_.size());
  const Presence& whole = label.presence;
  std::vector<Entry>& entries = entries_like(label);
  constexpr std::size_t comparisons_per_operation = 16;
  work_ += 1 + entries.size() / comparisons_per_operation;
  parts_.assign(1, {whole.from, whole.to});
  for (const Entry& entry : entries) {
    if (!start_matters_ && entry.presence.cost > whole.cost + rounding_of(whole.cost)) continue;
    if (uses_no_more(this->used(entry.label), used)) cut_by(entry.presence, whole);
    if (parts_.empty()) break;
  }
  for (const Span span : parts_) {
    const auto id = id_at<LabelId>(labels_.size());
    if (id == no_id<LabelId>) throw std::bad_alloc();
    const Presence part = whole.part(span.from, span.to);
    cut_others(entries, part, used);
    labels_.push_back(label);
    labels_[id].presence = part;
    used_.insert(used_.end(), used.begin(), used.end());
    entries.push_back({part, id});
    if (part.to < last_change_) continue;
    const Instant best = part.left_to > part.left_from ? part.to : std::max(part.from, last_change_);
    entries.push_back({{best, Instant::never(), part.left_at(best), part.left_at(best), part.cost}, id});
  }
  return {first, id_at<LabelId>(labels_.size())};
}

std::size_t PresenceLabels::bytes() const {
  return 2 * labels_.size() * (sizeof(PresenceLabel) + 2 * sizeof(Entry) + limit_count_ * sizeof(double));
}

}  // namespace pathmill::timed
