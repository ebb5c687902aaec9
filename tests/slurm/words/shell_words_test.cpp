#include "slurm/shell_words.hpp"

#include <gtest/gtest.h>

#include <random>

#include "slurm/tool.hpp"

namespace pathmill::slurm {
namespace {

using Words = std::vector<std::string>;

TEST(ShellWords, AnyWordsSurviveOurSplittingAndARealShell) {
  constexpr std::string_view letters = "ab '\"\\$`%*~#;\n\t=-\xC3\xA9";
  std::mt19937 random(1);
  Words words(300);
  std::string expected;
  for (std::string& word : words) {
    for (auto length = random() % 6; length > 0; --length) word += letters[random() % letters.size()];
    expected += "<" + word + ">";
  }
  EXPECT_EQ(split_shell_line(shell_line(words)), words);
  EXPECT_EQ(run_tool({"sh", "-c", "printf '<%s>' " + shell_line(words)}), expected);
}

TEST(ShellWords, SplitsAsAShellDoesButExpandsNothing) {
  EXPECT_EQ(split_shell_line(R"( -c 4  --comment="a \"b\"" $HOME a\ b '')"),
            (Words{"-c", "4", "--comment=a \"b\"", "$HOME", "a b", ""}));
  EXPECT_EQ(split_shell_line("'open"), std::nullopt);
}

}  // namespace
}  // namespace pathmill::slurm
