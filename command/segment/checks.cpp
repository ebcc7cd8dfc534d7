#include "segment/checks.h"

#include <unistd.h>

#include <set>

#include "media/source.h"
#include "segment/destination.h"

namespace govos {
namespace {

void checkFlags(const SegmentOptions& options, std::span<const Result> results) {
  const auto any = [&](const auto& test) {
    return std::ranges::any_of(results, test, &Result::kind);
  };
  const bool folder = any([](ResultKind kind) { return kind.form == ResultKind::Pictures; });
  const bool video = any([](ResultKind kind) { return kind.form == ResultKind::Video; });
  if (!options.background.empty() && !any(&ResultKind::isMp4))
    throw Error("--background is for .mp4 results.");
  if (options.cutouts && !folder) throw Error("--cutouts is for a folder.");
  if (options.labels && !folder) throw Error("--labels is for a folder.");
  if (options.soft && !folder) warn("--soft is for a folder of masks, and changes nothing here.");
  if (options.erase && !any(&ResultKind::hasAlpha) && !options.cutouts)
    throw Error("--erase-background is for results with alpha.");
  if (!options.hide.empty() && !video && !options.cutouts)
    throw Error("--hide is for a video, or for a folder with --cutouts.");
  if (!options.hide.empty() && any(&ResultKind::isSheet))
    warn("--hide does not hide the objects on their sheet.");
  if (options.splitObjects && !any([](ResultKind kind) { return !kind.isSheet(); }))
    throw Error("--split-objects needs a result that is not a sheet.");
  if (options.span.end <= options.span.start) throw Error("--end must come after --start.");
}

/// Some properties are the command's own to set.
void checkAssignments(const SegmentOptions& options, bool overlaid) {
  for (const std::string& assignment : options.elements.assignments) {
    const std::string property =
        assignment.starts_with("govos.") ? assignment.substr(6) : assignment;
    const auto refuse = [&](bool refused, const char* cause) {
      if (refused) throw Error("--set " + quote(assignment) + " cannot work: " + cause + ".");
    };
    refuse(property.starts_with("output="), "the result's name decides what is written");
    refuse(property.starts_with("post-messages="), "the command needs those messages");
    refuse(property.starts_with("select=") && !options.select.empty(), "--select sets that");
    refuse(property.starts_with("govosoverlay.") && !overlaid,
           "only an .mp4 result has an overlay, or one with --hide");
  }
}

}  // namespace

void protectInputs(const SegmentOptions& options, const fs::path& output) {
  std::vector<std::string> inputs = options.priors;
  inputs.insert(inputs.end(), {options.input, options.background});
  inputs.insert(inputs.end(), options.select.begin(), options.select.end());
  for (const std::string& input : inputs) {
    std::error_code absent;
    const fs::path file = input == "-" ? "/dev/stdin" : pathOf(input);
    if (fs::equivalent(file, output == "-" ? "/dev/stdout" : output, absent)) {
      throw Error(quote(output) + " is an input, and is never overwritten.");
    }
  }
}

void checkRequest(const SegmentOptions& options, std::span<const Result> results) {
  checkFlags(options, results);
  checkAssignments(options, !options.hide.empty() ||
                                std::ranges::any_of(results, &ResultKind::isMp4, &Result::kind));
  std::set<fs::path> names;
  for (const auto& [name, kind] : results) {
    protectInputs(options, name);
    const bool stream = name == "-" || fs::is_other(name);
    if (!names.insert(stream ? name : Destination::resolved(name)).second)
      throw Error(quote(name) + " is named twice as a result.");
    if (name == "-" && (kind.form == ResultKind::Video || kind.isSheet()) &&
        isatty(STDOUT_FILENO) != 0)
      throw Error("The standard output is a terminal. Redirect it.");
    if (options.splitObjects && stream && !kind.isSheet())
      throw Error("--split-objects cannot write to " + quote(name) +
                  ", which is no file or folder.");
  }
}

}  // namespace govos
