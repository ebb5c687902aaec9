// Prepares the text of an `avoid` or a `minimise` for the kernels, which know nothing of units or spellings.
// Whoever takes such a text from a user passes it through here first.
#pragma once

#include <cstdint>
#include <map>
#include <memory>
#include <string>
#include <string_view>

#include "io/networks/named_network.hpp"
#include "io/queries/named_queries.hpp"
#include "kernels/model/expression/test.hpp"

namespace pathmill {

enum class ExpressionUse : std::uint8_t { avoid_edges, avoid_contacts, minimise };

class ExpressionSettler {
 public:
  explicit ExpressionSettler(const NamedNetwork& named) : named_(&named) {}

  // Returns the text with its units converted into the columns' own, so that `length (km) > 2` may become
  // `length > 2000`, and under `--ids loose` with its ids as the network spells them. Throws ExpressionError
  // for a unit that cannot be converted, and for a tested text that no cell equals and one nearly does.
  // A text with any other mistake is returned as it is, for the kernel's parser to report.
  std::string settle(std::string_view text, ExpressionUse use);

  // The same for an option such as "--avoid", which is refused with an InputError.
  std::string settle_option(std::string_view text, ExpressionUse use, std::string_view option);

 private:
  class Rewriter;
  struct Dictionary;

  void settle_unit(const ColumnComparison& comparison, ExpressionUse use, Rewriter& text) const;
  void settle_dates(const ColumnComparison& comparison, Rewriter& text) const;
  void settle_texts(const ColumnComparison& comparison, const NamedColumn& column, Rewriter& text);

  const NamedNetwork* named_;
  std::map<const NamedColumn*, std::shared_ptr<Dictionary>> dictionaries_;  // built when first needed
};

// Settles the texts of a batch, whose rows must have their questions. A mistake in a cell makes its row
// invalid, and one in an option throws InputError.
void settle_expressions(NamedQueries& queries, const NamedNetwork& named);

}  // namespace pathmill
