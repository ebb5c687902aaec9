// The limits of a trace, in plain words.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "io/tables/cells/distribution_text.hpp"
#include "io/tables/counts.hpp"
#include "io/tables/words.hpp"
#include "reports/html/html.hpp"
#include "reports/trace/parts.hpp"

namespace pathmill::report {
namespace {

using Sentences = std::vector<std::string>;

void tell_of_contacts(const Casebook& book, Sentences& sentences) {
  const Network& network = book.findings.named->network;
  const ContactTable& contacts = *network.contacts;
  std::string span;
  if (contacts.size() > 0) {
    const auto& ends = contacts.end.empty() ? contacts.time : contacts.end;
    span = fmt::format(", from {} to {}",
                       book.calendar.format(*std::min_element(contacts.time.begin(), contacts.time.end())),
                       book.calendar.format(*std::max_element(ends.begin(), ends.end())));
  }
  sentences.push_back(
      fmt::format("Infection passes only in the {} recorded among {}{}. Any one of them is enough{}{}.",
                  counted(contacts.size(), "contact"), counted(network.vertex_count, "person", "people"),
                  span, contacts.end.empty() ? "" : ", at any moment while it lasts",
                  contacts.directed ? ", in its recorded direction" : ", in either direction"));
  if (const std::string_view avoid = book.findings.limits.text(Field::avoid); !avoid.empty())
    sentences.push_back(
        fmt::format("Contacts for which <code>{}</code> holds are left out.", escaped(avoid)));
  sentences.emplace_back(
      "Nobody is infected twice. A chain may pass through people who are not on the line list, as if they "
      "had been infected unnoticed. Each link is judged alone, so two links need not fit together.");
}

void tell_of_onsets(const Casebook& book, Sentences& sentences) {
  const LineListOptions& options = book.findings.list_options;
  const double unit = parse_seconds(book.findings.named->time_frame.unit).value_or(0);
  const auto formatted = [&](const std::string& typed) {
    const auto seconds = unit > 0 ? parse_seconds(typed) : std::nullopt;
    return seconds ? book.calendar.format(Duration{*seconds / unit}) : escaped(typed);
  };
  const std::size_t before = sentences.size();
  if (const Incubation& incubation = book.findings.list.evidence.incubation; book.findings.is_ranked()) {
    const bool is_drawn = parse_distribution(options.incubation).has_value();
    const auto end = [&](Duration length) {
      return is_drawn ? book.calendar.format_roughly(length) : book.calendar.format(length);
    };
    sentences.push_back(fmt::format("A case was infected between {} and {} before its onset{}.",
                                    end(incubation.shortest()), end(incubation.longest()),
                                    is_drawn ? ", which holds for 99.8% of incubations" : ""));
  }
  if (!options.infectious_before.empty() || !options.infectious_after.empty()) {
    sentences.push_back(
        fmt::format("A case is infectious{}{}.",
                    options.infectious_before.empty()
                        ? ""
                        : fmt::format(" from {} before its onset", formatted(options.infectious_before)),
                    options.infectious_after.empty()
                        ? ""
                        : fmt::format(" until {} after its onset", formatted(options.infectious_after))));
  }
  const auto count_cases = [&](auto test) {
    return static_cast<std::size_t>(std::count_if(book.files.begin(), book.files.end(), test));
  };
  const std::size_t unknown =
      count_cases([](const CaseFile& file) { return std::isnan(file.listed->onset.value); });
  if (sentences.size() == before) {
    if (unknown < book.files.size()) sentences.emplace_back("The onsets are drawn, but they limit no link.");
    return;
  }
  if (count_cases([](const CaseFile& file) { return file.listed->onset_is_date; }) > 0)
    sentences.emplace_back("An onset that is a date may lie at any hour of that day.");
  if (unknown > 0)
    sentences.push_back(
        fmt::format("These limits do not bind the {} without an onset.", counted(unknown, "case")));
}

void tell_of_laboratory(const Casebook& book, Sentences& sentences) {
  const LineListOptions& options = book.findings.list_options;
  if (!options.tests.empty()) {
    const std::vector<std::string> delay = split_list(options.test_delay, ',');
    sentences.push_back(fmt::format(
        "A first positive test makes a case. If the list gives it no onset, that lies {}. A negative test "
        "means that "
        "no infection, however early, had shown by then; this bounds the infections of {}. No test is taken "
        "to be wrong.",
        delay.size() == 2
            ? fmt::format("between {} and {} before the test", escaped(delay[0]), escaped(delay[1]))
            : "at the time of the test",
        counted(book.findings.list.people_with_negative_tests, "person", "people")));
  }
  if (!options.same.empty())
    sentences.push_back(
        fmt::format("Two cases that differ in <code>{}</code> are not linked.", escaped(options.same)));
}

void tell_of_query(const Casebook& book, Sentences& sentences) {
  const Fields& fields = book.findings.limits.fields;
  const Calendar& calendar = book.calendar;
  const Duration shortest{fields.number_or(Field::latent, fields.number_or(Field::min_wait, 0))};
  const Duration longest = fields.has(Field::infectious)
                               ? shortest + Duration{fields.number(Field::infectious)}
                               : fields.duration_or(Field::max_wait, Duration::infinite());
  sentences.push_back(
      fmt::format("Somebody in the middle of a chain can pass the infection on {}, {}.",
                  shortest == Duration{0} ? "from the moment of catching it"
                                          : "from " + calendar.format(shortest) + " after catching it",
                  longest.is_finite() ? "and until " + calendar.format(longest) + " after catching it"
                                      : "and at any later time"));
  sentences.push_back(
      fields.number_or(Field::max_hops, HUGE_VAL) < HUGE_VAL
          ? fmt::format("A chain has at most {} contacts.", format_amount(fields.number(Field::max_hops)))
          : "A chain may have any number of contacts.");
  const bool is_infection = fields.has(Field::latent) || fields.has(Field::infectious);
  for (const auto& [field, words] :
       {std::pair{Field::depart,
                  is_infection ? "A chain's source was infected at" : "No chain starts before"},
        {Field::depart_by, "No chain starts after"},
        {Field::arrive_after, "No chain ends before"},
        {Field::arrive_by, "No chain ends after"}}) {
    if (fields.has(field))
      sentences.push_back(fmt::format("{} {}.", words, calendar.format(Instant{fields.number(field)})));
  }
}

void tell_of_people(const VertexTable& people, Sentences& sentences) {
  const auto with_either = [](const auto& one, const auto& other) {
    std::size_t count = 0;
    for (std::size_t index = 0; index < std::max(one.size(), other.size()); ++index) {
      const auto is_given = [&](const auto& column) {
        return !column.empty() && !std::isnan(column[id_at<VertexId>(index)].value);
      };
      if (is_given(one) || is_given(other)) ++count;
    }
    return count;
  };
  const auto with_flag = [](const auto& flags, int flag) {
    return static_cast<std::size_t>(std::count(flags.begin(), flags.end(), flag));
  };
  std::vector<std::string> limits;
  for (const auto& [count, words] :
       {std::pair{with_either(people.infected_from, people.infected_by),
                  "a period in which they were infected"},
        {with_either(people.infectious_from, people.infectious_until), "an infectious period"},
        {with_either(people.isolated_from, people.isolated_from), "a time from which they are isolated"},
        {with_either(people.min_wait, people.max_wait), "waits of their own"},
        {with_flag(people.immune, 1), "immunity"},
        {with_flag(people.through, 0), "no place in the middle of a chain"}}) {
    if (count > 0) limits.push_back(fmt::format("{} {}", counted(count, "person has", "people have"), words));
  }
  if (!limits.empty())
    sentences.push_back("In all, " + listed(limits, "; ") + ". What a table states overrides an onset.");
}

}  // namespace

std::string assumptions(const Casebook& book) {
  Sentences sentences;
  tell_of_contacts(book, sentences);
  tell_of_onsets(book, sentences);
  tell_of_laboratory(book, sentences);
  tell_of_query(book, sentences);
  tell_of_people(book.findings.named->network.vertices, sentences);
  if (const std::string& zone = book.findings.named->time_frame.zone;
      book.calendar.has_dates() && !zone.empty())
    sentences.push_back(fmt::format("Times are those of {}.", escaped(zone)));
  return "<ul class=plain><li>" + listed(sentences, "\n<li>") + "</ul>";
}

std::string model_in_words(const Casebook& book) {
  const TraceFindings& findings = book.findings;
  const Incubation& incubation = findings.list.evidence.incubation;
  Sentences sentences{
      "Each contact with somebody infectious has a small chance to infect, and a longer one has more. That "
      "chance is "
      "the same for everybody, and on every day of the infectious period, unless the tables give their own. "
      "Whoever "
      "met a case and did not fall ill counts as evidence too.",
      fmt::format("Half of the onsets follow their infection within {}, and nine in ten after {} to {}.",
                  book.calendar.format_roughly(incubation.quantile(0.5)),
                  book.calendar.format_roughly(incubation.quantile(0.05)),
                  book.calendar.format_roughly(incubation.quantile(0.95))),
      findings.list.evidence.reported == 1
          ? "Every infection is on the list."
          : "Each infection has the same chance of being on the list. The other people in the contact data "
            "may have been "
            "infected unnoticed, and then pass it on as a case does; that is <i>somebody unreported</i>.",
      "Anybody can be infected from <i>outside</i>, at one steady rate. That also stands for contacts that "
      "were not "
      "recorded, for visitors, and for surfaces."};
  if (const std::size_t pairs = findings.list.evidence.distances.size(); pairs > 0) {
    sentences.push_back(
        fmt::format("Genetic distances are known for {}. A small one favours a link as far as it is rare "
                    "among all of them, and a "
                    "large one speaks against it.",
                    counted(pairs, "pair")));
  }
  sentences.emplace_back(
      "The limits below hold too. The model knows nothing of masks, of vaccines, of people who spread much "
      "more than "
      "others, or of testing that changed over time. Its probabilities are only as good as these "
      "assumptions.");
  if (findings.ranking.draws > 0) {
    sentences.push_back(fmt::format(
        "The probabilities are averages over {} histories of the whole outbreak, drawn in two independent "
        "runs. Those "
        "differ on a case's likeliest source by {:.1f} percentage points on average; --draws lowers that.",
        with_commas(findings.ranking.draws), 100 * findings.ranking.run_difference));
  }
  return "<ul class=plain><li>" + listed(sentences, "\n<li>") + "</ul>";
}

}  // namespace pathmill::report
