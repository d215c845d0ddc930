// Measurements made during a run. An observer reads the fields and never changes the trajectory.
#pragma once

#include <binodal/clock.hpp>
#include <binodal/context.hpp>
#include <binodal/data_file.hpp>
#include <filesystem>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace binodal {

/// A CSV file whose columns are `step`, `time` and the observer's own, in full precision.
class TimeSeries {
 public:
  virtual ~TimeSeries() = default;
  /// Adds a row; a step may have several. Only rank 0's call counts. It neither communicates nor
  /// fails: the run writes the rows out, and on resume drops those after the checkpoint.
  virtual void append(const Clock& clock, std::span<const double> values) = 0;
};

/// The run's directory.
class Output {
 public:
  virtual ~Output() = default;
  /// Where to put a file of one's own, such as a DataFile.
  [[nodiscard]] virtual std::filesystem::path path(const std::string& file_name) const = 0;
  /// Starts, or on resume continues, the file NAME.csv. It outlives the observer. Collective.
  virtual TimeSeries& series(const std::string& name, const std::vector<std::string>& columns) = 0;
};

/// The observer registered as NAME declares a `Setting<Count>` NAME.every, and is built only if
/// that is positive. Its constructor checks settings and writes nothing, since `binodal check`
/// builds it too. A run then calls open(), restore() if it resumes, and sample() as it goes; at
/// each checkpoint, the last state's included, write() and save(). All calls are collective, and
/// what they return must be equal on all ranks.
class Observer {
 public:
  static constexpr const char* kKind = "observer";
  using Context = ModuleContext;

  virtual ~Observer() = default;

  /// The bytes that open() and sample() will allocate on this rank, if they grow with the grid.
  [[nodiscard]] virtual double memory_needed() const { return 0; }
  virtual void open(Output& /*output*/) {}

  /// Asked at each multiple of NAME.every, step 0 included; if it awaits an event, at the end too.
  [[nodiscard]] virtual bool due(const Clock& /*clock*/) const { return true; }
  virtual void sample(const Clock& clock, const FieldArrays<const double>& fields) = 0;
  /// Writes the results so far, of which there may be none, replacing earlier ones.
  virtual void write(const Output& /*output*/) {}

  /// Stores all that later samples and results depend on, in a form that suits any rank count.
  virtual void save(const DataGroup& /*state*/) const {}
  /// Returns false, and starts afresh, if the state does not fit the observer's present settings.
  virtual bool restore(const DataGroup& /*state*/) { return true; }

  /// Whether the observer waits for an event that ends the run. An ensemble then reports its rate.
  [[nodiscard]] virtual bool awaits_event() const { return false; }
  /// What has happened, once the run should stop. Asked after sample() and after restore().
  [[nodiscard]] virtual std::optional<std::string> event() const { return std::nullopt; }

  /// Single numbers for status.ini, which an ensemble averages. Asked after write().
  [[nodiscard]] virtual std::map<std::string, double> results() const { return {}; }
};

}  // namespace binodal
