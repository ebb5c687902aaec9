#include "pipeline/solve/fan_out.hpp"

#include <gtest/gtest.h>
#include <unistd.h>

#include <algorithm>
#include <stdexcept>

#include "io/answers/answer_reader.hpp"
#include "jobs/sample_queries.hpp"
#include "kernels/generate/roads.hpp"
#include "pipeline/solve/answer_log.hpp"
#include "pipeline/work/supervise.hpp"

namespace pathmill {
namespace {

class FanOutTest : public testing::Test {
 protected:
  FanOutTest() { batch.prepare(store); }
  ~FanOutTest() override { std::filesystem::remove_all(folder); }

  static NamedQueries mixed_queries(const Network& network) {
    NamedQueries mixed;
    mixed.table = sample_queries(network, {{.count = 900}, {Kind::shortest, Kind::budget, Kind::front}, {}});
    return mixed;
  }

  // Runs to the end, with a stop after every `stop_every` tasks. Returns the checksum of the answers.
  std::string run_to_file(int threads, std::size_t buffer_bytes, double checkpoint_seconds, int stop_every) {
    Arguments quiet;
    quiet.values["quiet"];
    const WorkFolder work(folder / "a.h5");
    const AnswerEncoder encoder(named, queries,
                                {true, false, [](QueryId /*row*/) { return Question{}; }, {}});
    for (bool is_finished = false; !is_finished;) {
      const CheckpointFolder checkpoints(work, {}, "test");
      AnswerLog log(checkpoints, encoder, {work.output(), answers_format, {}}, buffer_bytes);
      log.resume(Console(quiet));
      TaskQueue queue(batch, {}, log.resumed_queries());
      Progress progress(Console(quiet), "queries", batch.size(), 0);
      int deliveries = 0;
      const auto deliver = [&](Delivery delivery) {
        log.take(std::move(delivery));
        if (++deliveries == stop_every) stop = true;
      };
      stop = false;
      is_finished = supervise({stop, progress, checkpoint_seconds, [&] { log.checkpoint(); }},
                              [&] { return fan_out(queue, {threads}, stop, deliver); }) &&
                    log.finish(batch.size(), {}, stop);
    }
    AnswerReader reader(work.output());
    AnswerChecksum checksum;
    while (reader.next()) checksum.add(reader.rows());
    return checksum.text();
  }

  std::filesystem::path folder =
      std::filesystem::path(testing::TempDir()) / ("fan-out-" + std::to_string(getpid()));
  NamedNetwork named = with_counting_ids(generate_roads({400}, 1));
  NamedQueries queries = mixed_queries(named.network);
  Batch batch{named.network, queries.table, {}, {}};
  ArrayStore store;
  std::atomic<bool> stop{false};
};

TEST_F(FanOutTest, DeliversEachQueryOnceAndNoneBelowWhatIsSettled) {
  std::vector<int> deliveries(batch.size());
  for (std::uint32_t shard = 0; shard < 3; ++shard) {
    TaskQueue queue(batch, {shard, 3});
    QueryId settled{};
    EXPECT_TRUE(fan_out(queue, {4}, stop, [&](const Delivery& delivery) {
      EXPECT_GE(delivery.answers.front().query, settled);
      settled = delivery.settled_below;
      QueryId previous = no_id<QueryId>;
      for (const Answer& answer : delivery.answers) {
        if (std::exchange(previous, answer.query) != answer.query) ++deliveries[index_of(answer.query)];
      }
    }));
  }
  EXPECT_EQ(deliveries, std::vector<int>(batch.size(), 1));
}

TEST_F(FanOutTest, AFailedDeliveryEndsTheWork) {
  TaskQueue queue(batch);
  const auto fail = [](const Delivery& /*delivery*/) { throw std::runtime_error("disk full"); };
  EXPECT_THROW(fan_out(queue, {4}, stop, fail), std::runtime_error);
  EXPECT_TRUE(stop);
}

TEST_F(FanOutTest, NeitherThreadsNorCheckpointsNorStopsChangeTheFile) {
  constexpr std::size_t roomy = std::size_t{1} << 30;
  const std::string expected = run_to_file(1, roomy, 1000, 0);
  EXPECT_EQ(run_to_file(4, roomy, 1000, 0), expected);
  EXPECT_EQ(run_to_file(4, 50'000, 1000, 0), expected);
  EXPECT_EQ(run_to_file(4, roomy, 0, 0), expected);
  EXPECT_EQ(run_to_file(3, roomy, 0, 200), expected);
}

TEST(ShardTeam, EachBlockHasOneWholeTeamAndEachShardAFairShare) {
  for (const std::uint32_t shard_count : {1U, 3U, 64U, 100U, 1000U}) {
    for (const std::size_t block_count : {64U, 100U, 3052U}) {
      std::vector<std::vector<Shard>> members(block_count);
      for (std::uint32_t index = 0; index < shard_count; ++index) {
        const ShardTeam team = team_of({index, shard_count}, block_count);
        for (const std::size_t block : team.blocks) members[block].push_back(team.member);
        const double share = static_cast<double>(team.blocks.size()) / team.member.count;
        EXPECT_NEAR(share * shard_count / static_cast<double>(block_count), 1, 0.05);
      }
      for (const std::vector<Shard>& team : members) {
        const auto size = static_cast<std::uint32_t>(team.size());
        ASSERT_GT(size, 0U);
        for (std::uint32_t place = 0; place < size; ++place) ASSERT_EQ(team[place], (Shard{place, size}));
      }
    }
  }
}

TEST(ShardDealer, BalancesTheWorkAcrossCalls) {
  ShardDealer dealer(3);
  std::vector<double> loads(3);
  for (const std::vector<double>& work : {std::vector{1.0, 100.0, 1.0}, std::vector(198, 1.0)}) {
    const std::vector<std::uint32_t> shards = dealer.deal(work);
    for (std::size_t piece = 0; piece < work.size(); ++piece) loads[shards[piece]] += work[piece];
  }
  EXPECT_EQ(loads, (std::vector{100.0, 100.0, 100.0}));
}

}  // namespace
}  // namespace pathmill
