#include "jobs/contacts/chains/repeat_adapter.hpp"

#include <algorithm>
#include <cmath>
#include <mutex>
#include <utility>

#include "jobs/contacts/chains/contact_adapter.hpp"
#include "kernels/contacts/index/contact_index.hpp"
#include "kernels/model/contact_copies.hpp"

namespace pathmill {
namespace {

class RepeatSolver final : public StreamingSolver {
 public:
  RepeatSolver(std::unique_ptr<Solver> on_copies, std::size_t listed)
      : on_copies_(std::move(on_copies)), listed_(listed) {}

  void solve_in_parts(const Group& group, const Limits& limits, const TakeAnswers& take) override {
    on_copies_->solve_in_parts(group, limits, [&](std::vector<Answer>& answers) {
      for (Answer& answer : answers) {
        for (Step& step : answer.steps) step.row = id_at<RowId>(index_of(step.row) % listed_);
      }
      take(answers);
    });
  }

 private:
  std::unique_ptr<Solver> on_copies_;
  std::size_t listed_;
};

class RepeatAdapter final : public Adapter {
 public:
  RepeatAdapter(const Network& network, SolveOptions options)
      : network_(network), contacts_(network.contacts.value()), options_(std::move(options)) {}

  Reason check(const Query& query) const override {
    return has_room() ? on_copies().check(query) : Reason::bad_value;
  }
  std::string explain(const Query& query) const override {
    return has_room() ? on_copies().explain(query)
                      : "the repeats have too many contacts to be searched for chains; lower --repeat, or "
                        "raise --memory";
  }
  void survey(std::span<const Query> block) override {
    if (!block.empty()) on_copies().survey(block);
  }
  // The index holds one copy, which the simulator uses.
  std::vector<std::string> prepare(ArrayStore& /*store*/) override {
    return adapter_ ? adapter_->prepare(store_) : std::vector<std::string>();
  }
  void prepare_index(ArrayStore& store) const override { index_contacts(network_, store); }
  std::size_t bytes_outside_store() const override {
    return adapter_ ? bytes_for_a_contact * copy_count() : 0;
  }
  std::vector<Group> plan(std::span<const Query> block) const override {
    return block.empty() ? std::vector<Group>() : on_copies().plan(block);
  }
  std::unique_ptr<Solver> make_solver() const override {
    return std::make_unique<RepeatSolver>(on_copies().make_solver(), contacts_.size());
  }

  std::string verify(const Query& query, const Answer& answer) const override {
    Answer lifted = answer;
    for (std::size_t step = 0; step < std::min(answer.steps.size(), answer.departures.size()); ++step) {
      RowId& row = lifted.steps[step].row;
      if (index_of(row) >= contacts_.size()) return "a step's row is no contact";
      row = id_at<RowId>(copy_at(row, answer.departures[step]) * contacts_.size() + index_of(row));
    }
    return on_copies().verify(query, lifted);
  }

 private:
  static constexpr std::size_t bytes_for_a_contact = 100;  // its row and its index

  std::size_t copy_count() const { return contacts_.size() * contacts_.repeats.count; }
  bool has_room() const {
    return copy_count() <= most_copied_contacts && bytes_for_a_contact * copy_count() <= options_.memory;
  }

  // The copy of the contact whose middle is nearest to that moment.
  std::size_t copy_at(RowId row, Instant moment) const {
    const Instant middle = contacts_.time[row] + (contacts_.end_of(row) - contacts_.time[row]) * 0.5;
    const double periods = std::ceil((moment - middle).value / contacts_.repeats.period.value - 0.5);
    return periods > 0 ? static_cast<std::size_t>(std::min<double>(periods, contacts_.repeats.count - 1)) : 0;
  }

  Adapter& on_copies() const {
    std::call_once(made_, [&] {
      copies_.vertex_count = network_.vertex_count;
      copies_.vertices = network_.vertices;
      copies_.contacts = with_copies(contacts_);
      adapter_ = make_contact_adapter(copies_, options_);
    });
    return *adapter_;
  }

  const Network& network_;
  const ContactTable& contacts_;
  SolveOptions options_;
  ArrayStore store_;
  mutable std::once_flag made_;
  mutable Network copies_;
  mutable std::unique_ptr<Adapter> adapter_;
};

}  // namespace

std::unique_ptr<Adapter> make_repeat_adapter(const Network& network, const SolveOptions& options) {
  return std::make_unique<RepeatAdapter>(network, options);
}

}  // namespace pathmill
