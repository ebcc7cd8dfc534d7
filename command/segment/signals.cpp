#include "segment/signals.h"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <initializer_list>

namespace govos {
namespace {

constexpr unsigned kPatience = 8;  // Seconds.
std::atomic<int> caught{0};

}  // namespace

void catchSignals() {
  struct sigaction action {};
  action.sa_flags = SA_RESETHAND | SA_RESTART;
  action.sa_handler = [](int signal) {
    caught = signal;
    noteProgress();
  };
  for (const int signal : {SIGINT, SIGTERM}) sigaction(signal, &action, nullptr);
  // Under nohup it stays ignored.
  struct sigaction hangUp {};
  if (sigaction(SIGHUP, nullptr, &hangUp) == 0 && hangUp.sa_handler != SIG_IGN) {
    action.sa_flags = SA_RESTART;  // A closing terminal sends it twice.
    sigaction(SIGHUP, &action, nullptr);
  }
  action.sa_handler = [](int /*signal*/) { _exit(kSignalStatus + caught); };
  sigaction(SIGALRM, &action, nullptr);
  // So that the write fails, and says why.
  for (const int signal : {SIGXFSZ, SIGPIPE}) std::signal(signal, SIG_IGN);
}

int caughtSignal() {
  return caught;
}

void noteProgress() {
  if (caught == SIGTERM || caught == SIGHUP) alarm(kPatience);
}

}  // namespace govos
