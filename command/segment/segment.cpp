#include "segment/segment.h"

#include <unistd.h>

#include <iostream>

#include "segment/destination.h"
#include "segment/job.h"
#include "segment/signals.h"

namespace govos {
namespace {

void protectInputs(const SegmentOptions& options) {
  std::vector<std::string> inputs = options.priors;
  inputs.insert(inputs.end(), {options.input, options.background, options.select});
  for (const std::string& input : inputs) {
    const Text fromUri(g_filename_from_uri(input.c_str(), nullptr, nullptr));
    std::error_code absent;
    const fs::path file = input == "-" ? "/dev/stdin" : fromUri ? fromUri.get() : input;
    if (fs::equivalent(file, options.output == "-" ? "/dev/stdout" : options.output, absent)) {
      throw Error(quote(options.output) + " is an input, and is never overwritten.");
    }
  }
}

void checkFlags(const SegmentOptions& options, ResultKind kind) {
  if (!options.background.empty() && !kind.isMp4())
    throw Error("--background is for .mp4 results.");
  if (options.cutouts && kind.form != ResultKind::Pictures)
    throw Error("--cutouts is for a folder.");
  if (options.labels && kind.form != ResultKind::Pictures) throw Error("--labels is for a folder.");
  if (options.erase && !kind.hasAlpha() && !options.cutouts)
    throw Error("--erase-background is for results with alpha.");
  if (options.span.end <= options.span.start) throw Error("--end must come after --start.");
  if (options.output == "-" && kind.form == ResultKind::Video && isatty(STDOUT_FILENO) != 0)
    throw Error("The standard output is a terminal. Redirect it.");
}

}  // namespace

int segment(const SegmentOptions& options) {
  fs::path output = options.output;
  const ResultKind kind = resultKindOf(output, options.format);
  checkFlags(options, kind);
  protectInputs(options);
  if (options.skipExisting && Destination::taken(output)) return 0;
  Destination::refuseToOverwrite(output, options.force);

  catchSignals();
  Destination destination(output, kind.form == ResultKind::Pictures);
  bool whole = false;
  {
    Job job(options, kind, destination.draft());
    whole = job.run();
    job.printCount(output == "-" ? std::cerr : std::cout);
  }
  if (whole) {
    destination.publish(output, options.force);
    return 0;
  }
  // The next run of a batch must not take this for a finished result.
  if (options.skipExisting && output != "-") {
    if (!output.has_filename()) output = output.parent_path();
    output.replace_extension(".partial" + output.extension().string());
  }
  destination.publish(output, options.force || options.skipExisting);
  std::cerr << "govos: Interrupted. " << quote(output) << " holds the frames so far.\n";
  return kSignalStatus + caughtSignal();
}

}  // namespace govos
