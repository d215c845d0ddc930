// `lone_failure run|check CASE`, with modules that fail on one rank while the others wait for it,
// as a plug-in's may: the observer "lone", in the call that lone.in names, and a shape.
#include <binodal/data_file.hpp>
#include <binodal/error.hpp>
#include <binodal/initial_state.hpp>
#include <binodal/observer.hpp>
#include <binodal/session.hpp>

#include "study/check.hpp"
#include "study/launch.hpp"

namespace binodal {
namespace {

const Setting<Count> kEvery({.name = "lone.every", .help = "Steps.", .fallback = "0"});
const Setting<std::string> kIn({.name = "lone.in", .help = "Where.", .words = {"sample", "save"}});

void fail_on_second_rank(const Grid& grid) {
  if (grid.rank == 1) throw UnphysicalError("only this rank saw it");
}

class LoneObserver final : public Observer {
 public:
  explicit LoneObserver(const Context& context) : grid_(context.grid), in_(context.settings[kIn]) {}
  void sample(const Clock& /*clock*/, const FieldArrays<const double>& /*fields*/) override {
    if (in_ == "sample") fail_on_second_rank(grid_);
  }
  void save(const DataGroup& /*state*/) const override { fail_on_second_rank(grid_); }

 private:
  const Grid& grid_;
  std::string in_;
};

class LoneShape final : public InitialState {
 public:
  explicit LoneShape(const Context& context) : grid_(context.grid) {}
  void fill(const FieldArrays<double>& /*fields*/) const override { fail_on_second_rank(grid_); }

 private:
  const Grid& grid_;
};

const Registration<Observer, LoneObserver> kObserver("lone", "fails on one rank");
const Registration<InitialState, LoneShape> kShape("lone", "fails on one rank");

}  // namespace
}  // namespace binodal

int main(int count, char** arguments) {
  if (count != 3) return 2;
  const binodal::Session session;
  try {
    const binodal::Settings settings = session.read_case(arguments[2]);
    if (std::string(arguments[1]) == "check") {
      binodal::check_case(settings, false, MPI_COMM_WORLD);
    } else {
      binodal::launch(settings, false, MPI_COMM_WORLD);
    }
  } catch (const std::exception& error) {
    return session.report(error);
  }
  return 0;
}
