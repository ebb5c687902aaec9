// --repeat, which contact_tables.hpp declares.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/files/errors.hpp"
#include "io/networks/contacts/contact_tables.hpp"
#include "io/tables/cells/number_text.hpp"

namespace pathmill {

void repeat_contacts(Importer& importer, const std::string& count) {
  constexpr double most_repeats = 100'000;
  NamedNetwork& named = importer.named;
  Network& network = named.network;
  if (count.empty()) {
    if (network.contacts && !network.edges && !importer.options.period.empty())
      throw InputError("--period alone does not repeat contacts; add --repeat N, or leave it out");
    return;
  }
  const double times = parse_number(count, '.').value_or(0);
  if (!(times >= 1 && times <= most_repeats) || times != std::floor(times))
    throw InputError(fmt::format("--repeat cannot be '{}'. Give a whole number from 1 to 100,000.", count));
  if (!network.contacts) throw InputError("--repeat is for contacts; give --contacts, or leave it out");
  ContactTable& contacts = *network.contacts;
  if (times == 1 || contacts.size() == 0) return;
  if (!network.period)
    throw InputError("--repeat needs the time from one copy to the next; add --period, as in --period 7d");
  const auto& ends = contacts.end.empty() ? contacts.time : contacts.end;
  const Duration span = *std::max_element(ends.begin(), ends.end()) -
                        *std::min_element(contacts.time.begin(), contacts.time.end());
  if (span > *network.period) {
    const std::string unit = importer.scale.has_unit() ? " " + importer.scale.frame().unit : "";
    throw InputError(
        fmt::format("the contacts span {0}{1} and the period is {2}{1}, so their copies would overlap; give "
                    "a longer --period, or take fewer contacts with --where",
                    span.value, unit, network.period->value));
  }
  contacts.repeats = {static_cast<std::uint32_t>(times), *network.period};
}

}  // namespace pathmill
