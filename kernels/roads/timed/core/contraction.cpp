#include "kernels/roads/timed/core/contraction.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <limits>
#include <stdexcept>
#include <tuple>
#include <utility>

#include "kernels/roads/timed/core/arc_lists.hpp"
#include "kernels/roads/timed/model/shortlist.hpp"

namespace pathmill::timed {
namespace {

constexpr std::size_t most_witness_degree = 256;  // a hub is neither searched through nor contracted next to
constexpr int unknown_growth = std::numeric_limits<int>::min();

IdVector<VertexId, std::uint32_t> degrees_of(const GraphPart& part, bool is_out) {
  IdVector<VertexId, std::uint32_t> degrees(part.must_stay.size(), 0);
  for (const GraphPart::Arc& one : part.arcs) ++degrees[is_out ? one.tail : one.arc.other];
  return degrees;
}

class PartContraction {
 public:
  PartContraction(GraphPart part, const ContractionPlan& plan)
      : plan_(plan),
        point_count_(plan.grid.point_count()),
        joiner_(plan.grid),
        out_(degrees_of(part, true)),
        in_(degrees_of(part, false)),
        states_(part.must_stay.size()),
        last_witness_(part.must_stay.size(), no_witness),
        leeway_(part.must_stay.size(), no_leeway),
        bounds_(std::move(part.bounds)),
        lower_(point_count_),
        upper_(point_count_) {
    for (const GraphPart::Arc& one : part.arcs) add(one.tail, one.arc);
    for (const VertexId vertex : states_.ids()) {
      if (part.must_stay[index_of(vertex)] == 0) candidates_.push_back(vertex);
    }
    if (plan.is_last) bounds_.reserve(4 * bounds_.size());  // growing later would hold them twice at the peak
    result_.gone.reserve(candidates_.size());
    result_.arcs.reserve(3 * part.arcs.size());
    result_.paths.fixed.reserve(2 * part.arcs.size());
  }

  ContractedPart run() && {
    for (const int growth : plan_.growths) {
      ++round_;
      std::erase_if(candidates_, [&](VertexId vertex) { return contract_if_cheap(vertex, growth); });
    }
    for (const VertexId tail : states_.ids()) {
      if (states_[tail].is_gone) continue;
      for (OpenArc arc : out_[tail]) {
        if (!arc.is_fixed() && !plan_.is_last) {
          std::vector<float>& kept = result_.rest.bounds;
          const float* const first = bounds_of<Side::lower>(arc);
          arc.bounds = static_cast<std::uint32_t>(kept.size() / (2 * point_count_));
          kept.insert(kept.end(), first, first + 2 * point_count_);
        }
        result_.rest.arcs.push_back({tail, arc});
      }
    }
    return std::move(result_);
  }

 private:
  static constexpr std::uint32_t no_witness = ~0U;
  static constexpr Totals no_leeway{{-std::numeric_limits<double>::max()},
                                    {-std::numeric_limits<double>::max()}};
  static constexpr double with_rounding = 1 + 1e-9;

  struct VertexState {
    int least_growth = unknown_growth;  // of a contraction, as long as the neighbours stay
    std::uint16_t changed_in = 0;       // the last round in which a neighbour went
    std::uint8_t level = 0;             // the most contracted vertices on a path up to it
    bool is_gone = false;
  };

  // One or two arcs in a row.
  struct Walk {
    Cost cost;
    Duration least_time;
    Duration most_time;
    const OpenArc* first;
    const OpenArc* second;

    static Walk of(const OpenArc& arc) { return {arc.cost, arc.least_time, arc.most_time(), &arc, nullptr}; }
    Walk then(const OpenArc& arc) const {
      return {cost + arc.cost, least_time + arc.least_time, most_time + arc.most_time(), first, &arc};
    }
  };
  struct Witness {
    Walk walk;
    VertexId end;
    std::uint32_t previous;  // to the same end
  };
  struct NeededShortcut {
    OpenArc first;  // its other end is the tail
    OpenArc second;
  };

  template <Side side>
  float* bounds_of(const OpenArc& arc) {
    return bounds_.data() + (2 * std::size_t{arc.bounds} + (side == Side::upper ? 1 : 0)) * point_count_;
  }

  template <Side side>
  void bound(std::initializer_list<const OpenArc*> arcs, float* time) {
    constexpr double outward = side == Side::lower ? 1 - 1e-6 : 1 + 1e-6;
    std::fill_n(time, point_count_, 0.0F);
    Duration longest;
    for (const OpenArc* arc : arcs) {
      if (arc == nullptr) continue;
      if (arc->is_fixed()) {
        const auto more = static_cast<float>(arc->least_time.value);
#pragma omp simd
        for (std::size_t point = 0; point < point_count_; ++point)
          time[point] = (time[point] + more) * static_cast<float>(outward);
      } else if (longest.value == 0) {
        std::copy_n(bounds_of<side>(*arc), point_count_, time);
      } else {
        joiner_.append<side>(time, longest, bounds_of<side>(*arc));
      }
      longest += arc->most_time();
    }
  }

  bool is_below(const float* upper, const float* lower) const {
    int is_above_somewhere = 0;
#pragma omp simd reduction(| : is_above_somewhere)
    for (std::size_t point = 0; point < point_count_; ++point)
      is_above_somewhere |= upper[point] >= lower[point] ? 1 : 0;
    return is_above_somewhere == 0;
  }

  // Where only the time counts, the cost still breaks ties.
  bool may_cost(Cost cost, Cost other) const { return plan_.criteria == Criteria::time || cost <= other; }
  static bool is_never_slower(Cost cost, Duration most_time, Cost other_cost, Duration other_least_time) {
    return most_time < other_least_time || (most_time == other_least_time && cost <= other_cost);
  }

  bool dominates(const OpenArc& arc, const OpenArc& other) {
    if (!may_cost(arc.cost, other.cost) || arc.least_time > other.least_time) return false;
    return is_never_slower(arc.cost, arc.most_time(), other.cost, other.least_time) ||
           (!arc.is_fixed() && !other.is_fixed() &&
            is_below(bounds_of<Side::upper>(arc), bounds_of<Side::lower>(other)));
  }

  void release_bounds(const OpenArc& arc) {
    if (!arc.is_fixed()) free_bounds_.push_back(arc.bounds);
  }

  void add(VertexId tail, OpenArc arc) {
    const VertexId head = arc.other;
    const std::span<const OpenArc> others = out_[tail];
    auto parallel = std::ranges::lower_bound(others, head, {}, &OpenArc::other);
    if (parallel != others.end() && parallel->other == head) {
      for (; parallel != others.end() && parallel->other == head; ++parallel) {
        if (dominates(*parallel, arc)) return release_bounds(arc);
      }
      in_.erase_if(head, [&](const OpenArc& old) { return old.other == tail && dominates(arc, old); });
      out_.erase_if(tail, [&](const OpenArc& old) {
        if (old.other != head || !dominates(arc, old)) return false;
        release_bounds(old);
        return true;
      });
    }
    out_.insert(tail, arc);
    arc.other = tail;
    in_.insert(head, arc);
  }

  [[gnu::always_inline]] void add_witness(VertexId end, const Walk& walk) {
    Witness& added = witnesses_.emplace_back();
    added.walk = walk;
    added.end = end;
    added.previous = std::exchange(last_witness_[end], static_cast<std::uint32_t>(witnesses_.size() - 1));
  }

  // A witness ends at a head of `via`, or one arc before it. Up to there it may weigh only so much more than
  // the arc into `via`, which is the leeway of that vertex.
  void give_leeway(VertexId via) {
    for (const VertexId vertex : with_leeway_) leeway_[vertex] = no_leeway;
    with_leeway_.clear();
    const auto raise = [&](VertexId vertex, Cost cost, Duration time) {
      leeway_[vertex] = {std::max(leeway_[vertex].cost, cost), std::max(leeway_[vertex].time, time)};
      with_leeway_.push_back(vertex);
    };
    for (const OpenArc& second : out_[via]) {
      const Cost cost = second.cost * with_rounding;
      const Duration time = second.least_time * with_rounding;
      raise(second.other, cost, time);
      for (const OpenArc& last : in_[second.other])
        raise(last.other, cost - last.cost, time - last.least_time);
    }
    leeway_[via] = no_leeway;
  }

  // The walks from `tail` that avoid `via`, and might beat one of the pairs.
  void gather_witnesses(VertexId tail, VertexId via, bool takes_two_arcs) {
    Totals most{};
    Totals most_into_via{};
    for (const Walk& pair : pairs_) {
      most = {std::max(most.cost, pair.cost), std::max(most.time, pair.least_time)};
      most_into_via = {std::max(most_into_via.cost, pair.first->cost * with_rounding),
                       std::max(most_into_via.time, pair.first->least_time * with_rounding)};
    }
    if (plan_.criteria == Criteria::time) most.cost = most_into_via.cost = Cost::infinite();
    // Few walks are of use. They are sorted out without a branch, which would be mispredicted.
    hopeful_.clear();
    const auto sift = [&](const OpenArc* first, std::span<const OpenArc> arcs) {
      hopeful_.make_room(arcs.size());
      const Cost cost = most_into_via.cost - (first != nullptr ? first->cost : Cost{});
      const Duration time = most_into_via.time - (first != nullptr ? first->least_time : Duration{});
      for (const OpenArc& arc : arcs) {
        const Totals& leeway = leeway_[arc.other];
        hopeful_.add_if(
            are_all(arc.least_time <= time + leeway.time, arc.cost <= cost + leeway.cost, arc.other != tail),
            {first, &arc});
      }
    };
    sift(nullptr, out_[tail]);
    for (const OpenArc& first : takes_two_arcs ? out_[tail] : std::span<const OpenArc>()) {
      if (first.other != via && first.cost <= most.cost && first.least_time <= most.time &&
          out_[first.other].size() <= most_witness_degree)
        sift(&first, out_[first.other]);
    }
    for (const auto& [first, last] : hopeful_) {
      const Walk walk = first != nullptr ? Walk::of(*first).then(*last) : Walk::of(*last);
      std::uint32_t rival = first != nullptr ? last_witness_[last->other] : no_witness;
      while (rival != no_witness && (!may_cost(witnesses_[rival].walk.cost, walk.cost) ||
                                     witnesses_[rival].walk.most_time > walk.most_time))
        rival = witnesses_[rival].previous;
      if (rival == no_witness) add_witness(last->other, walk);
    }
  }

  bool has_witness(const Walk& pair, VertexId via) {
    bool has_lower = false;
    const auto is_beaten_through = [&](VertexId end, const OpenArc* last) {
      for (std::uint32_t id = last_witness_[end]; id != no_witness; id = witnesses_[id].previous) {
        const Walk& start = witnesses_[id].walk;
        const Walk walk = last != nullptr ? start.then(*last) : start;
        if (!may_cost(walk.cost, pair.cost) || walk.least_time > pair.least_time) continue;
        if (is_never_slower(walk.cost, walk.most_time, pair.cost, pair.least_time)) return true;
        if (walk.most_time >= pair.most_time) continue;
        if (!std::exchange(has_lower, true)) bound<Side::lower>({pair.first, pair.second}, lower_.data());
        bound<Side::upper>({start.first, start.second, last}, upper_.data());
        if (is_below(upper_.data(), lower_.data())) return true;
      }
      return false;
    };
    const VertexId head = pair.second->other;
    if (is_beaten_through(head, nullptr)) return true;
    return std::ranges::any_of(in_[head], [&](const OpenArc& last) {
      return last_witness_[last.other] != no_witness && last.other != via &&
             is_beaten_through(last.other, &last);
    });
  }

  // Fills `needed_`, and gives up once that has more than `most` entries.
  void find_needed_shortcuts(VertexId via, std::size_t most, bool takes_two_arcs) {
    needed_.clear();
    const std::span<const OpenArc> entering = in_[via];
    const bool is_on_a_chain = entering.size() <= 2 && out_[via].size() <= 2;
    if (!is_on_a_chain) give_leeway(via);
    for (auto first = entering.begin(); first != entering.end() && needed_.size() <= most;) {
      const VertexId tail = first->other;
      const auto first_of_tail = first;
      pairs_.clear();
      for (; first != entering.end() && first->other == tail; ++first) {
        for (const OpenArc& second : out_[via]) {
          if (second.other != tail) pairs_.push_back(Walk::of(*first).then(second));
        }
      }
      if (is_on_a_chain) {
        for (const Walk& pair : pairs_) needed_.push_back({*pair.first, *pair.second});
        continue;
      }
      // A pair may be the witness of a later one.
      if (first - first_of_tail > 1) {
        std::ranges::sort(pairs_, {}, [](const Walk& pair) {
          return std::tie(pair.least_time, pair.cost, pair.first, pair.second);
        });
      }
      gather_witnesses(tail, via, takes_two_arcs);
      for (const Walk& pair : pairs_) {
        if (has_witness(pair, via)) continue;
        needed_.push_back({*pair.first, *pair.second});
        add_witness(pair.second->other, pair);
      }
      for (const Witness& witness : witnesses_) last_witness_[witness.end] = no_witness;
      witnesses_.clear();
    }
  }

  OpenArc make_shortcut(const OpenArc& first, const OpenArc& second) {
    NewPaths& paths = result_.paths;
    if (std::max(plan_.first_fixed + paths.fixed.size(), plan_.first_varying + paths.varying.size()) >=
        PathId::most_of_a_sort)
      refuse_so_many_paths();
    OpenArc shortcut{second.other,
                     PathId::fixed(plan_.first_fixed + paths.fixed.size()),
                     OpenArc::no_bounds,
                     (first.spread + second.spread) * (1 + 1e-6F),
                     first.cost + second.cost,
                     first.least_time + second.least_time};
    if (first.is_fixed() && second.is_fixed()) {
      paths.fixed.push_back({shortcut.cost, shortcut.least_time, {first.path, second.path}});
      return shortcut;
    }
    shortcut.path = PathId::varying(plan_.first_varying + paths.varying.size());
    paths.varying.push_back({first.path, second.path});
    if (free_bounds_.empty()) {
      free_bounds_.push_back(static_cast<std::uint32_t>(bounds_.size() / (2 * point_count_)));
      bounds_.resize(bounds_.size() + 2 * point_count_);
    }
    shortcut.bounds = free_bounds_.back();
    free_bounds_.pop_back();
    float* const lower = bounds_of<Side::lower>(shortcut);
    bound<Side::lower>({&first, &second}, lower);
    bound<Side::upper>({&first, &second}, bounds_of<Side::upper>(shortcut));
    const float per_time = shortcut.least_time.value > 1e-20
                               ? float_below(1 / (shortcut.least_time.value * TimedCore::factor_unit))
                               : 0;
    paths.least_factors.resize(paths.least_factors.size() + point_count_ + 1);
    std::uint16_t* const factors = &paths.least_factors[paths.least_factors.size() - point_count_ - 1];
    const float* const upper = bounds_of<Side::upper>(shortcut);
    constexpr float most = TimedCore::no_factor;
    float gap = per_time > 0 ? 0 : most;
#pragma omp simd reduction(max : gap)
    for (std::size_t point = 0; point < point_count_; ++point) {
      const float unbounded = lower[point] * per_time * (1 - 1e-6F);
      const int factor = static_cast<int>(unbounded < most ? unbounded : most);
      factors[point] = static_cast<std::uint16_t>(factor);
      const float above = upper[point] * per_time * (1 + 1e-5F) - static_cast<float>(factor);
      gap = above > gap ? above : gap;
    }
    factors[point_count_] = static_cast<std::uint16_t>(std::min(gap + 2, most));
    return shortcut;
  }

  void remove(VertexId via) {
    result_.gone.push_back(
        {via, static_cast<std::uint32_t>(out_[via].size()), static_cast<std::uint32_t>(in_[via].size())});
    states_[via].is_gone = true;
    for (const bool is_out : {true, false}) {
      for (const OpenArc& arc : (is_out ? out_ : in_)[via]) {
        result_.arcs.push_back({id_at<CoreVertex>(index_of(arc.other)), float_below(arc.cost.value),
                                float_below(arc.least_time.value), arc.path});
        (is_out ? in_ : out_).erase_if(arc.other, [&](const OpenArc& twin) { return twin.other == via; });
        const auto level = static_cast<std::uint8_t>(states_[via].level + 1);
        states_[arc.other] = {unknown_growth, round_, std::max(states_[arc.other].level, level), false};
      }
    }
    for (const NeededShortcut& pair : needed_) add(pair.first.other, make_shortcut(pair.first, pair.second));
    for (ArcLists* side : {&out_, &in_}) {
      for (const OpenArc& arc : (*side)[via]) release_bounds(arc);
      side->clear(via);
    }
  }

  bool contract_if_cheap(VertexId via, int growth) {
    VertexState& state = states_[via];
    const std::size_t degree = out_[via].size() + in_[via].size();
    // Neighbours that go in one round make long ways up, which only those on a chain may do, and not for far.
    if (state.least_growth > growth ||
        (state.changed_in == round_ && (degree > 4 || state.level > 4 * round_)))
      return false;
    const auto most = static_cast<std::size_t>(std::max(0, static_cast<int>(degree) + growth));
    const auto is_hub = [&](const OpenArc& arc) {
      return out_[arc.other].size() + in_[arc.other].size() > 2 * most_witness_degree;
    };
    if (out_[via].size() * in_[via].size() > 4 * most || std::ranges::any_of(out_[via], is_hub) ||
        std::ranges::any_of(in_[via], is_hub))
      return false;
    find_needed_shortcuts(via, most, growth >= 0);
    if (needed_.size() > most) {
      state.least_growth = static_cast<int>(needed_.size()) - static_cast<int>(degree);
      return false;
    }
    remove(via);
    return true;
  }

  ContractionPlan plan_;
  std::size_t point_count_;
  BoundJoiner joiner_;
  ArcLists out_;
  ArcLists in_;
  IdVector<VertexId, VertexState> states_;
  IdVector<VertexId, std::uint32_t> last_witness_;
  IdVector<VertexId, Totals> leeway_;
  std::vector<VertexId> candidates_;
  std::uint16_t round_ = 0;
  std::vector<float> bounds_;
  std::vector<std::uint32_t> free_bounds_;
  ContractedPart result_;

  // For the vertex in hand.
  std::vector<Walk> pairs_;  // through it, from one neighbour
  std::vector<VertexId> with_leeway_;
  Shortlist<std::array<const OpenArc*, 2>> hopeful_;  // the first is null for a single arc
  Buffer<Witness> witnesses_;
  std::vector<NeededShortcut> needed_;
  std::vector<float> lower_;
  std::vector<float> upper_;
};

}  // namespace

void refuse_so_many_paths() {
  throw std::length_error("the network needs more than 2^30 shortcuts; split it into regions");
}

ContractedPart contract(GraphPart part, const ContractionPlan& plan) {
  PartContraction contraction(std::move(part), plan);  // a statement of its own, which frees the part's arcs
  return std::move(contraction).run();
}

}  // namespace pathmill::timed
