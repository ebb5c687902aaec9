#pragma once

#include <gtest/gtest.h>

#include "jobs/contacts/chains/contact_adapter.hpp"
#include "tests/oracles/chains.hpp"

namespace pathmill {

inline constexpr VertexId anyone = no_id<VertexId>;
inline constexpr std::array contact_kernels{Kernel::cascade, Kernel::sieve, Kernel::above_bound};

inline Fields fields_of(std::initializer_list<std::pair<Field, double>> values) {
  Fields fields;
  for (const auto& [field, value] : values) fields.set(field, value);
  return fields;
}

inline Query contact_query(Kind kind, VertexId source, VertexId target, const Fields& fields,
                           Kernel kernel = Kernel::none) {
  return {QueryId{0}, kind, source, target, kernel, Reason::none, fields};
}

inline Query restless_query(std::uint32_t source, std::uint32_t target, const Fields& fields,
                            Kernel kernel = Kernel::none) {
  return contact_query(Kind::restless, VertexId{source}, VertexId{target}, fields, kernel);
}

// An adapter and one solver, which answers every query so that left-over state would show.
class ContactRig {
 public:
  explicit ContactRig(Network network, const SolveOptions& options = {})
      : network_(std::move(network)), options_(options), adapter_(make_contact_adapter(network_, options)) {
    const Query any = restless_query(0, 1, {});
    adapter_->survey({&any, 1});
    adapter_->prepare(store_);
    solver_ = adapter_->make_solver();
  }

  const Network& network() const { return network_; }
  const Adapter& adapter() const { return *adapter_; }

  std::vector<Answer> rows(const Query& query, const Limits& limits = {}) {
    EXPECT_EQ(adapter_->check(query), Reason::none);
    std::vector<Answer> answers;
    solver_->solve(adapter_->plan({&query, 1}).at(0), limits, answers);
    if (options_.wants_paths) {
      for (const Answer& answer : answers) EXPECT_EQ(adapter_->verify(query, answer), "");
    }
    return answers;
  }

  Answer answer(const Query& query, const Limits& limits = {}) { return rows(query, limits).at(0); }

 private:
  Network network_;
  SolveOptions options_;
  ArrayStore store_;
  std::unique_ptr<Adapter> adapter_;
  std::unique_ptr<Solver> solver_;
};

}  // namespace pathmill
