// Feeds one text to the parsers of tests and sums, and puts what they accept to a small table.
#include <cmath>
#include <cstdint>
#include <cstdlib>

#include "kernels/model/expression/bound.hpp"

namespace pathmill {
namespace {

void insist(bool holds) {
  if (!holds) std::abort();
}

EdgeTable three_edges() {
  EdgeTable edges;
  edges.source = edges.target = {VertexId{0}, VertexId{1}, VertexId{2}};
  edges.cost = {{0}, {1.5}, Cost::infinite()};
  edges.time = {{1}, {2}, {3}};
  edges.columns.set(number_column("toll", {0, NAN, -2}));
  edges.columns.set(number_column("len (m)", {1e300, 3.8, 7}));
  TextColumnBuilder names("name");
  for (const char* name : {"Rock or Roll", "", "7"}) names.append(name);
  edges.columns.set(std::move(names).finish());
  return edges;
}

template <class Use>
void allow_mistakes(std::string_view text, const Use& use) {
  try {
    use();
  } catch (const ExpressionError& error) {
    insist(error.character() >= 1 && error.character() <= text.size() + 1 && !error.problem().empty());
  }
}

void check_expression(std::string_view text) {
  static const EdgeTable edges = three_edges();
  allow_mistakes(text, [&] { insist(BoundSum(parse_sum(text), edges).all_rows().size() == edges.size()); });
  allow_mistakes(text, [&] {
    const Predicate test = parse_test(text);
    insist(parse_test(" " + std::string(text)).canonical() == test.canonical());
    insist(BoundTest(test, edges).all_rows().size() == edges.size());
  });
}

}  // namespace
}  // namespace pathmill

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* bytes, std::size_t size) {
  pathmill::check_expression({reinterpret_cast<const char*>(bytes), size});
  return 0;
}
