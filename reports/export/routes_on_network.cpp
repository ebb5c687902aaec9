#include "reports/export/routes_on_network.hpp"

#include <fmt/format.h>

#include "io/answers/answer_decoder.hpp"
#include "io/files/errors.hpp"

namespace pathmill {
namespace {

template <class Table>
bool steps_fit(const std::optional<Table>& table, const Answer& answer) {
  VertexId from = answer.source;
  for (const Step& step : answer.steps) {
    if (!table || index_of(step.row) >= table->size()) return false;
    const std::pair ends{table->source[step.row], table->target[step.row]};
    if (ends != std::pair{from, step.vertex} && ends != std::pair{step.vertex, from}) return false;
    from = step.vertex;
  }
  return from != no_id<VertexId>;
}

}  // namespace

std::vector<Answer> routes_on_network(const AnswerView& view, const NamedNetwork& named) {
  std::vector<Answer> answers = decode_answers(view.rows, named);
  for (std::size_t row = 0; row < answers.size(); ++row) {
    if (!view.has_path(row)) continue;
    const bool fits = view.is_on_contacts(row) ? steps_fit(named.network.contacts, answers[row])
                                               : steps_fit(named.network.edges, answers[row]);
    if (fits) continue;
    throw InputError(fmt::format(
        "the path of query {} does not fit --network. Give the network of that run, with the same options.",
        view.rows.query(row)));
  }
  return answers;
}

}  // namespace pathmill
