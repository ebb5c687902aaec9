#include "pipeline/solve/finished_answers.hpp"

#include "pipeline/solve/inputs.hpp"

namespace pathmill {

void refuse_partial_answers(const AnswerReader& answers) {
  if (answers.format() == answers_format) return;
  throw InputError(answers.file_name() + ": this is only a part of the answers. Finish or merge them first.");
}

std::optional<NamedNetwork> load_optional_network(const Arguments& arguments) {
  if (arguments.text("network").empty()) return std::nullopt;
  Arguments for_network = arguments;
  for_network.operands = {arguments.text("network")};
  return load_network(for_network);
}

bool is_network_of(const NamedNetwork& named, const AnswerReader& answers) {
  return answers.provenance().work.network_hash == hash_text(named.hash);
}

}  // namespace pathmill
