// What the ranking says, in sentences and tables.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "io/tables/counts.hpp"
#include "io/tables/words.hpp"
#include "reports/trace/fitted_values.hpp"
#include "reports/trace/parts.hpp"

namespace pathmill::report {
namespace {

constexpr std::size_t most_leaders = 8;

std::string split_bar(const std::vector<Infector>& infectors) {
  constexpr auto styles = std::to_array<std::string_view>({"", " class=unreported", " class=outside"});
  std::string parts;
  for (const Infector& each : infectors) {
    if (each.probability >= 0.02)
      parts += fmt::format(R"(<i{} style="width:{:.0f}%"></i>)", styles[index_of(each.kind)],
                           100 * each.probability);
  }
  return "<div class=split>" + parts + "</div>";
}

std::string format_expected(double cases) {
  return cases < 9.95 ? fmt::format("{:.1f}", cases) : format_amount(std::round(cases));
}

}  // namespace

std::string format_probability(double probability) {
  if (probability > 0.995) return "&gt;99%";
  return probability < 0.005 ? "&lt;1%" : fmt::format("{:.0f}%", 100 * probability);
}

std::string likely_verdict(const Casebook& book) {
  const InfectorRanking& ranking = book.findings.ranking;
  std::array<double, 3> expected{};
  std::size_t clear = 0;
  double right = 0;
  for (const std::vector<Infector>& infectors : ranking.of_case) {
    for (const Infector& each : infectors) expected[index_of(each.kind)] += each.probability;
    right += infectors.front().probability;
    clear +=
        infectors.front().kind == InfectorKind::listed_case && infectors.front().probability > 0.5 ? 1U : 0U;
  }
  const std::size_t all = book.files.size();
  std::string sentence = fmt::format("For {} of {}, one other case is more likely than not the source.",
                                     with_commas(clear), counted(all, "case"));
  if (!ranking.first_infected.empty()) {
    const auto [person, probability] = ranking.first_infected.front();
    sentence += fmt::format(" {} <bdi>{}</bdi> ({}).",
                            probability > 0.5 ? "The first to be infected was probably"
                                              : "It is unclear who was infected first; the likeliest is",
                            book.name(person), format_probability(probability));
  }
  return fmt::format(
      "<p class=\"verdict linked\">{}<small>These are the probabilities of a model, which the end of this "
      "page "
      "states. By its own reckoning the likeliest source is wrong for {} of the cases. It proves nothing "
      "about any one "
      "person.</small></p>\n<div class=tiles>{}{}{}{}</div>\n",
      sentence, format_probability(1 - right / static_cast<double>(all)),
      tile(with_commas(all), all == 1 ? "case" : "cases"),
      tile(format_expected(expected[index_of(InfectorKind::listed_case)]), "expected from another case"),
      tile(format_expected(expected[index_of(InfectorKind::unreported)]), "from somebody unreported"),
      tile(format_expected(expected[index_of(InfectorKind::outside)]), "from outside"));
}

std::string first_case_table(const Casebook& book) {
  HtmlTable table({"person", "onset", ">infected first", ""});
  std::size_t shown = 0;
  double left = 1;
  for (const auto& [person, probability] : book.findings.ranking.first_infected) {
    if (shown++ == most_leaders || probability < 0.005) break;
    const CaseFile* const file = book.file_of(person);
    table.add_row({book.described(person), file == nullptr ? "no case" : book.onset(*file),
                   format_probability(probability), bar(probability, 1)});
    left -= probability;
  }
  return table.html() + remark(fmt::format("Among the cases and the unreported people who led to one. All "
                                           "others together have {}; see origins.csv.",
                                           format_probability(left)));
}

std::string place_table(const Casebook& book) {
  const auto& places = book.findings.ranking.places;
  if (places.empty())
    return "<p>No transmission has a place. Stays give one, and so does a column <code>place</code> of the "
           "contacts.</p>";
  HtmlTable table({"place", ">cases infected there", ""});
  std::size_t shown = 0;
  double left = 0;
  for (const auto& [contact, cases] : places) {
    if (shown < most_leaders && (shown == 0 || cases >= 0.05)) {
      table.add_row({"<bdi>" + short_text(book.findings.place_of(contact)) + "</bdi>", format_expected(cases),
                     bar(cases, places.front().cases)});
      ++shown;
    } else {
      left += cases;
    }
  }
  return table.html() +
         remark("Expected numbers, so they need not be whole." +
                (left < 0.05 ? "" : " All other places together have " + format_expected(left) + "."));
}

std::string infector_table(const Casebook& book) {
  constexpr std::size_t most_table_rows = 5000;
  constexpr std::size_t most_named = 4;
  HtmlTable table({"case", "onset", "likeliest source", ">probability", "", "where", "or else"});
  for (std::size_t row = 0; row < std::min(book.files.size(), most_table_rows); ++row) {
    const CaseFile& file = book.files[row];
    const std::vector<Infector>& infectors = book.infectors_of(file);
    std::vector<std::string> others;
    for (std::size_t at = 1; at < std::min(infectors.size(), most_named) && infectors[at].probability >= 0.02;
         ++at)
      others.push_back(fmt::format("<bdi>{}</bdi>&nbsp;<small>{}</small>", book.format(infectors[at]),
                                   format_probability(infectors[at].probability)));
    const Infector& first = infectors.front();
    table.add_row({book.described(file), book.onset(file), "<bdi>" + book.format(first) + "</bdi>",
                   format_probability(first.probability), split_bar(infectors),
                   file.listed->person == no_id<VertexId> ? "not in the contact data"
                                                          : short_text(book.findings.place_of(first.contact)),
                   listed(others)});
  }
  return in_sheet(table) + remark(
                               "A bar is split among the sources: blue for cases, amber for somebody "
                               "unreported, and red for outside. infectors.csv has every case and source.");
}

std::string fitted_table(const Casebook& book) {
  using Basis = FittedValue::Basis;
  HtmlTable table({"", ">value", ">95% interval", ""});
  for (const auto& [name, words, unit, fitted] : fitted_values(book.findings)) {
    const bool is_share = name == "reported";
    const auto format = [is_share](double value) {
      return is_share ? format_share(value, 1) : format_amount(value);
    };
    const std::string_view basis =
        fitted.basis == Basis::given    ? "given"
        : fitted.basis == Basis::fitted ? "fitted"
        : fitted.basis == Basis::vague
            ? "<span class=vague>the data cannot tell</span>"
            : "<span class=vague>the two runs disagree; give it, or raise --draws</span>";
    table.add_row({std::string(words), format(fitted.value) + (unit.empty() ? "" : " a day"),
                   fitted.basis == Basis::given ? "" : format(fitted.low) + " to " + format(fitted.high),
                   std::string(basis)});
  }
  return table.html();
}

}  // namespace pathmill::report
