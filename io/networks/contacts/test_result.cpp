#include "io/networks/contacts/test_result.hpp"

#include <string>

#include "io/tables/words.hpp"

namespace pathmill {

TestResult parse_test_result(std::string_view text) {
  text = trimmed(text);
  if (text.empty() || is_missing_word(text)) return TestResult::unsettled;
  std::string word = lower_case(text);
  std::erase_if(word, [](char letter) { return letter == ' ' || letter == '_'; });
  if (word.size() > 3) std::erase(word, '-');
  if (is_one_of(word,
                "positive pos pos. + +ve detected reactive confirmed probable possible suspected case "
                "yes y true t 1 1.0 weakpositive weaklypositive lowpositive"))
    return TestResult::positive;
  if (is_one_of(word,
                "negative neg neg. - -ve notdetected undetected nonreactive nogrowth notacase noncase "
                "discarded excluded ruledout no n false f 0 0.0"))
    return TestResult::negative;
  if (is_one_of(word,
                "pending awaited inconclusive indeterminate equivocal invalid void notdone nottested "
                "untested unknown rejected insufficient cancelled"))
    return TestResult::unsettled;
  return TestResult::unreadable;
}

}  // namespace pathmill
