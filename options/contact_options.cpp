#include "options/contact_options.hpp"

#include <string>

namespace pathmill {

std::vector<Option> contact_import_options() {
  return {{"step", "DURATION", "turn contact intervals into instants this far apart"},
          {"intervals", "", "the rows are contacts with an end or a duration"},
          {"stays", "", "the rows are stays: person, place, start and end"},
          {"open-end", "", "a contact or a stay does not include the moment of its end"},
          {"as-of", "DATE", "stays without an end last until then"},
          {"linger", "DURATION", "a place stays infectious for so long after somebody has left"},
          {"min-exposure", "DURATION", "keep a pair's contacts only where they add up to this in a period"},
          {"repeat", "N", "the contacts happen so many times, each a --period later"},
          {"per", "PERIOD", "the period of --min-exposure (default 1d)"}};
}

void read_contact_options(const Arguments& arguments, ImportOptions& options) {
  options.step = arguments.text("step");
  options.intervals = arguments.has("intervals");
  options.stays = arguments.has("stays");
  options.open_end = arguments.has("open-end");
  options.as_of = arguments.text("as-of");
  options.linger = arguments.text("linger");
  options.min_exposure = arguments.text("min-exposure");
  options.per = arguments.text("per");
  if (const auto count = arguments.count("repeat", 1)) options.repeat = std::to_string(*count);
}

}  // namespace pathmill
