// SIGINT, SIGTERM and SIGHUP. The first ends the stream in good order, and a second ends the
// process.
#pragma once

namespace govos {

inline constexpr int kSignalStatus = 128;

void catchSignals();

/// The one that has come, or 0.
int caughtSignal();

/// After SIGTERM or SIGHUP, the process ends unless this is called every few seconds.
void noteProgress();

}  // namespace govos
