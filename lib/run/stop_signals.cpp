#include "run/stop_signals.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <binodal/error.hpp>
#include <chrono>
#include <cmath>
#include <csignal>
#include "base/reduce.hpp"

namespace binodal {
namespace {

using Action = struct sigaction;

constexpr std::array kSignals = {SIGTERM, SIGINT, SIGUSR1, SIGCONT, SIGPIPE, SIGXFSZ};
const auto kStart = std::chrono::steady_clock::now();

// Any of MPI's threads may run the handler.
std::atomic<int> stop_signal = 0;
std::atomic<bool> continued = false;
int guards = 0;
std::array<Action, kSignals.size()> earlier_actions;

void note(int signal) {
  if (signal == SIGCONT) {
    continued = true;
  } else if (signal != SIGPIPE && signal != SIGXFSZ) {
    stop_signal = signal;
  }
}

std::string name_of(int signal) {
  if (signal == 0) return "";
  if (signal == SIGUSR1) return "SIGUSR1";
  return signal == SIGINT ? "SIGINT" : "SIGTERM";
}

}  // namespace

SignalGuard::SignalGuard() {
  if (guards++ > 0) return;
  stop_signal = 0;
  Action action = {};
  action.sa_handler = note;
  action.sa_flags = SA_RESTART;
  for (std::size_t i = 0; i < kSignals.size(); ++i) {
    sigaction(kSignals[i], &action, &earlier_actions[i]);  // fails only for an invalid signal
  }
}

SignalGuard::~SignalGuard() {
  if (--guards > 0) return;
  for (std::size_t i = 0; i < kSignals.size(); ++i) {
    sigaction(kSignals[i], &earlier_actions[i], nullptr);
  }
}

double wall_time() {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - kStart).count();
}

std::string SignalStatus::reason_to_stop(std::optional<double> budget, double margin) const {
  if (!stop_signal.empty()) return stop_signal;
  return budget && wall_time + margin >= *budget ? "the wall-time budget" : "";
}

SignalStatus gather_signals(MPI_Comm comm) {
  std::array<double, 3> most = {wall_time(), static_cast<double>(stop_signal),
                                continued.exchange(false) ? 1.0 : 0.0};
  all_reduce(most, MPI_MAX, comm);
  if (most[1] != 0) stop_signal = static_cast<int>(most[1]);
  return {most[0], name_of(static_cast<int>(most[1])), most[2] != 0};
}

SignalStatus StopSignals::poll() {
  constexpr double kPeriod = 0.01;           // s
  constexpr std::int64_t kMostSteps = 1000;  // in case the steps turn slow
  SignalStatus status = gather_signals(comm_);
  period_ = last_poll_ < 0 ? 0 : status.wall_time - last_poll_;
  last_poll_ = status.wall_time;
  const double wanted = static_cast<double>(stride_) * kPeriod / std::max(period_, kPeriod / 2);
  stride_ = std::clamp<std::int64_t>(std::llround(wanted), 1, kMostSteps);
  steps_left_ = stride_;
  return status;
}

}  // namespace binodal
