// Seeded tables and values are spelled in random ways, and must read back as they were.
#include <fmt/format.h>
#include <gtest/gtest.h>

#include <ctime>
#include <set>

#include "io/tables/cells/csv_cell.hpp"
#include "io/tables/cells/number_text.hpp"
#include "io/tables/cells/time_frame.hpp"
#include "io/tables/cells/value.hpp"
#include "io/tables/formats/text/text_table.hpp"
#include "io/tables/ids/id_numbering.hpp"
#include "io/tables/ids/vertex_ids.hpp"
#include "io/tables/memory_table.hpp"
#include "kernels/model/support/random.hpp"

namespace pathmill {
namespace {

using TextRows = std::vector<std::vector<std::string>>;

std::string pick(Random& random, const std::vector<std::string>& choices) {
  return choices[random.below(choices.size())];
}

std::string awkward_text(Random& random) {
  static const std::vector<std::string> pieces{"a",  "7", "é",  "€",  "😀", ",", ";", "\t", " ",
                                               "\"", "'", "\n", "\r", "=", "-", "#", "%",  "NA"};
  std::string text;
  for (std::size_t count = 1 + random.below(4); count > 0; --count) text += pick(random, pieces);
  return text;
}

std::string as_utf16(std::string_view text) {
  std::string wide = "\xFF\xFE";
  const auto append = [&](unsigned unit) {
    wide.append({static_cast<char>(unit & 255), static_cast<char>(unit >> 8)});
  };
  for (const char byte : text) {
    if (byte == '\xF0') append(0xD83D);
    if ((byte & 0xC0) == 0x80) continue;
    append(byte == '\xC3'   ? 0xE9
           : byte == '\xE2' ? 0x20AC
           : byte == '\xF0' ? 0xDE00
                            : static_cast<unsigned>(byte));
  }
  return wide;
}

TextRows read_rows(const std::string& bytes) {
  TextRows rows;
  open_text_table(RawInput("test", bytes), "", {})->scan({0, 1}, [&](const Block& block) {
    for (std::size_t row = 0; row < block.size; ++row)
      rows.push_back({block.columns[0].spelling(row), block.columns[1].spelling(row)});
    return true;
  });
  return rows;
}

// The long tables cross the reader's pieces at every sort of place.
TEST(RoundTrip, TextTables) {
  for (std::uint64_t seed = 0; seed < 400; ++seed) {
    Random random(seed);
    const std::string delimiter = pick(random, {",", ";", "\t"});
    const std::string line_end = pick(random, {"\n", "\r\n", "\r"});
    TextRows rows(seed % 50 == 0 ? 40'000 : random.below(8));
    std::string text =
        fmt::format("{}{}source{}target", pick(random, {"", "# note", "A title"}), line_end, delimiter);
    for (auto& row : rows) {
      row = {awkward_text(random), awkward_text(random)};
      append_csv_text(text += random.chance(0.1) ? line_end + line_end : line_end, row[0]);
      append_csv_text(text += delimiter, row[1]);
    }
    if (random.chance(0.5)) text += line_end;
    ASSERT_TRUE(read_rows(text) == rows) << "seed " << seed;
    ASSERT_TRUE(read_rows(as_utf16(text)) == rows) << "seed " << seed;
  }
}

TEST(RoundTrip, Numbers) {
  Random random(1);
  for (int trial = 0; trial < 20'000; ++trial) {
    const std::uint64_t cents = random.bits() >> (14 + random.below(50));
    const double expected = static_cast<double>(cents) / 100;
    const char mark = random.chance(0.5) ? '.' : ',';
    const std::string separator = pick(random, {"", " ", "'", "\u00A0", mark == '.' ? "," : "."});
    std::string text = std::to_string(cents / 100);
    for (std::size_t end = text.size(); end > 3; end -= 3) text.insert(end - 3, separator);
    text += fmt::format("{}{:02}", mark, cents % 100);
    ASSERT_EQ(parse_value(text, mark).number, expected) << text;
    if (cents < 1'000'000) {
      ASSERT_EQ(widen_as_decimal(static_cast<float>(expected)), expected);
    }
  }
  for (const char* const bad : {"1,23.4", "12,3456", "0,123", "1..2", "--1", "1e", "0x10", "1 2"})
    EXPECT_FALSE(parse_number(bad, '.')) << bad;
}

TEST(RoundTrip, DatesAsTheCLibrarySpellsThem) {
  const std::vector<std::string> patterns{"%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%SZ",   "%Y/%m/%d %T +0000",
                                          "%d.%m.%Y %T",       "%d/%m/%Y %I:%M:%S %p", "%d-%b-%Y %T",
                                          "%A, %B %d, %Y %T"};
  Random random(2);
  for (int trial = 0; trial < 5000; ++trial) {
    const auto seconds = static_cast<std::time_t>(random.below(4'000'000'000)) - 1'000'000'000;
    std::tm parts{};
    gmtime_r(&seconds, &parts);
    std::string text(80, '\0');
    text.resize(std::strftime(text.data(), text.size(), pick(random, patterns).c_str(), &parts));
    const Value value = parse_value(text, '.', DateOrder::day_first);
    ASSERT_TRUE(value.is_date()) << text;
    ASSERT_EQ(value.number, static_cast<double>(seconds)) << text;
    const std::string zoned =
        format_instant({value.number / 20}, TimeForm::zoned_date, {"20s", "America/St_Johns"});
    if (seconds > 0) {
      ASSERT_EQ(parse_value(zoned).number, value.number) << zoned;
    }
  }
  for (const char* const bad : {"2026-02-29", "2026-03-01 25:00", "2026-03-01 08:61", "03/04/2026"}) {
    EXPECT_EQ(parse_value(bad).form, Value::Form::unreadable) << bad;
  }
}

TEST(RoundTrip, Durations) {
  for (const char* const text :
       {"90min", "1.5 h", "1h30m", "PT1H30M", "01:30", "0 days 01:30:00", "5400000ms"}) {
    EXPECT_TRUE(parse_value(text).is_time()) << text;
    EXPECT_EQ(parse_value(text).number, 5400) << text;
  }
  EXPECT_FALSE(parse_seconds("P1M"));
  EXPECT_FALSE(parse_seconds("5 miles"));
}

TEST(RoundTrip, IdsAreNumberedInRisingOrder) {
  for (std::uint64_t seed = 0; seed < 300; ++seed) {
    Random random(seed);
    const std::uint64_t span = std::uint64_t{1} << random.below(seed % 2 == 0 ? 10 : 40);
    const std::int64_t least = seed % 3 == 0 ? -5 : static_cast<std::int64_t>(seed % 3) - 1;
    std::vector<std::int64_t> ids(random.below(2000));
    for (std::int64_t& id : ids) id = least + static_cast<std::int64_t>(random.below(span));
    MemoryTable table;
    table.add("id", ids);
    IdNumbering numbering;
    std::vector<VertexId> vertices;
    table.scan({0}, [&](const Block& block) {
      numbering.add(table, block, 0, vertices);
      return true;
    });
    const VertexIds numbered(numbering.finish());
    numbering.renumber(vertices);
    const std::set<std::int64_t> distinct(ids.begin(), ids.end());
    ASSERT_EQ(numbered.column().integers, std::vector<std::int64_t>(distinct.begin(), distinct.end()));
    for (std::size_t row = 0; row < ids.size(); ++row) {
      ASSERT_EQ(numbered.column().integers[index_of(vertices[row])], ids[row]);
      ASSERT_EQ(numbered.find(ids[row]), vertices[row]);
    }
    ASSERT_EQ(numbered.find(least - 1), no_id<VertexId>);
  }
}

}  // namespace
}  // namespace pathmill
