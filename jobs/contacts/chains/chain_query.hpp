// From a row of the batch to the limits that the contact kernels and the simulator keep.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "kernels/contacts/index/chain.hpp"
#include "kernels/model/expression/bound.hpp"

namespace pathmill {

// What is wrong with the row's waits or its `avoid`, in words, or nothing. Such a row has a bad value.
std::string fault_of_limits(const Network& network, const Query& query);

// The row's `avoid`, which must be given. Throws ExpressionError.
BoundTest avoid_test_of(const Network& network, const Query& query);

// One worker's translator, which remembers the contacts that recent rows have avoided.
class ChainQueries {
 public:
  explicit ChainQueries(const Network& network) : network_(network) {}

  // The row has no fault. The result is valid until the next call.
  ChainQuery of(const Query& query);

 private:
  struct Avoided {
    std::vector<std::uint8_t> whole;
    ContactCuts cuts;
  };
  Avoided avoided_by(const BoundTest& test) const;

  const Network& network_;
  std::map<std::string, Avoided, std::less<>> avoided_;
  std::size_t remembered_bytes_ = 0;
};

}  // namespace pathmill
