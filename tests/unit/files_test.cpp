// Round trips through the files, and exact sums. They hold on any number of ranks.
#include <gmock/gmock.h>

#include <algorithm>
#include <binodal/error.hpp>
#include <binodal/exact_sum.hpp>
#include <binodal/simulation.hpp>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <numeric>
#include <random>

#include "files/checkpoints.hpp"
#include "files/checksum.hpp"
#include "files/csv.hpp"
#include "files/status.hpp"
#include "study/event_rate.hpp"

namespace binodal {
namespace {

namespace fs = std::filesystem;
using testing::HasSubstr;
using testing::ThrowsMessage;

class Files : public testing::Test {
 protected:
  void TearDown() override {
    check_mpi(MPI_Barrier(world));
    on_first_rank(world, [&] { fs::remove_all(directory); });
  }

  Index below(Index limit) { return static_cast<Index>(random() % limit); }

  /// Any finite double, subnormal ones included.
  double any_double() {
    const auto value = std::bit_cast<double>(random() >> (below(8) == 0 ? 12 : 0));
    return std::isfinite(value) ? value : 0;
  }

  std::string any_text() {
    const std::vector<std::string> pieces = {"a", " ", ",", "\"", "\"\"", "ü", "<&>", "=", "#"};
    std::string text;
    for (Index left = below(6); left > 0; --left) text += pieces[below(std::ssize(pieces))];
    return text;
  }

  /// Cuts one axis at random places, which leaves some ranks with nothing.
  Block any_part_of(const Shape& whole) {
    const Index axis = below(std::ssize(whole));
    std::vector<Index> cuts = {0, whole[axis]};
    for (int rank = 1; rank < size_of(world); ++rank) cuts.push_back(below(whole[axis] + 1));
    std::ranges::sort(cuts);
    Block block = {whole, Shape(whole.size(), 0), whole};
    block.start[axis] = cuts[rank_in(world)];
    block.size[axis] = cuts[rank_in(world) + 1] - block.start[axis];
    return block;
  }

  MPI_Comm world = MPI_COMM_WORLD;
  std::mt19937_64 random{20140930};  // NOLINT(cert-msc32-c,cert-msc51-cpp): equal on all ranks
  fs::path directory = from_first_rank(world, [] {
    std::string name = fs::temp_directory_path() / "binodal-XXXXXX";
    return std::string(mkdtemp(name.data()));
  });
};

Index count_of(const Shape& shape) {
  return std::accumulate(shape.begin(), shape.end(), Index{1}, std::multiplies<>());
}

std::vector<double> part_of(const std::vector<double>& whole, const Block& block) {
  std::vector<double> part;
  for (Index i = 0; i < std::ssize(whole); ++i) {
    bool inside = true;
    Index rest = i;
    for (Index axis = std::ssize(block.whole) - 1; axis >= 0; rest /= block.whole[axis--]) {
      const Index along = rest % block.whole[axis] - block.start[axis];
      inside = inside && along >= 0 && along < block.size[axis];
    }
    if (inside) part.push_back(whole[i]);
  }
  return part;
}

TEST_F(Files, ArraysReadBackHoweverTheyAreSplit) {
  std::vector<std::pair<Shape, std::vector<double>>> arrays(60);
  DataFile file = DataFile::create(directory / "a.h5", world);
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    auto& [shape, values] = arrays[i];
    shape.resize(1 + below(4));
    std::ranges::generate(shape, [&] { return below(7); });
    values.resize(count_of(shape));
    const bool single = i % 3 == 0;
    for (double& value : values) value = single ? 1e-3 * double(below(1e9)) : any_double();
    const Block block = any_part_of(shape);
    file.write(std::to_string(i), block, part_of(values, block).data(), "cm",
               single ? Precision::kSingle : Precision::kDouble);
    for (double& value : values) value = single ? static_cast<float>(value) : value;
  }
  EXPECT_FALSE(fs::exists(directory / "a.h5"));
  file.commit();

  const DataFile back = DataFile::open(directory / "a.h5", world);
  for (std::size_t i = 0; i < arrays.size(); ++i) {
    const auto& [shape, values] = arrays[i];
    const Block block = any_part_of(shape);
    std::vector<double> part(count_of(block.size));
    back.read(std::to_string(i), block, part.data());
    EXPECT_EQ(part, part_of(values, block));
    EXPECT_EQ(back.read(std::to_string(i)), values);
    EXPECT_EQ(back.attribute<std::string>("units", std::to_string(i)), "cm");
  }
}

TEST_F(Files, AttributesAndGroupsReadBack) {
  const std::string text = any_text() + std::string(100'000, 'x');
  const std::vector<std::int64_t> integers = {INT64_MIN, INT64_MAX, (std::int64_t{1} << 53) + 1};
  const std::vector<double> reals = {any_double(), any_double()};
  DataFile file = DataFile::create(directory / "a.h5", world);
  const DataGroup inner = file.add_group("outer").add_group("inner");
  inner.set_attribute("text", "replaced");
  inner.set_attribute("text", text);
  inner.set_attribute("reals", reals);
  inner.set_attribute("none", std::vector<double>{});
  inner.write("integers", integers);
  file.commit();

  const DataFile back = DataFile::open(directory / "a.h5", world);
  const DataGroup group = back.group("outer").group("inner");
  EXPECT_EQ(group.attribute<std::string>("text"), text);
  EXPECT_EQ(group.attribute<std::vector<double>>("reals"), reals);
  EXPECT_TRUE(group.attribute<std::vector<double>>("none").empty());
  EXPECT_EQ(group.read_integers("integers"), integers);
  EXPECT_EQ(back.datasets(), std::vector<std::string>{"outer/inner/integers"});
  EXPECT_THAT(
      [&] {
        group.read("integers", {{4}, {0}, {0}}, nullptr);
      },
      ThrowsMessage<InputError>(HasSubstr("its shape is (3), not (4)")));
  EXPECT_THROW(static_cast<void>(group.attribute<double>("reals")), InputError);
}

TEST_F(Files, AnAbandonedFileLeavesNothing) {
  DataFile::create(directory / "a.h5", world).write("x", std::vector<double>(10));
  EXPECT_TRUE(ask_first_rank(world, [&] { return fs::is_empty(directory); }));
}

TEST_F(Files, EveryFlippedBitOfACheckpointIsFound) {
  on_first_rank(world, [&] { fs::create_directory(directory / "fields"); });
  const Checkpoints checkpoints(directory, world);
  checkpoints.write([](const DataFile& file) { file.write("x", std::vector<double>(10, 1)); });
  const fs::path path = checkpoints.path(Checkpoints::Which::kLatest);
  const std::string whole = read_file(path);
  EXPECT_TRUE(checkpoints.open(Checkpoints::Which::kLatest));
  for (int trial = 0; trial < 100; ++trial) {
    std::string damaged = whole;
    char& byte = damaged[below(trial % 2 == 0 ? 600 : std::ssize(whole))];  // the header, or any
    byte = static_cast<char>(byte ^ (1 << below(8)));
    on_first_rank(world, [&] { replace_file(path, damaged); });
    EXPECT_FALSE(checkpoints.open(Checkpoints::Which::kLatest));
  }
}

TEST_F(Files, TheChecksumOfALargeFileIsItsCrc32) {
  const fs::path path = directory / "large";
  on_first_rank(world, [&] { replace_file(path, std::string(3'500'000, 'a')); });
  append_checksum(path, world);
  EXPECT_TRUE(read_file(path).ends_with("a\ncrc32 8fa36d9b\n"));  // from Python's zlib.crc32
}

TEST_F(Files, TextFilesReadBack) {
  const fs::path own = directory / std::to_string(rank_in(world));
  fs::create_directory(own);
  for (int trial = 0; trial < 50; ++trial) {
    const std::vector<std::string> fields = {any_text(), any_text(), any_text()};
    const std::string line = csv_line(fields);
    EXPECT_EQ(csv_fields(line.substr(0, line.size() - 1)), fields);

    const Status status = {RunState(below(5)),
                           below(1e15),
                           any_double(),
                           "x" + any_text(),
                           {{"census.drops", any_double()}}};
    write_status(own, status);
    const Status back = read_status(own).value_or(Status{});
    EXPECT_EQ(std::tie(back.state, back.step, back.time, back.reason, back.results),
              std::tie(status.state, status.step, status.time, status.reason, status.results));
  }
}

TEST_F(Files, ASeriesKeepsItsRowsUpToAStepAndSetsOtherColumnsAside) {
  const fs::path path = directory / (std::to_string(rank_in(world)) + ".csv");
  const auto extend = [&](const std::string& column, Count kept, const std::vector<Count>& steps) {
    CsvSeries series(path, {column}, kept, true);
    for (const Count step : steps) series.append({.step = step}, std::array{0.1});
    series.flush();
    return read_file(path);
  };
  extend("a", -1, {0, 5, 5, 10});
  std::ofstream(path, std::ios::app) << "1";
  const std::string trimmed = extend("a", 7, {8});
  EXPECT_EQ(trimmed, "step,time,a\n0,0,0.1\n5,0,0.1\n5,0,0.1\n8,0,0.1\n");
  EXPECT_EQ(extend("b", 8, {}), "step,time,b\n");
  EXPECT_EQ(read_file(fs::path(path).replace_extension("old1.csv")), trimmed);
}

TEST_F(Files, AnExactSumKeepsWhatHugeTermsWouldRoundAway) {
  for (int trial = 0; trial < 20; ++trial) {
    const double remainder = any_double();
    std::vector<double> terms = {remainder};
    for (int pair = 0; pair < 3000; ++pair) {
      const double term = trial == 0 ? std::numeric_limits<double>::max() : any_double();
      terms.insert(terms.end(), {term, -term});
    }
    std::ranges::sort(terms);  // so that the partial sums are as large as can be
    ExactSum sum;
    for (const double term : part_of(terms, any_part_of({std::ssize(terms)}))) sum += term;
    EXPECT_EQ(sum.total(world), remainder);
  }
  ExactSum infinite;
  infinite += HUGE_VAL;
  EXPECT_EQ(infinite.total(world), HUGE_VAL);
}

TEST(EventRate, WithoutAnEventThereIsStillAnUpperBound) {
  const EventRate none = event_rate(0, 2);
  EXPECT_EQ(none.low, 0);
  EXPECT_DOUBLE_EQ(none.high, -std::log(0.025) / 2);
}

TEST_F(Files, AProgramDrivesASimulationInPieces) {
  Settings settings = Settings::from_text(
      "[grid]\ncells = 24\nlength = 1e-5\ndepth = 1e-5\n[initial]\ndensity = 0.1\n"
      "temperature = 200\n[output]\nprogress = 0\n");
  const auto densities = [](Simulation& simulation) {
    const double* first = simulation.fields().density;
    return std::vector<double>(first, first + simulation.grid().local.count());
  };
  settings.assign("output.directory", directory / "pieces");
  {
    Simulation pieces(settings);
    EXPECT_THAT([&] { pieces.run(); }, ThrowsMessage<InputError>(HasSubstr("no end")));
    EXPECT_EQ(pieces.advance(3), RunState::kRunning);
    pieces.checkpoint();
    pieces.advance(2);
    EXPECT_EQ(pieces.clock().step, 5);
  }
  Simulation resumed = Simulation::resume(directory / "pieces", {{"time.steps", "9"}});
  EXPECT_EQ(resumed.clock().step, 3);
  EXPECT_EQ(resumed.run(), RunState::kFinished);

  settings.assign("output.directory", directory / "whole");
  settings.assign("time.steps", "9");
  Simulation whole(settings);
  EXPECT_EQ(whole.advance(100), RunState::kFinished);
  EXPECT_EQ(densities(resumed), densities(whole));
}

}  // namespace
}  // namespace binodal
