#include "segment/segment.h"

#include <unistd.h>

#include <iostream>
#include <sstream>

#include "segment/destination.h"
#include "segment/job.h"
#include "segment/signals.h"

namespace govos {
namespace {

void protectInputs(const SegmentOptions& options) {
  std::vector<std::string> inputs = options.priors;
  inputs.insert(inputs.end(), {options.input, options.background});
  inputs.insert(inputs.end(), options.select.begin(), options.select.end());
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
  if (options.soft && kind.form != ResultKind::Pictures)
    warn("--soft is for a folder of masks, and changes nothing here.");
  if (options.erase && !kind.hasAlpha() && !options.cutouts)
    throw Error("--erase-background is for results with alpha.");
  if (options.span.end <= options.span.start) throw Error("--end must come after --start.");
  if (options.output == "-" && kind.form == ResultKind::Video && isatty(STDOUT_FILENO) != 0)
    throw Error("The standard output is a terminal. Redirect it.");
}

/// Some properties are the command's own to set.
void checkAssignments(const SegmentOptions& options, ResultKind kind) {
  for (const std::string& assignment : options.elements.assignments) {
    const std::string property =
        assignment.starts_with("govos.") ? assignment.substr(6) : assignment;
    const auto refuse = [&](bool refused, const char* cause) {
      if (refused) throw Error("--set " + quote(assignment) + " cannot work: " + cause + ".");
    };
    refuse(property.starts_with("output="), "the result's name decides what is written");
    refuse(property.starts_with("post-messages="), "the command needs those messages");
    refuse(property.starts_with("select=") && !options.select.empty(), "--select sets that");
    refuse(property.starts_with("govosoverlay.") && !kind.isMp4(),
           "only an .mp4 result has an overlay");
  }
}

}  // namespace

int segment(const SegmentOptions& options) {
  const fs::path output = options.output;
  const ResultKind kind = resultKindOf(output, options.format);
  checkFlags(options, kind);
  checkAssignments(options, kind);
  protectInputs(options);
  Destination::clearAbandoned(output);
  if (options.skipExisting && Destination::holdsWhole(output)) return 0;
  const bool replaces = options.force || (options.skipExisting && Destination::taken(output));
  Destination::refuseToOverwrite(output, replaces);

  catchSignals();
  Destination destination(output, kind.form == ResultKind::Pictures);
  std::ostringstream count;
  bool whole = false;
  {
    Job job(options, kind, destination.draft());
    whole = job.run();
    job.printCount(count);
  }
  if (whole) {
    destination.publish(replaces);
  } else {
    const fs::path part = destination.publishPart(options.skipExisting);
    std::cerr << "govos: Interrupted. " << quote(part) << " holds the frames so far.\n";
  }
  if (options.count && !((output == "-" ? std::cerr : std::cout) << count.str() << std::flush))
    throw Error(std::string("Cannot write the lines of --count: ") + g_strerror(errno) + ".");
  return whole ? 0 : kSignalStatus + caughtSignal();
}

}  // namespace govos
