#include "tests/oracles/interventions.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

namespace pathmill {
namespace {

// Answers the chance events of one play, and then moves on to the next combination of answers.
class ChanceTree {
 public:
  bool happens(double probability) {
    if (probability <= 0 || probability >= 1) return probability >= 1;
    if (asked_ == answers_.size()) answers_.push_back(false);
    chance_ *= answers_[asked_] ? probability : 1 - probability;
    return answers_[asked_++];
  }
  std::size_t one_of(std::size_t count) {
    std::size_t choice = 0;
    while (!happens(1.0 / static_cast<double>(count - choice))) ++choice;
    return choice;
  }
  double chance() const { return chance_; }

  bool next() {
    while (!answers_.empty() && answers_.back()) answers_.pop_back();
    if (answers_.empty()) return false;
    answers_.back() = true;
    asked_ = 0;
    chance_ = 1;
    return true;
  }

 private:
  std::vector<bool> answers_;
  std::size_t asked_ = 0;
  double chance_ = 1;
};

class ResponsePlay {
 public:
  ResponsePlay(const Network& network, const OutbreakQuery& query, ChanceTree& chances)
      : network_(network),
        contacts_(*network.contacts),
        query_(query),
        plan_(query.interventions),
        chances_(chances),
        people_(network.vertex_count),
        end_(std::max_element(contacts_.time.begin(), contacts_.time.end())->value) {
    const double first = std::min_element(contacts_.time.begin(), contacts_.time.end())->value;
    double start = query.chain.first_contact.from.value;
    if (std::isinf(start))
      start = first + 0.5 + static_cast<double>(chances.one_of(static_cast<std::size_t>(end_ - first)));
    std::vector<VertexId> sources{query.chain.source};
    if (query.random_sources > 0) sources = drawn_sources();
    for (const VertexId source : sources) {
      infect(source, start);
      people_[source].is_source = true;
    }
    for (int step = 0; start + step / 2.0 <= end_; ++step) play_moment(start + step / 2.0);
  }

  void add_to(ExactResponse& exact) const {
    std::size_t size = 0;
    bool is_ongoing = false;
    for (const VertexId id : people_.ids()) {
      const Person& person = people_[id];
      if (!std::isinf(person.infected) && !person.is_source) {
        ++size;
        exact.outbreak.chance_of_person[id] += chances_.chance();
      }
      is_ongoing |= !std::isinf(person.infected) && person.infected + query_.chain.max_wait.value >= end_;
      for (const auto& [time, restriction] : person.absences)
        exact.time_lost[index_of(restriction)] += time < end_ ? chances_.chance() / 2 : 0;
    }
    exact.outbreak.chance_of_size[size] += chances_.chance();
    exact.ongoing += is_ongoing ? chances_.chance() : 0;
  }

 private:
  struct Person {
    double infected = INFINITY;
    double detected = INFINITY;
    bool is_source = false;
    std::map<double, Restriction> absences;  // by the start of each half step
  };
  struct Group {
    double reopens = -HUGE_VAL;
    unsigned detections = 0;
  };

  std::vector<VertexId> drawn_sources() {
    std::vector<VertexId> left;
    std::vector<VertexId> drawn;
    for (const VertexId person : people_.ids()) left.push_back(person);
    while (drawn.size() < query_.random_sources) {
      drawn.push_back(left[chances_.one_of(left.size())]);
      std::erase(left, drawn.back());
    }
    return drawn;
  }

  void infect(VertexId person, double now) {
    people_[person].infected = now;
    if (chances_.happens(plan_.detect))
      people_[person].detected = now + query_.chain.min_wait.value + plan_.detect_after.value;
  }

  bool is_about(VertexId person, double time) const {
    return time < people_[person].detected && !people_[person].absences.contains(time);
  }
  bool takes_place(RowId row) const {
    const double time = contacts_.time[row].value;
    return is_about(contacts_.source[row], time) && is_about(contacts_.target[row], time) &&
           (query_.chain.avoided == nullptr || (*query_.chain.avoided)[index_of(row)] == 0);
  }

  void send_home(VertexId person, double from, double until, Restriction restriction) {
    for (int step = 0; from + step / 2.0 < std::min(until, end_ + 1) && !isolated_.contains(person); ++step)
      people_[person].absences.try_emplace(from + step / 2.0, restriction);
  }

  void detect(VertexId person, double now) {
    send_home(person, now, people_[person].infected + query_.chain.max_wait.value, Restriction::isolation);
    isolated_.insert(person);
    if (plan_.close_by == nullptr || plan_.close_by->is_blank(index_of(person))) return;
    const std::vector<double>& values = plan_.close_by->numbers;
    Group& group = groups_[values[index_of(person)]];
    if (now < group.reopens || ++group.detections < plan_.close_after) return;
    group = {now + plan_.close_for.value, 0};
    for (const VertexId other : people_.ids()) {
      if (values[index_of(other)] == values[index_of(person)])
        send_home(other, now, group.reopens, Restriction::closure);
    }
  }

  void trace(VertexId person, double now) {
    std::set<VertexId> met;
    for (const RowId row : contacts_.time.ids()) {
      if (contacts_.time[row].value < people_[person].detected - plan_.trace_back.value || !takes_place(row))
        continue;
      if (contacts_.source[row] == person) met.insert(contacts_.target[row]);
      if (contacts_.target[row] == person) met.insert(contacts_.source[row]);
    }
    for (const VertexId other : met) {
      if (!isolated_.contains(other) && chances_.happens(plan_.trace_share))
        send_home(other, now, now + plan_.quarantine.value, Restriction::quarantine);
    }
  }

  double factor(const char* name, VertexId person) const {
    const NamedColumn* column = network_.vertices.columns.find(name);
    return column == nullptr || column->is_blank(index_of(person)) ? 1 : column->numbers[index_of(person)];
  }

  bool tries(RowId row, VertexId giver, VertexId taker, double now) {
    const double since = now - people_[giver].infected;
    if (!std::isinf(people_[taker].infected) || !(since >= query_.chain.min_wait.value) ||
        since > query_.chain.max_wait.value || !tried_.insert(row).second)
      return false;
    const NamedColumn* own = contacts_.columns.find("probability");
    const double probability = own == nullptr || own->is_blank(index_of(row)) ? query_.contagion.probability
                                                                              : own->numbers[index_of(row)];
    if (chances_.happens(probability * factor("infectiousness", giver) * factor("susceptibility", taker)))
      infect(taker, now);
    return true;
  }

  void play_moment(double now) {
    for (const VertexId person : people_.ids()) {
      if (people_[person].detected == now) detect(person, now);
    }
    for (const VertexId person : people_.ids()) {
      if (people_[person].detected + plan_.trace_delay.value == now) trace(person, now);
    }
    for (bool has_tried = true; has_tried;) {
      has_tried = false;
      for (const RowId row : contacts_.time.ids()) {
        if (contacts_.time[row].value != now || !takes_place(row)) continue;
        has_tried |= tries(row, contacts_.source[row], contacts_.target[row], now);
        if (!contacts_.directed) has_tried |= tries(row, contacts_.target[row], contacts_.source[row], now);
      }
    }
  }

  const Network& network_;
  const ContactTable& contacts_;
  const OutbreakQuery& query_;
  const Interventions& plan_;
  ChanceTree& chances_;
  IdVector<VertexId, Person> people_;
  double end_;
  std::set<VertexId> isolated_;
  std::set<RowId> tried_;
  std::map<double, Group> groups_;
};

}  // namespace

ExactResponse enumerate_responses(const Network& network, const OutbreakQuery& query) {
  ExactResponse exact{
      {std::vector<double>(network.vertex_count), IdVector<VertexId, double>(network.vertex_count)}};
  ChanceTree chances;
  do {
    ResponsePlay(network, query, chances).add_to(exact);
  } while (chances.next());
  return exact;
}

}  // namespace pathmill
